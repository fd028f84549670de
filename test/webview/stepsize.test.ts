import { describe, expect, it } from "vitest";
import { recommendedSettings } from "../../webview/stepsize/bounds";
import { judgeStepsize } from "../../webview/stepsize/judge";
import { rateSpec } from "../../webview/stepsize/rate-spec";

const proved = (value) => ({ value, basis: "proved" });
const estimated = (value) => ({ value, basis: "estimated" });

function analysis(alpha, bounds = {}, coverage = "corollary-3.1") {
  return {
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
