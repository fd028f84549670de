import { describe, expect, it } from "vitest";
import { paperMethod } from "../../../solver/methods/paper/paper-method";
import { runSolve } from "../../../solver/run/solve";
import { testArena } from "../../linalg/support";
import { dualsOf, expectNear, solved, solveText, valuesOf } from "../../support/solve";
import { example, METHODS, prepared } from "./support";

const arena = testArena();
const withCode = (report, code) => report.diagnostics.filter((diagnostic) => diagnostic.code === code);

/** Every kind of added block: a slack, a smooth term of two variables, and a nonsmooth term of a difference. */
const MIXED = `var x[2]
  var t
  minimize sum_squares(x - [4, 0]) + (x[1] - t)^2 + norm1(diff(x))
  subject to
    cap: t <= 1`;

describe.each(METHODS)("%s", (method) => {
  it("finds the solution and duals of a model with added blocks", () => {
    // 2(x₁ − 4) + 2(x₁ − 1) + 1 = 0 and 2x₂ − 1 = 0; the dual is −2(x₁ − t).
    const report = solved(MIXED, { method });
    expectNear(valuesOf(report, "x"), [2.25, 0.5]);
    expectNear(dualsOf(report, "cap"), [-2.5]);
  });

  it("is done at once when started from the answer", () => {
    const cold = prepared(MIXED, { method, tolerance: 1e-10 }, arena);
    const { model, run } = prepared(MIXED, { method }, arena);
    const outcome = paperMethod.solve(model, { ...run, warmStart: paperMethod.solve(cold.model, cold.run).point });
    expect([outcome.status, run.monitor.iterations]).toEqual(["solved", 1]);
  });

  it("tells infeasible and unbounded models from slow ones", () => {
    expect(solveText(example("infeasible-schedule"), { method }).status).toBe("infeasible");
    expect(solveText("var x[2] >= 0\nminimize -sum(x)\nsubject to\nx[1] - x[2] <= 1", { method }).status).toBe(
      "unbounded",
    );
  });

  it.each([1e-6, 1e6])("finds a rho for an objective scaled by %s", (scale) => {
    const report = solved(
      `var x[2] >= 0\nminimize ${scale} * (x[1] + 3 * x[2])\nsubject to\nsum(x) >= 2\nx[1] <= 1.5`,
      { method },
    );
    expectNear(report.objective, 3 * scale);
    expect(report.iterations).toBeLessThan(2000);
  });

  it("solves a model with a block in no row", () => {
    const report = solved("var a in [-5, 9]\nvar b\nminimize a + (b - 2)^2\nsubject to\nb >= 3", { method });
    expectNear(report.objective, -4);
  });
});

describe("warnings", () => {
  const wide = "var x[3]\nminimize norm1(x)\nsubject to\nx[1] + 2 * x[2] + x[3] == 4";
  const dependent = "var x[2]\nminimize norm1(x)\nsubject to\n[1, 2; 2, 4; 3, 6] * x == [2, 4, 6]";

  it.each([wide, dependent])("offer proximal for a rank-deficient block", (text) => {
    const [warning] = withCode(solved(text, { method: "gauss_seidel" }), "rank-deficient-block");
    expect(warning).toMatchObject({ line: 1, fixes: [{ key: "method", value: "proximal" }] });
    expect(solved(text, { method: "proximal" }).diagnostics).toEqual([]);
  });

  it("spare a block whose columns are only badly scaled", () => {
    const text = "var x[2]\nminimize norm1(x)\nsubject to\n[1, 2e-7; 2, 1e-7; 3, 5e-7] * x == [1, 2, 3]";
    expect(withCode(solveText(text, { method: "gauss_seidel", max_iterations: 1 }), "rank-deficient-block")).toEqual(
      [],
    );
  });

  it("say when beta is not above ν, which is 9 here", () => {
    const at = (beta) => solveText(example("three-block"), { method: "proximal", beta, max_iterations: 5 });
    expect([9, 9.1].map((beta) => withCode(at(beta), "beta-too-small").length)).toEqual([1, 0]);
  });

  it("blame beta, not alpha, when no alpha helps", () => {
    const report = solveText(example("three-block"), { method: "proximal", beta: 1, alpha: "auto" });
    expect(withCode(report, "diverged")[0].fixes).toMatchObject([{ key: "beta", value: "auto" }]);
  });
});

it("can be cancelled inside an inner solve", () => {
  let polls = 0;
  const text = "var x[300]\nminimize norm1(x)\nsubject to\nrandn(100, 300, seed = 1) * x == 1";
  const report = runSolve(
    { file: "m.admm", text, settings: { method: "gauss_seidel" } },
    { isCancelled: () => ++polls > 5 },
  );
  expect([report.status, report.iterations]).toEqual(["cancelled", 0]);
});

it("records each block's step and each constraint's violation when asked", () => {
  const { curves } = solveText(example("three-block"), { alpha: 0.1 }, { detailed: true }).history;
  const labels = (group) => curves.filter((curve) => curve.group === group).map(({ label }) => label);
  expect([labels("step"), labels("violation")]).toEqual([
    ["u", "v", "w"],
    ["first", "second", "third"],
  ]);
});
