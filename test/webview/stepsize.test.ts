import { describe, expect, it } from "vitest";
import { recommendedSettings } from "../../webview/stepsize/bounds";
import { judgeStepsize } from "../../webview/stepsize/judge";
import { FRAME, MapLayout } from "../../webview/stepsize/map-layout";
import { rateSpec } from "../../webview/stepsize/rate-spec";
import { nearestSpectrum, outermostDisc } from "../../webview/stepsize/spectrum-layout";

const proved = (value) => ({ value, basis: "proved" });
const estimated = (value) => ({ value, basis: "estimated" });

function analysis(alpha, bounds = {}, coverage = "corollary-3.1") {
  return {
    trials: [],
    missing: {},
    ...{
      method: "gauss_seidel",
      rho: 1,
      alpha,
      assumptions: { a: { holds: true } },
      coverage: { result: coverage },
      rate: { predicted: null, measured: null },
    },
    stepsize: { theorem: null, descent: null, twoBlock: null, stability: null, recommended: 0.1, ...bounds },
    rateCurve: [
      { alpha: 0.01, rate: 0.99 },
      { alpha: 1, rate: 0.97 },
      { alpha: 10, rate: 50 },
    ],
  };
}

describe("judgeStepsize", () => {
  it.each([
    [1, { stability: proved(0.37) }, "α = 1 is too large"],
    [1, { stability: estimated(0.37) }, "α = 1 is probably too large"],
    [0.01, { descent: proved(0.02), stability: estimated(0.37) }, "α = 0.01 is within a proved bound"],
    [0.01, { descent: estimated(0.02), stability: estimated(0.37) }, "α = 0.01 should converge, by an estimate"],
    [1, { twoBlock: proved(1.6), stability: estimated(0.9) }, "α = 1 is within a proved bound"],
    [1, { theorem: proved(1e-6) }, "α = 1 has no guarantee"],
  ])("judges %s under %j", (alpha, bounds, title) =>
    expect(judgeStepsize(analysis(alpha, bounds), true).title).toBe(title),
  );

  it.each([
    ["diverged", { stability: estimated(2) }, "α = 1 is too large"],
    ["circling", { stability: estimated(2), fromStart: estimated(0.37) }, "α = 1 is too large"],
    ["unfinished", { stability: estimated(2), fromStart: estimated(0.37) }, "α = 1 is probably too large"],
    ["solved", { fromStart: estimated(1.9) }, "α = 1 solves the model from its start"],
    ["solved", { stability: proved(0.37) }, "α = 1 works only from special starts"],
  ])("goes by its own run, which ended as %s, under %j", (outcome, bounds, title) => {
    const trials = [{ rho: 1, alpha: 1, outcome, iterations: 400 }];
    expect(judgeStepsize({ ...analysis(1, bounds), trials }, true).title).toBe(title);
  });

  it("trusts back substitution up to and at alpha = rho", () => {
    const coverage = { result: "back-substitution", provedUpTo: 1 };
    const titles = [1, 1.1].map((alpha) => judgeStepsize({ ...analysis(alpha), coverage }, true).title);
    expect(titles).toEqual(["α = 1 is within a proved bound", "α = 1.1 has no guarantee"]);
  });

  it("promises nothing from the theorem where the theorem does not apply", () => {
    expect(judgeStepsize(analysis(0.01, { theorem: proved(0.02) }, "none"), true).tone).not.toBe("good");
  });

  it("does not blame a model that adapts α for a value that it does not fix", () => {
    expect(judgeStepsize(analysis(1, { stability: proved(0.37) }), false).title).toBe("A fixed α = 1 is too large");
  });
});

describe("recommendedSettings", () => {
  it.each([
    [{ method: "gauss_seidel", rho: 1 }, { alpha: 0.1 }],
    [
      { method: "gauss_seidel", rho: "auto" },
      { alpha: 0.1, rho: 1 },
    ],
    [{}, { alpha: 0.1, rho: 1, method: "gauss_seidel" }],
  ])("adds what %j leaves open", (options, written) =>
    expect(recommendedSettings(analysis(1), options)).toEqual(written),
  );

  it("writes the tuned pair together", () => {
    const tuned = { rho: 2, alpha: 0.074, iterations: 366 };
    expect(recommendedSettings(analysis(1, { tuned }), { method: "gauss_seidel" })).toEqual({ rho: 2, alpha: 0.074 });
  });

  it("writes nothing when there is no recommendation", () => {
    expect(recommendedSettings(analysis(1, { recommended: null }), {})).toBeUndefined();
  });
});

describe("rateSpec", () => {
  const spec = rateSpec(analysis(1, { theorem: estimated(1e-4), descent: proved(0.9), stability: proved(1.1) }));
  const upright = spec.guides.filter(({ axis }) => axis === "x");

  it("tells proved from estimated by line and by word", () => {
    expect(upright.slice(0, 2)).toMatchObject([
      { label: "Theorem (estimate)", style: "dashed" },
      { label: "Descent", style: "solid" },
    ]);
  });

  it("shows every bound", () => {
    expect(spec.x.min).toBeLessThan(1e-4);
    expect(upright.map(({ value }) => value)).toEqual([1e-4, 0.9, 1, 1.1]);
  });

  it("names a bound that is far too small at the edge, so that it does not squash the rest", () => {
    const { x, guides } = rateSpec(analysis(1, { theorem: proved(6.85e-14) }));
    expect(x.min).toBeGreaterThan(1e-3);
    expect(guides).toContainEqual(
      expect.objectContaining({
        value: x.min,
        style: "labelOnly",
        label: expect.stringMatching(/^← Theorem 6\.\de-14$/),
      }),
    );
  });

  it("does not let a steep rise flatten the dip", () => {
    expect(spec.y.min).toBeLessThan(0.97);
    expect(spec.y.max).toBeLessThan(1.1);
  });

  it("puts the recommendation on the curve", () => {
    expect(spec.series.at(-1)).toMatchObject({ x: [0.1], y: [expect.closeTo(0.98, 9)] });
  });
});

describe("MapLayout", () => {
  const run = (rho, alpha, iterations = 100) => ({ rho, alpha, iterations, outcome: "solved" });
  const layout = new MapLayout([run(1, 1), run(1, 1.1, 600), run(1.2, 1.2), run(8, 0.8)]);

  it("gives each run only places that are nearer to it than to any other", () => {
    for (const { centre, corners } of layout.cells) {
      expect(corners.length).toBeGreaterThan(2);
      for (const [x, y] of corners) {
        const distance = ([u, v]) => Math.hypot(u - x, v - y);
        expect(Math.min(...layout.cells.map((cell) => distance(cell.centre)))).toBeCloseTo(distance(centre), 9);
        expect(x >= FRAME.left && x <= FRAME.right && y >= FRAME.top && y <= FRAME.bottom).toBe(true);
      }
    }
  });

  it("reads back the pair at a place", () => {
    expect(layout.pairAt(layout.place({ rho: 2.5, alpha: 0.75 }))).toEqual({ rho: 2.5, alpha: 0.75 });
  });

  it("shades by iterations, and moves to the neighbour in a direction", () => {
    const [first] = layout.cells;
    expect(layout.cells.slice(0, 2).map(({ strength }) => strength)).toEqual([1, 0]);
    expect(layout.neighbour(first, [0, -1]).trial.alpha).toBe(1.1);
    expect(layout.neighbour(first, [1, 0]).trial.rho).toBe(1.2);
    expect(layout.neighbour(first, [-1, 0])).toBe(first);
  });
});

it("looks closely at where the first eigenvalue leaves the circle", () => {
  const spectra = [
    { alpha: 0.1, rate: 0.98, eigenvalues: [[0.98, 0]] },
    { alpha: 1, rate: 1.25, eigenvalues: [[0.75, 1]] },
  ];
  expect(outermostDisc(spectra)).toMatchObject({ re: 0.6, im: 0.8 });
  expect([0.3, 0.4].map((alpha) => nearestSpectrum(spectra, alpha))).toEqual([0, 1]);
});
