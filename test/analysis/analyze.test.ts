import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { paperMethod } from "../../solver/methods/paper/paper-method";
import { scatter } from "../../solver/methods/paper/scatter";
import { runTrial } from "../../solver/methods/paper/working-alpha";
import { copyOf, pointAt } from "../../solver/methods/paper/points";
import { axpy, distance } from "../../solver/linalg/vector";
import { runAnalyze } from "../../solver/run/analyze";
import { residual, sweep } from "../methods/paper/naive";
import { example, METHODS, prepared, randomModel } from "../methods/paper/support";
import { list, testArena } from "../linalg/support";
import { expectNear, solved } from "../support/solve";
import { analyzed } from "./support";

const arena = testArena();

it("gives the known figures of the three-block example", () => {
  const text = example("three-block");
  const { constants, stepsize, rate, rateCurve, diagnostics } = analyzed(text);
  // ‖E_k‖² = 3, 6, 9, so c = 1 + √(9 · 18).
  expectNear([constants.gamma, constants.sigma], [1.5, (2 + Math.sqrt(162)) * Math.sqrt(3)], 1e-12);
  expectNear(stepsize.theorem.value, 3.6e-6, 0.01);
  expectNear(stepsize.descent.value, 0.0191, 0.01);
  expectNear(stepsize.stability.value, 11 / 30, 1e-6);
  expect([stepsize.theorem, stepsize.descent, stepsize.stability].map(({ basis }) => basis)).toEqual(
    Array(3).fill("proved"),
  );
  expectNear([rate.predicted, rate.measured], [1.0278, 1.0278], 1e-3);
  expectNear(stepsize.recommended, 0.036, 0.1);
  solved(text, { alpha: stepsize.recommended });
  expect(rateCurve.every((point) => point.rate < 1 + 1e-9 === point.alpha <= stepsize.stability.value)).toBe(true);
  expect(diagnostics).toMatchObject([
    { code: "alpha-unstable", fixes: [{ key: "alpha", value: stepsize.recommended }] },
  ]);
});

it.each(METHODS)("predicts for %s the spectral radius of a naive iteration's matrix", (method) => {
  const model = randomModel(7, 3, [{ size: 2 }, { size: 2, data: 2 }, { size: 1, data: 1 }]);
  const radiusAt = (alpha) => {
    const step = (z) => {
      const x = sweep(model, [z.slice(0, 2), z.slice(2, 4), z.slice(4, 5)], z.slice(5), { method, rho: 1.5 });
      return Matrix.rowVector([
        ...x.flat(),
        ...residual(model, x)
          .to1DArray()
          .map((r, i) => z[5 + i] + alpha * r),
      ]);
    };
    const columns = list(8, (j) =>
      step(list(8, (i) => Number(i === j)))
        .sub(step(Array(8).fill(0)))
        .to1DArray(),
    );
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(columns));
    return Math.max(...realEigenvalues.map((re, k) => Math.hypot(re, imaginaryEigenvalues[k])));
  };
  const { rate, stepsize } = analyzed(model.text, { method, rho: 1.5, alpha: 0.4 });
  expectNear(rate.predicted, radiusAt(0.4), 1e-8);
  expectNear(radiusAt(stepsize.stability.value), 1, 1e-6);
});

it("says what back_substitution guarantees, and why the paper's bounds do not apply", () => {
  const { coverage, stepsize, rate, missing } = analyzed(example("three-block"), { method: "back_substitution" });
  expect(coverage).toMatchObject({ result: "back-substitution", provedUpTo: 1 });
  expect([stepsize.theorem, stepsize.descent, stepsize.twoBlock]).toEqual([null, null, null]);
  expect(missing.theorem).toContain("back substitution");
  expect(stepsize.stability.value).toBeGreaterThan(1);
  expectNear(rate.predicted, rate.measured, 0.01);
});

it("gives random_order no bound that rests on one matrix", () => {
  const { coverage, stepsize, rate, missing } = analyzed(example("three-block"), { method: "random_order" });
  expect(coverage.reason).toContain("averaged over all orders");
  expect([stepsize.theorem, stepsize.descent, stepsize.stability, rate.predicted]).toEqual(Array(4).fill(null));
  expect(missing.stability).toContain("different map");
  expect(rate.measured).toBeLessThan(1);
});

it("leaves out the directions along the solution set", () => {
  // One sweep meets the row, and from then on y shrinks by 1 − α/ρ. The third entry and y₁ − y₂ never move.
  const text = "var x[3]\nsubject to\nx[1] + x[2] == 1\nx[1] + x[2] == 1";
  const { rate, stepsize, constants, missing } = analyzed(text, { rho: 2, alpha: 0.5 });
  expectNear([rate.predicted, stepsize.stability.value, stepsize.twoBlock.value], [0.75, 4, 4]);
  expectNear([stepsize.descent.value, constants.tau], [1, 1 / 8]);
  expect([constants.gamma, stepsize.theorem]).toEqual([0, null]);
  expect(missing.theorem).toContain("rank");
});

it.each(["lasso", "basis-pursuit", "robust-pca"])("finds the edge of stability on the %s example", (name) => {
  const { rho, stepsize, rate } = analyzed(example(name));
  expect([stepsize.stability.basis, stepsize.descent.basis]).toEqual(["estimated", "estimated"]);
  expect(Math.log(rate.measured) / Math.log(rate.predicted)).toBeCloseTo(1, 0);
  solved(example(name), { method: "gauss_seidel", alpha: stepsize.recommended });

  const { model, run, form, iteration } = prepared(
    example(name),
    { method: "gauss_seidel", rho, tolerance: 1e-9, time_limit: 3600 },
    arena,
  );
  const solution = pointAt(form, paperMethod.solve(model, run).point, arena);
  const [below, above] = [0.8, 1.25].map((share) => {
    const near = copyOf(solution, arena);
    axpy(1e-4, scatter(arena.vector(near.y.length)), near.y);
    const settings = { rho, alpha: share * stepsize.stability.value, tolerance: 1e-8, max_iterations: 3000 };
    const { ending } = runTrial(iteration, near, run, { ...settings, time_limit: Infinity });
    return { ending, hasLeft: distance(iteration.y, solution.y) > distance(near.y, solution.y) };
  });
  expect(below).toEqual({ ending: "solved", hasLeft: false });
  expect(above.ending).not.toBe("solved");
  expect(above.hasLeft).toBe(true);
});

describe("Assumption A", () => {
  const three = (objective, attributes = "") =>
    `var x[2] ${attributes}\nvar u[2] ${attributes}\nvar v[2] ${attributes}\nminimize ${objective}\nsubject to\nx + u + v == 1`;
  const wide = "var x[2]\nvar u\nvar v\nminimize norm1(x) + u^2 + v^2\nsubject to\nsum(x) + u + v == 9";
  const matrices = (objective, attribute) =>
    `var X[2, 2] ${attribute}\nvar Y[2, 2]\nvar Z[2, 2]\nminimize ${objective} + norm1(Y) + sum_squares(Z)\nsubject to\nX + Y + Z == [2, 1; 1, 3]`;

  it.each([
    ["boxed group norms", three("norm2(x) + norm1(u) + sum_squares(v)", "in [-1, 1]"), {}, "", "theorem-3.1"],
    ["a singular form", three("quad_form(x, [1, 1; 1, 1]) + norm1(u) + sum_squares(v)"), {}, "g", "corollary-3.1"],
    ["Huber's loss", three("sum(huber(x, 1)) + norm1(u) + sum_squares(v)"), {}, "cg", "none"],
    ["a nuclear norm", matrices("nuclear_norm(X)", ""), {}, "dg", "none"],
    ["a semidefinite block", matrices("0.5 * trace(X)", "psd"), {}, "dg", "none"],
    ["a wide block", wide, {}, "fg", "none"],
    ["a wide block under proximal", wide, { method: "proximal" }, "fg", "section-4.1"],
    ["a beta below ν", wide, { method: "proximal", rho: 1, beta: 2.5 }, "fg", "none"],
    ["two blocks and log det", "var X[2, 2] psd\nminimize trace(X) - log_det(X) + norm1(X)", {}, "dg", "two-block"],
    ["an infeasible model", example("infeasible-schedule"), {}, "ag", "none"],
  ])("on %s", (_name, text, settings, failing, result) => {
    const report = analyzed(text, settings);
    const { constants, stepsize, rate, assumptions, coverage, missing } = report;
    expect(
      Object.keys(assumptions)
        .filter((clause) => !assumptions[clause].holds)
        .join(""),
    ).toBe(failing);
    expect([...failing].every((clause) => assumptions[clause].range.line > 0)).toBe(true);
    expect(coverage.result).toBe(result);
    for (const [name, value] of Object.entries({ ...constants, ...stepsize, ...rate })) {
      expect(
        value === null ? missing[name].length > 20 : Number.isFinite(value.value ?? value.alpha ?? value),
        name,
      ).toBe(true);
    }
  });

  it("claims a minimiser of a logistic loss only when it is penalised", () => {
    const { a } = analyzed("var w\nminimize sum(logistic([1, -2] * w))").assumptions;
    expect(a).toMatchObject({ holds: null, reason: expect.stringContaining("logistic") });
    expect(analyzed("var w\nminimize sum(logistic([1, 2] * w)) + w^2").assumptions.a.holds).toBe(true);
  });
});

it("gives reasons instead of numbers when there is no time", () => {
  const { stepsize, missing, assumptions } = analyzed(example("lasso"), { time_limit: 1e-9 });
  expect([stepsize.stability, stepsize.recommended, assumptions.a.holds]).toEqual([null, null, null]);
  expect(missing.stability).toContain("time");
});

it.each([1, 100, 1000])("stops when cancelled at poll %i", (last) => {
  let polls = 0;
  expect(runAnalyze({ file: "examples/lasso.admm" }, { isCancelled: () => ++polls >= last }).status).toBe("cancelled");
});
