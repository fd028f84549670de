import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Budget } from "../../solver/analysis/budget";
import { knownTau, sweepConstants } from "../../solver/analysis/constants";
import { exactDescent } from "../../solver/analysis/exact-descent";
import { examine } from "../../solver/analysis/subject";
import { iterate, lagrangian, proximalGradient } from "../methods/paper/naive";
import { example, METHODS, prepared, randomModel } from "../methods/paper/support";
import { testArena } from "../linalg/support";
import { expectNear, seededRandom, solveText } from "../support/solve";

const arena = testArena();
const NONSMOOTH = [
  { size: 2, lambda: 0.4, bound: 1 },
  { size: 3, data: 2, lambda: 0.1 },
  { size: 1, data: 3, bound: 0.5 },
];
const QUADRATIC = [{ size: 2 }, { size: 3, data: 2 }, { size: 1 }];

function subjectOf(text, settings) {
  const { model, run } = prepared(text, { ...settings, time_limit: 3600 }, arena);
  return examine(model, run, new Budget(run.monitor));
}

/** One sweep of the solver from a random point, with the paper's quantities worked out apart from it. */
function randomSweep(model, { iteration, rho }, random) {
  const x = model.blocks.map(({ start, bound }) => start.map(() => random() * Math.min(bound, 3)));
  const y = model.q.map(() => 2 * random());
  iteration.setPenalty(rho);
  iteration.moveTo({ x: arena.copy(x.flat()), y: arena.copy(y) });
  iteration.sweep();
  const next = iteration.blocks.map(({ views }) => [...views.x]);
  return {
    step: Math.hypot(...next.flat().map((entry, j) => entry - x.flat()[j])),
    drop: lagrangian(model, x, y, rho) - lagrangian(model, next, y, rho),
    gradient: Math.hypot(...proximalGradient(model, x, y, rho)),
  };
}

const gapCurves = (text, settings) =>
  Object.fromEntries(
    solveText(text, { ...settings, gaps: true, time_limit: 3600 })
      .history.curves.filter(({ group }) => group === "gap")
      .map(({ label, values }) => [label, values]),
  );
const rises = (values) => values.some((value, r) => r > 0 && value > values[r - 1] * (1 + 1e-9));

describe.each(METHODS)("%s", (method) => {
  it("descends by γ‖Δx‖², and has a proximal gradient below σ‖Δx‖: (2.6) or (4.2), and (2.9)", () => {
    for (const [seed, rho] of [0.02, 0.3, 1, 8].entries()) {
      const model = randomModel(seed + 1, 4, NONSMOOTH);
      const subject = subjectOf(model.text, { method, rho });
      const { gamma, sigma } = sweepConstants(subject, [true, true, true]);
      expect(gamma).toBeGreaterThan(0);
      const random = seededRandom(seed + 50);
      for (let trial = 0; trial < 25; trial++) {
        const { step, drop, gradient } = randomSweep(model, subject, random);
        expect(drop).toBeGreaterThanOrEqual(gamma * step ** 2);
        expect(gradient).toBeLessThanOrEqual(sigma * step);
      }
    }
  });

  it("never lets Δp + Δd rise below the proved descent bound", () => {
    for (const seed of [1, 2, 3]) {
      const { text } = randomModel(seed, 3, QUADRATIC);
      const alpha = 0.99 * exactDescent(subjectOf(text, { method, rho: 2 })).value;
      const sums = gapCurves(text, { method, rho: 2, alpha, max_iterations: 60 })["Δp + Δd"];
      expect(sums.length).toBeGreaterThan(10);
      expect(rises(sums)).toBe(false);
    }
  });

  it("never lets Δp + Δd rise below the proved theorem bound of a nonsmooth model", () => {
    const { text } = randomModel(4, 4, NONSMOOTH);
    const subject = subjectOf(text, { method, rho: 1 });
    const { gamma, sigma, normE } = sweepConstants(subject, [true, true, true]);
    const alpha = (0.99 * gamma) / (knownTau(subject).value * sigma * normE) ** 2;
    const sums = gapCurves(text, { method, rho: 1, alpha, max_iterations: 40 })["Δp + Δd"];
    expect(sums).toHaveLength(40);
    expect(rises(sums)).toBe(false);
  });
});

it("needs the half in γ: a sweep of the three-block example descends by only 1.5‖Δx‖²", () => {
  const { iteration } = prepared(example("three-block"), {}, arena);
  iteration.moveTo({ x: arena.copy([1, 0, 0]), y: arena.vector(3) });
  const before = iteration.value();
  iteration.sweep();
  expect([...iteration.space.change]).toEqual([-1, 0, 0]);
  expect(before - iteration.value()).toBeCloseTo(1.5, 12);
});

it("lets Δp + Δd rise well above the descent bound, in a run that converges", () => {
  expect(rises(gapCurves(example("three-block"), { alpha: 0.2 })["Δp + Δd"])).toBe(true);
});

it("records the gaps of (3.1) and (3.2)", () => {
  // With f = 0 and a consistent system, d* = 0 and d(y) = −‖Py‖² / 2ρ, where P projects on the range of E.
  const model = randomModel(5, 4, [{ size: 1 }, { size: 2 }]);
  const settings = { method: "gauss_seidel", rho: 2, alpha: 0.5 };
  const E = new Matrix(model.blocks.flatMap((block) => block.E.transpose().to2DArray())).transpose();
  const [before, after] = [2, 3].map((count) => iterate(model, settings, count));
  const dual = -(E.mmul(pseudoInverse(E)).mmul(Matrix.columnVector(before.y)).norm() ** 2) / 4;
  const curves = gapCurves(model.text, { ...settings, max_iterations: 3 });
  expectNear(curves["Δd"].at(-1), -dual, 1e-8);
  expectNear(curves["Δp"].at(-1), lagrangian(model, after.x, before.y, 2) - dual, 1e-8);
});
