import { describe, expect, it } from "vitest";
import { fitRate } from "../../solver/methods/monitor/fit-rate";
import { Monitor } from "../../solver/methods/monitor/monitor";
import { ThinnedCurve } from "../../solver/methods/monitor/thinned-curve";

const LIMITS = { max_iterations: 5, time_limit: 1000, tolerance: 1e-6 };

describe("a thinned curve", () => {
  it("keeps every point of a short run, and skips what was not measured", () => {
    const curve = new ThinnedCurve("primal", "r");
    [3, NaN, 1, 2].forEach((value, k) => curve.add(k + 1, value));
    expect(curve.snapshot()).toMatchObject({ iterations: [1, 3, 4], values: [3, 1, 2] });
  });

  it("holds a million iterations in a few thousand points with both ends and every spike", () => {
    const spikes = new Map([
      [17, 50],
      [123_457, 1e-9],
      [500_001, 70],
      [999_000, 1e-12],
    ]);
    const curve = new ThinnedCurve("primal", "r");
    for (let k = 1; k <= 1e6; k++) curve.add(k, spikes.get(k) ?? 1 + Math.sin(k) / 10);
    const { iterations, values } = curve.snapshot();
    expect(iterations.length).toBeLessThan(2100);
    expect([iterations[0], iterations.at(-1)]).toEqual([1, 1e6]);
    expect(iterations).toEqual([...new Set(iterations)].sort((a, b) => a - b));
    for (const [iteration, value] of spikes) expect(values[iterations.indexOf(iteration)]).toBe(value);
  });
});

it("fits the factor of a geometric tail and ignores the transient", () => {
  const iterations = Array.from({ length: 100 }, (_, k) => k + 1);
  const values = iterations.map((k) => (k < 30 ? 5 : 3 * 0.9 ** k));
  const rate = fitRate({ iterations, values })!;
  expect(rate.factor).toBeCloseTo(0.9, 12);
  expect(rate.atStart / (3 * 0.9 ** rate.from)).toBeCloseTo(1, 10);
});

describe("the monitor", () => {
  it("stops at the iteration limit, and counts each phase's iterations", () => {
    const monitor = new Monitor(LIMITS);
    monitor.beginPhase("first", "");
    const stops = [monitor.step(1, 1, 1), monitor.step(1, 1, 1)];
    monitor.beginPhase("second", "");
    stops.push(monitor.step(1, 1, 1), monitor.step(1, 1, 1), monitor.step(1, 1, 1));
    expect(stops).toEqual([undefined, undefined, undefined, undefined, "iteration_limit"]);
    expect(monitor.phases().map((phase) => phase.iterations)).toEqual([2, 3]);
    expect(monitor.history().marks).toEqual([{ iteration: 2, kind: "phase", label: "second" }]);
  });

  it("reports the first iteration at once, in the model's own sense, and obeys Cancel", () => {
    const seen = [];
    const monitor = new Monitor(LIMITS, {
      maximize: true,
      onProgress: (progress) => seen.push(progress),
      isCancelled: () => true,
    });
    monitor.announce("Factorising");
    expect(monitor.step(0.5, 0.25, 7)).toBe("cancelled");
    expect(seen.at(-1).history.curves.map((curve) => curve.values)).toEqual([[0.5], [0.25], [-7]]);
  });

  it("gives a large family one curve", () => {
    const names = [...Array.from({ length: 50 }, (_, k) => `x{${k + 1}}`), "z"];
    const { curves, curveOf } = new Monitor(LIMITS).curvesFor("step", names);
    expect(curves.map((curve) => curve.snapshot().label)).toEqual(["x{…}", "z"]);
    expect(curveOf.slice(48)).toEqual([0, 0, 1]);
  });
});
