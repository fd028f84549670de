import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { solve } from "../../solver";
import { runCommandLine } from "../../solver/cli/command-line";
import { EVERY_CONE_CBF, EVERY_CONE_LEAST, MIXED_CBF, TWO_BLOCKS_SDPA } from "../formats/conic-samples";
import { BAKERY, BAKERY_MPS, programOf } from "../formats/program";
import { scratchFolder } from "../formats/scratch";
import { readProblem } from "../../solver/run/read-problem";

const { folder, write } = scratchFolder();
const highs = await loadHighs();

function convert(file: string, name: string, ...flags: string[]) {
  let text = "";
  const output = { write: (piece: string) => (text += piece) };
  const out = join(folder, name);
  const code = runCommandLine(["convert", file, out, "--json", ...flags], { stdout: output, stderr: output });
  return { out, code, ...JSON.parse(text) };
}

write("plants.csv", 'plant,cost\nLe Havre,1\nLe_Havre,2\n"a: b+c",3\n');

/** Each with its optimum, worked out by hand. */
const PROGRAMS: [string, string, number][] = [
  [
    "a maximum with a constant and a range",
    "var x[2] in [-1, 3]\nmaximize x[1] + 2 * x[2] + 7\nsubject to\n  mix: 1 <= sum(x) <= 4",
    14,
  ],
  ["negative and fixed bounds", "var a <= -2\nvar b in [5, 5]\nvar unused\nminimize b - a", 7],
  ["least squares", "var x[2]\nminimize sum_squares([1, 0; 1, 1; 0, 1] * x - [1, 0, 2])", 3],
  ["a concave maximum", "var x\nvar y\nmaximize 3 * x - (x - y)^2 - 2 * y^2", 27 / 8],
  ["a lasso", "var x[2]\nminimize sum_squares(x - [3, 0.25]) + norm1(x)", 2.8125],
  ["nested pieces", "var x[2]\nminimize sum_squares(pos(3 - x))\nsubject to\n  norm1(x) <= 2", 8],
  ["a symmetric matrix", "var S[2, 2] symmetric\nminimize S[2, 1]\nsubject to\n  S[1, 2] >= 4", 4],
  [
    "names that are keywords",
    "var inflow >= 1\nvar free >= 2\nvar e1 >= 3\nvar RHS >= 4\nminimize inflow + free + e1 + RHS\nsubject to\n  obj: e1 >= 4\n  bounds: free >= 3",
    12,
  ],
  [
    "labels",
    'data T = table("plants.csv", key = "plant")\nvar x[rows(T)]\nminimize T.cost\' * x\nsubject to\n  need: x >= T.cost',
    14,
  ],
];

describe.each(PROGRAMS)("%s", (_, text, optimum) => {
  test.each(["mps", "lp.gz", "cbf"])("keeps its optimum as .%s", (ending) => {
    const { out, code } = convert(write("m.admm", text), `out.${ending}`);
    expect([code, solve(out)]).toMatchObject([
      0,
      { status: "solved", objective: expect.closeTo(optimum, 3), diagnostics: [] },
    ]);
  });

  test("has that optimum for HiGHS", () => {
    const { out } = convert(write("m.admm", text), "out.lp");
    expect(highs.solve(readFileSync(out, "utf8"))).toMatchObject({
      Status: "Optimal",
      ObjectiveValue: expect.closeTo(optimum, 4),
    });
  });
});

test("an MPS file comes back with every name and number", () => {
  const { out } = convert(write("bakery.mps", BAKERY_MPS), "again.mps");
  expect(programOf(readProblem({ file: out }))).toEqual(BAKERY);
});

test("labels stay in the names, and names stay distinct", () => {
  const model = write("m.admm", PROGRAMS.at(-1)![1]);
  const namesIn = (name: string) => Object.keys(solve(convert(model, name).out).variables);
  expect(namesIn("out.mps")).toEqual(["x[Le_Havre]_2", "x[Le_Havre]", "x[a:_b+c]"]);
  expect(namesIn("out.lp")).toEqual(["x(Le_Havre)", "x(Le_Havre)_2", "x(a__b_c)"]);
  expect(readFileSync(convert(model, "out.cbf").out, "utf8")).toContain("# variable 0: x[Le Havre]\n");
});

test.each<[string, string, number]>([
  ["m.admm", "var x[2]\nmaximize sum(log(x))\nsubject to\n  norm2(x) <= 2", Math.log(2)],
  ["m.admm", "var X[2, 2] psd\nminimize dot([2, 1; 1, 2], X) - log_det(X)", 2 + Math.log(3)],
  ["m.admm", "var x\nminimize power(x, 1.5) - 3 * x", -4],
  ["m.cbf", MIXED_CBF, 9],
  ["m.cbf", EVERY_CONE_CBF, EVERY_CONE_LEAST.reduce((a, b) => a + b)],
  ["m.dat-s", TWO_BLOCKS_SDPA, 13 / 3],
])("a model with cones goes to CBF only: %#", (name, text, optimum) => {
  const model = write(name, text);
  expect(solve(convert(model, "out.cbf").out)).toMatchObject({
    status: "solved",
    objective: expect.closeTo(optimum, 3),
  });
  const { out, code, diagnostics } = convert(model, "refused.mps");
  expect([code, existsSync(out), diagnostics]).toMatchObject([2, false, [{ code: "needs-cones" }]]);
});

test("a param can be set, and a bad model or name writes nothing", () => {
  const model = write("p.admm", "param least = 1\nvar x >= least\nminimize x");
  expect(solve(convert(model, "new/p.lp", "--param", "least=4").out).objective).toBeCloseTo(4);
  expect(convert(model, "p.txt")).toMatchObject({ code: 2, diagnostics: [{ code: "usage" }] });
  expect(convert(write("own.mps", BAKERY_MPS), "own.mps")).toMatchObject({ code: 2, diagnostics: [{ code: "usage" }] });
  const { out, code } = convert(write("bad.admm", "minimize y"), "bad.lp");
  expect([code, existsSync(out)]).toEqual([2, false]);
});
