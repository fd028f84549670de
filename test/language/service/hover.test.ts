import { describe, expect, it } from "vitest";
import { parseModel } from "../../../solver/language/document";
import { hover } from "../../../solver/language/service/hover";
import { inlayHints } from "../../../solver/language/service/inlay-hints";
import { compile, textAt } from "../helpers";
import { constraintResult, marked, reportWith, variableResult } from "./marked-text";

function hoverAt(source: string, report?: ReturnType<typeof reportWith>) {
  const { text, document, position } = marked(source);
  const found = hover(document, position, { symbols: compile(text).symbols, report });
  return found && [textAt(text, found.range), found.code, ...found.paragraphs];
}

describe("hover", () => {
  it.each([
    ["param n = 2 * 2 # <b>size</b>\nvar x[|n]", ["n", "param n = 2 * 2", "<b>size</b>", "n is a scalar, 4."]],
    ["var X[2, 3] >= 0\nminimize sum(X| +", ["X", "var X[2, 3] >= 0", "X is a 2 x 3 matrix."]],
    ["var |x{k in 1:5}[2]", ["x", "var x{k in 1:5}[2]", "x is a family of 5 members, each a vector of 2."]],
    ["param k = 1\nvar x{k in 1:5} start |k", ["k", "k in 1:5", "An index."]],
    ['data |A = load("none.csv")', ["A", 'data A = load("none.csv")']],
    ["var x[2]\nsubject to\n|x: x[1] >= 0", ["x", "x: x[1] >= 0", "x is a scalar."]],
    [
      "data norm1 = 1\nminimize nor|m1(",
      ["norm1", "norm1(e, dims? = …)", expect.any(String), "It adds up |e|. It is convex."],
    ],
    ["options\nrh|o = 1", ["rho", "rho", expect.stringContaining("penalty"), "The default is auto."]],
    ["var S[2, 2] p|sd", ["psd", "psd", expect.stringContaining("semidefinite")]],
    ["subject t|o", ["to", "subject to", expect.stringContaining("constraints")]],
    ["var x\nminimize no|pe", undefined],
    ["var x # about |x", undefined],
  ])("%j", (source, expected) => {
    expect(hoverAt(source)).toEqual(expected);
  });

  it("adds the value, the dual or the objective of the last solve", () => {
    const report = reportWith({
      variables: [variableResult("x", [2], [1, -0.5])],
      constraints: [constraintResult("cap", [[-2, 0]])],
    });
    const text = "var x[2]\nminimize norm1(x)\nsubject to\ncap: sum(x) <= 1";
    expect(hoverAt(text.replace("(x)", "(|x)"), report)?.at(-1)).toBe("Last solve: values [1, -0.5].");
    expect(hoverAt(text.replace("cap", "c|ap"), report)?.at(-1)).toBe("Last solve: dual -2.");
    expect(hoverAt(text.replace("mini", "mini|"), report)?.at(-1)).toBe("Last solve: value 12.5.");
  });
});

describe("inlay hints", () => {
  const document = parseModel(`var t # note
var x[8]
var L[2, 2]
var z{k in 1:2}
minimize t +
  1
subject to
  t <= 4
  fit: x[1:3] == 0
  cap{k in 1:2}: z{k} <= 1`);
  const report = reportWith({
    variables: [
      variableResult("t", [], [1 / 3]),
      variableResult("x", [8], [0, 0, 2, 0, -1, 0, 0, 0]),
      variableResult("L", [2, 2], [1, 2, 2, 4], 1),
      variableResult("z{1}", [], [1]),
      variableResult("z{2}", [], [0]),
    ],
    constraints: [
      constraintResult("line 8", [[0, 3]]),
      constraintResult("fit", [
        [1, 0],
        [1, -0.5],
        [1, -2],
      ]),
      constraintResult(
        "cap",
        [
          [-3, 0],
          [0, 1],
        ],
        ["cap{1}", "cap{2}"],
      ),
    ],
  });

  it("put a result at the end of each variable, objective and constraint", () => {
    const hints = inlayHints(document, { ...report, status: "iteration_limit" });
    expect(hints.map(({ position, label }) => `${position.line}:${position.column} ${label}`)).toEqual([
      "1:6 value 0.333333",
      "2:9 2 of 8 nonzero, values from -1 to 2",
      "3:12 rank 1, values from 1 to 4",
      "4:16 values [1, 0]",
      "6:4 value 12.5 (iteration limit)",
      "8:9 dual 0, slack 3",
      "9:19 2 of 3 rows violated, by up to 2",
      "10:27 duals [-3, 0]",
    ]);
  });

  it("mark the conflict of an infeasible model, and show no point as if it were an answer", () => {
    const hints = inlayHints(document, { ...report, status: "infeasible", objective: null, conflict: ["t", "cap{2}"] });
    expect(hints.map(({ position, label }) => `${position.line} ${label}`)).toEqual([
      "1 bounds in the conflict",
      "6 infeasible",
      "10 in the conflict",
    ]);
  });
});
