import { describe, expect, it } from "vitest";
import { runAnalyze } from "../../solver/run/analyze";
import { example } from "../methods/paper/support";
import { solved, solveText } from "../support/solve";
import { analyzed } from "./support";

/** Chen, He, Ye and Yuan's matrix. Far from the solution every variant behaves like theirs, which fails above 11/30. */
const chyy = (attributes, weight, q) => `var u ${attributes}\nvar v ${attributes}\nvar w ${attributes}
  minimize ${weight} * (abs(u) + abs(v) + abs(w))
  subject to
    [1, 1, 1] * u + [1, 1, 2] * v + [1, 2, 2] * w == ${q}`;
const KINKED = chyy("", 0.1, "[0, -10, -10]");
const traders = (goods) => `var x{k in 1:5}[${goods}] in [-1, 1]
  minimize sum{k in 1:5}(sum_squares((0.3 + rand(${goods}, seed = k)) .* x{k} - randn(${goods}, seed = k)) + 0.2 * norm1(x{k}))
  subject to
    sum{k in 1:5}(x{k}) == 0`;
const FIXED = { method: "gauss_seidel", rho: 1, alpha: 1 };

describe("fromStart", () => {
  it.each([
    ["a solution that is stable far beyond it", KINKED],
    ["a solution at which no α is unstable", chyy("start 10", 0.01, 0)],
    ["bounds that turn divergence into circling", chyy("in [-2, 2] start 1", 0, 0)],
  ])("is where whole runs begin to fail, with %s", (_name, text) => {
    const { stepsize, rate, diagnostics } = analyzed(text, FIXED);
    const limit = stepsize.fromStart.value;
    expect(limit / (11 / 30)).toBeCloseTo(1, 1);
    solved(text, { ...FIXED, alpha: limit });
    expect(solveText(text, { ...FIXED, alpha: 1.1 * limit, max_iterations: 20_000 }).status).not.toBe("solved");
    expect(stepsize.recommended).toBeLessThan(limit);
    expect(rate.predicted ?? Infinity).toBeGreaterThanOrEqual(1);
    expect(diagnostics).toMatchObject([{ code: "alpha-unstable", fixes: [{ value: stepsize.recommended }] }]);
  });

  it("does not warn of an α with which its own run solved the model", () => {
    const { stepsize, diagnostics } = analyzed(chyy("", 0, 0), FIXED);
    expect(stepsize.stability.value).toBeLessThan(1);
    expect(diagnostics).toEqual([]);
  });

  it("blames beta, and not alpha, when no α works with it", () => {
    const { stepsize, diagnostics } = analyzed(example("three-block"), { method: "proximal", beta: 1 });
    expect([stepsize.fromStart, stepsize.tuned]).toEqual([null, null]);
    expect(diagnostics.map(({ code }) => code)).toEqual(["beta-too-small"]);
  });

  it("is found beside an α that overflows, and so is the stability bound", () => {
    const { fromStart, stability } = analyzed(example("three-block"), { alpha: 1e300 }).stepsize;
    expect([fromStart.value, stability.value]).toEqual([expect.closeTo(0.36, 1), expect.closeTo(11 / 30, 6)]);
  });

  it("is not gainsaid by a linearisation that finds no stable α", () => {
    const { stepsize, missing, rateCurve } = analyzed(example("risk-limit"));
    const { value } = stepsize.fromStart;
    expect(stepsize.stability?.value ?? value).toBeGreaterThanOrEqual(value);
    expect(missing.stability ?? "").not.toContain("not the cause");
    expect(rateCurve.filter(({ alpha, rate }) => alpha < 0.9 * value && rate > 1 + 1e-5)).toEqual([]);
  });

  it("is found for a method that has no stability bound", () => {
    const text = example("three-block");
    const { fromStart } = analyzed(text, { method: "random_order" }).stepsize;
    expect(fromStart.value).toBeGreaterThan(1);
    solved(text, { method: "random_order", alpha: fromStart.value });
  });
});

it("finds the stability bound among thousands of kinks, the same each time", () => {
  // Where one trader alone is free, its price moves by 1 − α/(ρ + c) for a small curvature c, so the limit is just above 2ρ.
  const [first, second] = [0, 1].map(() => analyzed(traders(400), FIXED));
  expect(first.stepsize.stability.value).toBeCloseTo(2, 1);
  expect(first.diagnostics).toEqual([]);
  expect(second).toEqual(first);
});

describe("tuned", () => {
  const text = traders(4);
  const iterationsAt = (rho, alpha) =>
    solveText(text, { method: "gauss_seidel", rho, alpha, max_iterations: 300 }).iterations;

  it("is a real run, near the best of a grid, and the recommendation is for the reported ρ", () => {
    const { rho, stepsize } = analyzed(text);
    const ratios = [0.1, 0.25, 0.5, 1, 1.3, 1.6];
    const grid = [0.125, 0.25, 0.5, 1, 2].flatMap((each) => ratios.map((ratio) => iterationsAt(each, ratio * each)));
    expect(iterationsAt(stepsize.tuned.rho, stepsize.tuned.alpha)).toBe(stepsize.tuned.iterations);
    expect(stepsize.tuned.iterations).toBeLessThanOrEqual(1.15 * Math.min(...grid));
    const column = ratios.map((ratio) => iterationsAt(rho, ratio * rho));
    expect(iterationsAt(rho, stepsize.recommended)).toBeLessThanOrEqual(1.15 * Math.min(...column));
  });

  it("keeps a ρ that is given, although the map looks at others", () => {
    const { stepsize, trials } = analyzed(text, { rho: 3 });
    expect(stepsize.tuned).toMatchObject({ rho: 3, alpha: stepsize.recommended });
    expect(
      trials.some(({ outcome, iterations }) => outcome === "solved" && iterations < stepsize.tuned.iterations),
    ).toBe(true);
  });
});

it("reports the run at the settings' α before any other, and the limit before the theory", () => {
  const seen = [];
  const request = { file: "model.admm", text: KINKED, settings: { ...FIXED, time_limit: 3600 } };
  runAnalyze(request, { onProgress: ({ analysis }) => analysis && seen.push(analysis) });
  expect(seen.find(({ trials }) => trials.length > 0).trials).toMatchObject([
    { rho: 1, alpha: 1, outcome: "diverged" },
  ]);
  expect(seen.find(({ stepsize }) => stepsize.fromStart).stepsize).toMatchObject({ stability: null, theorem: null });
});

it("gives the eigenvalues behind each rate", () => {
  const { spectra } = analyzed(example("three-block"));
  // The pair that Chen, He, Ye and Yuan print.
  expect(spectra.find(({ alpha }) => alpha === 1).eigenvalues[0]).toEqual([
    expect.closeTo(0.9836, 4),
    expect.closeTo(0.2984, 4),
  ]);
  for (const { rate, eigenvalues } of spectra) expect(Math.hypot(...eigenvalues[0])).toBeCloseTo(rate, 4);
});
