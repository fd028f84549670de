import { describe, expect, it } from "vitest";
import { checkFarkas } from "../../solver/verify/certificates/farkas";
import { draftSystem, systemOf } from "../../solver/verify/certificates/system";
import { readProblem } from "../../solver/run/read-problem";
import { runSolve } from "../../solver/run/solve";
import { solveText } from "../support/solve";

const model = (declarations, objective, ...constraints) =>
  [declarations, objective, ...(constraints.length > 0 ? ["subject to", ...constraints] : [])].join("\n");
const withCode = (report, code) => report.diagnostics.filter((diagnostic) => diagnostic.code === code);
const LIMIT = { max_iterations: 20_000 };

describe.each([
  ["auto", LIMIT],
  ["ADMM alone", { ...LIMIT, finish: false }],
  ["proximal", { ...LIMIT, method: "proximal" }],
])("under %s", (_, settings) => {
  it.each([
    ["a narrow gap", model("var t", "minimize -t", "a: t >= 2.0001", "b: t <= 2"), ["a", "b"]],
    ["a gap in tiny data", model("var t", "minimize t", "a: t >= 2e-9", "b: t <= 1e-9"), ["a", "b"]],
    ["a gap beside a huge bound", model("var t\nvar u <= 1e12", "maximize u", "a: t >= 1e-3", "b: t <= 0"), ["a", "b"]],
    ["a descending ray too", model("var p <= 3\nvar q", "minimize q", "a: p >= 4"), ["a", "p"]],
    [
      "a ray through the conflict",
      model("var p\nvar q", "minimize p + q", "a: p - q >= 0.01", "b: p - q <= 0"),
      ["a", "b"],
    ],
    [
      "equations",
      model("var x[2]", "minimize sum_squares(x)", "a: sum(x) == 1", "b: x[1] >= 0", "c: 3 * sum(x) == 4"),
      ["a", "c"],
    ],
    ["a row with no variable left", model("var t", "minimize t^2", "a: 0 * t >= 1"), ["a"]],
    ["crossed ends of a range", model("var t", "minimize t", "a: 3 <= t <= 2"), ["a"]],
    [
      "a vector constraint",
      model("var x[4]", "minimize norm1(x)", "a: x >= 1", "b: x[2] <= 9", "c: sum(x) <= 3"),
      ["a", "c"],
    ],
    [
      "a family",
      model("var x{k in 1:3}[2]", "", "a{k in 1:3}: x{k} >= k", "b: x{1} + x{3} <= 3"),
      ["a{1}", "a{3}", "b"],
    ],
    [
      "a nonsmooth term",
      model("var x[3] in [0, 1]", "minimize norm2(x - 2) + sum(logistic(x))", "a: sum(x) == 4"),
      ["a", "x"],
    ],
    [
      "symmetry",
      model("var S[2, 2] symmetric", "minimize sum_squares(S)", "a: S[1, 2] == 1", "b: S[2, 1] == 2"),
      ["a", "b", "S"],
    ],
    [
      "the cone",
      model(
        "var S[3, 3] psd",
        "minimize trace(S)",
        "a: S[1, 1] <= 1",
        "b: S[2, 2] <= 1",
        "c: S[1, 2] >= 2",
        "d: S[3, 3] == 5",
      ),
      ["a", "b", "c", "S"],
    ],
    ["a negative trace", model("var S[3, 3] psd", "minimize sum_squares(S)", "a: trace(S) == -1"), ["a", "S"]],
    [
      "the domain of log_det",
      model("var S[2, 2] symmetric", "minimize trace(S) - log_det(S)", "a: S[1, 1] <= -1"),
      ["a"],
    ],
  ])("finds the conflict of a model with %s", (_, text, conflict) => {
    const report = solveText(text, settings);
    expect([report.status, report.conflict]).toEqual(["infeasible", conflict]);
    expect(withCode(report, "infeasible")).toHaveLength(conflict.length);
    expect(withCode(report, "conflict-not-minimal")).toEqual([]);
  });

  it.each([
    ["no constraints", model("var t", "minimize t"), /t falls/],
    ["a flat direction of a square", model("var p\nvar q", "minimize (p - q)^2 - p - q"), /[pq] grows and [pq] grows/],
    [
      "a singular quad_form",
      model("var x[2]", "maximize x[2] - quad_form(x, [1, 2; 2, 4])"),
      /rises .* x\[1\] falls and x\[2\] grows/,
    ],
    ["a slope that abs cannot hold", model("var t\nvar u in [0, 1]", "minimize abs(t + u) - 1.001 * t"), /as t grows,/],
    ["Huber's loss", model("var t", "minimize huber(t, 1) + 3 * t"), /t falls/],
    ["the logistic loss", model("var t", "minimize logistic(t) + 0.5 * t"), /t falls/],
    ["a Euclidean norm", model("var x[4]", "minimize norm2(x) - 0.6 * sum(x)"), /x\[\d\] grows/],
    [
      "the cone",
      model("var S[2, 2] psd", "minimize trace(S) - 3 * S[1, 2]", "a: S[1, 1] == S[2, 2]"),
      /S\[1, 2\] grows/,
    ],
    [
      "a log_det that nothing holds",
      model("var S[2, 2] symmetric", "minimize S[1, 1] - log_det(S)"),
      /as S\[2, 2\] grows,/,
    ],
  ])("names what runs away in a model with %s", (_, text, names) => {
    const report = solveText(text, settings);
    expect(report.status).toBe("unbounded");
    expect(withCode(report, "unbounded")[0].message).toMatch(names);
    expect(withCode(report, "constraint-violated")).toEqual([]);
  });

  it.each([
    ["growth by 2^45", model("var x[46]", "minimize x[1]", "a: x[1] >= 1", "b: x[2:46] >= 2 * x[1:45]")],
    ["nearly parallel rows", model("var p\nvar q", "minimize p", "a: p - q >= 1", "b: p - 1.0000001 * q <= 0")],
    ["a single feasible point", model("var x[3] <= 0.1", "minimize x[1]", "a: sum(x) >= 0.3")],
    ["a very flat square", model("var t", "minimize 1e-12 * t^2 - t")],
    ["a very far wall", model("var p\nvar q in [0, 1]", "maximize p", "a: 1e-10 * p <= q")],
    ["a slope that abs just holds", model("var t", "minimize abs(t - 1e6) - t")],
    ["a slope that a Euclidean norm holds", model("var x[4]", "minimize norm2(x - 1e4) - 0.499 * sum(x)")],
    ["a thin cone", model("var S[2, 2] psd", "", "a: S[1, 1] == 1e-8", "b: S[1, 2] == 1")],
  ])("never denies a solution to a model with %s", (_, text) => {
    expect(["solved", "iteration_limit"]).toContain(solveText(text, { ...settings, max_iterations: 1100 }).status);
  });
});

describe("a conflict's diagnostics", () => {
  it("name an LP file's column whose bounds are crossed", () => {
    const text = "Minimize\n obj: x + y\nSubject To\n c: x + y >= 1\nBounds\n 5 <= y <= 2\nEnd\n";
    const report = solveText(text, {}, { file: "model.lp" });
    expect([report.status, report.conflict]).toEqual(["infeasible", ["y"]]);
  });

  it("say so when a cancelled search may have left spare members", () => {
    let isCancelled = false;
    const text = model("var x[2]", "", "a: x >= 1", "b: sum(x) <= 1");
    const hooks = {
      onProgress: ({ stage }) => (isCancelled ||= /conflict/.test(stage)),
      isCancelled: () => isCancelled,
    };
    const report = runSolve({ file: "model.admm", text }, hooks);
    expect(report.status).toBe("infeasible");
    expect(withCode(report, "conflict-not-minimal")).toHaveLength(1);
  });
});

describe("checkFarkas", () => {
  const text = model("var p >= 0\nvar q", "", "a: p + q <= 1", "b: q >= 3");
  const check = (a, b) =>
    checkFarkas(systemOf(draftSystem(readProblem({ file: "m.admm", text }).problem)), Float64Array.of(0, 0, a, b));

  it("completes the rows' multipliers with those of the bounds", () => {
    expect(check(-1, 1)).toEqual({ multipliers: Float64Array.of(1, 0, -1, 1), gap: 2 });
  });

  it.each([
    ["zeros", 0, 0],
    ["the wrong signs", 1, -1],
    ["a small leak on a free variable", -1, 1 + 1e-9],
    ["NaN", NaN, 1],
  ])("refuses %s", (_, a, b) => expect(check(a, b)).toBeUndefined());
});
