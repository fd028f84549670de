import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { runCommandLine } from "../../solver/cli/command-line";
import { scratchFolder } from "../formats/scratch";

const { folder, write } = scratchFolder();

function admm(...argv: string[]) {
  let out = "";
  const sink = { write: (text: string) => (out += text) };
  const code = runCommandLine(argv, { stdout: sink, stderr: sink });
  return { code, out };
}

describe("the summary of a solve", () => {
  test("gives the answer, and marks what binds", () => {
    // Flour and the oven bind at 100 loaves and 25 cakes, and their prices solve 0.5a + 0.2b = 3, 0.4a + 0.8b = 8.
    expect(admm("solve", "examples/bakery.admm").out.split("\n").slice(1)).toEqual([
      "  objective  500",
      ...["", "Variables", "  loaves  100", "  cakes   25"],
      ...["", "Duals", "  flour    2.5   binding", "  oven     8.75  binding", "  display  0     slack 20", ""],
    ]);
  });

  test("names the largest entries of a long vector", () => {
    const model = write("long.admm", "var x[30] <= 28\nminimize sum_squares(x - (1:30) .* (1:30) / 30)");
    expect(admm("solve", model).out).toMatch(
      /x +30 values, 30 nonzero, 2 at a bound\n +x\[29\] +28 +at its upper bound.*\n.*x\[30\].*\n +x\[28\] +26\.133\d\n.*\n.*\n$/,
    );
  });

  test("keeps how the run went for --verbose", () => {
    const internals = /residuals|method|Gram|working set/;
    expect(admm("solve", "examples/lasso.admm").out).not.toMatch(internals);
    expect(admm("solve", "examples/lasso.admm", "--verbose").out).toMatch(/Duals[^]*The run\n +residuals[^]*method/);
  });

  test("shows the largest columns of a large program", () => {
    const names = Array.from({ length: 20 }, (_, k) => `c${k}`);
    const bounds = names.map((name, k) => ` ${name} >= ${k < 5 ? 0 : k}`).join("\n");
    const { out } = admm("solve", write("wide.lp", `Minimize\n ${names.join(" + ")}\nBounds\n${bounds}\nEnd\n`));
    expect(out).toMatch(/Variables\n +c19 +19 .*\n +c18 [^]* c8 .*\n +\.\.\. and 8 more, 5 of them zero/);
  });
});

describe("--image", () => {
  const model = write(
    "grey.admm",
    "param top = 1\nvar U[2, 3]\nminimize sum_squares(U - [0, 0.2, 0.4; 0.6, 0.8, top])",
  );

  test("writes a matrix in grey levels, with row 1 at the top", () => {
    const path = join(folder, "new", "u.png");
    expect(admm("solve", model, "--image", `U=${path}`)).toEqual({
      code: 0,
      out: expect.stringMatching(/^Solved[^]*Wrote/),
    });
    const { width, height, data } = decode(readFileSync(path));
    expect([width, height, ...data]).toEqual([3, 2, 0, 51, 102, 153, 204, 255]);
  });

  test("warns when it clips", () => {
    const { code, out } = admm("solve", model, "--param", "top=3", "--image", `U=${join(folder, "clipped.png")}`);
    expect([code, out]).toEqual([0, expect.stringMatching(/:2:1: warning: U has 1 value outside/)]);
  });

  test("with an unknown name says what there is, and still gives the answer", () => {
    const path = join(folder, "none.png");
    const { code, out } = admm("solve", model, "--image", `V=${path}`);
    expect([code, existsSync(path), out]).toEqual([2, false, expect.stringMatching(/"V"\. It has U\.[^]*Solved/)]);
  });

  test.each([
    ["U", /name=value/],
    ["U=u.jpg", /must end in \.png/],
    [`U=${join(model, "u.png")}`, /not a folder/],
  ])("refuses a bad argument before solving (%#)", (argument, reason) => {
    expect(admm("solve", model, "--image", argument)).toEqual({ code: 2, out: expect.stringMatching(reason) });
  });

  test("is suggested when --out names a picture, which still makes a folder", () => {
    const path = join(folder, "out.png");
    expect(admm("solve", model, "--out", path)).toEqual({
      code: 0,
      out: expect.stringMatching(/warning: .*--image U=/),
    });
    expect(statSync(path).isDirectory()).toBe(true);
  });
});
