import { relative } from "node:path";
import { expect, test } from "vitest";
import { analyze, check, solve, sweep } from "../../solver";
import { runCommandLine } from "../../solver/cli/command-line";
import { runCheck } from "../../solver/run/check";
import { scratchFolder } from "../formats/scratch";

const { write } = scratchFolder();
const text = "data b\nparam shift = [0, 0]\nparam scale = 1\nvar x[2]\nminimize sum_squares(x - scale * b - shift)";
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 4));

function admm(...argv: string[]) {
  let out = "";
  const stream = { write: (written: string) => (out += written), isTTY: false };
  const code = runCommandLine([...argv, "--json"], { stdout: stream, stderr: stream });
  return { code, ...JSON.parse(out) };
}

test("every function of the library takes data and params", () => {
  const options = { text, data: { b: Float64Array.of(1, 2) }, params: { shift: [10, 20] } };
  expect(solve("m.admm", options).variables.x).toEqual(near([11, 22]));
  expect(sweep("m.admm", "scale", [2, 3], options).runs.map(({ result }) => result.variables.x)).toEqual([
    near([12, 24]),
    near([13, 26]),
  ]);
  expect([check("m.admm", options).status, analyze("m.admm", options).status]).toEqual(["valid", "analyzed"]);
  expect(check("m.admm", { text }).diagnostics).toMatchObject([{ code: "missing-data", line: 1 }]);
  expect(check("m.lp", { text: "Minimize\n x\nEnd\n", data: { b: 1 } }).diagnostics).toMatchObject([
    { code: "unknown-data" },
  ]);
});

test("--data reads a path from the current folder, and --param takes a vector", () => {
  const [model, file] = [write("m.admm", text), relative(".", write("b.csv", "1\n2\n"))];
  expect(admm("solve", model, "--data", `b=${file}`, "--param", "shift=[10, -20]")).toMatchObject({
    code: 0,
    variables: { x: near([11, -18]) },
  });
  expect(admm("check", model, "--data", "b=none.csv")).toMatchObject({
    code: 2,
    diagnostics: [{ code: "file-not-found", line: 1 }],
  });
  for (const flags of [
    ["--data", "b"],
    ["--data", "b="],
    ["--param", "shift=1,5"],
    ["--param", "shift=[1, a]"],
  ])
    expect(admm("check", model, ...flags)).toMatchObject({ code: 2, diagnostics: [{ code: "usage" }] });
});

test("a check tells an editor of each expression", () => {
  expect(runCheck({ file: "m.admm", text: "var x\nminimize abs(x)" }).expressions).toContainEqual(
    expect.objectContaining({ curvature: "convex" }),
  );
});
