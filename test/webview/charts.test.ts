import { describe, expect, it } from "vitest";
import { toDatasets } from "../../webview/charts/datasets";
import { assignLanes } from "../../webview/charts/lanes";
import { moveSpan } from "../../webview/charts/span";
import { tickLabel, ticksOf } from "../../webview/charts/ticks";
import { markGuides, objectiveSpec, plottedOf, residualSpec } from "../../webview/convergence/specs";
import { describeCell } from "../../webview/solution/picture-spec";

const curve = (group, values) => ({ group, label: group, values, iterations: values.map((_, k) => k + 1) });
const plotted = (curves, rate = null) => ({ history: { curves, marks: [], rate }, tolerance: 1e-6 });

describe("moveSpan", () => {
  const iterations = { label: "", whole: true, min: 0, max: 100 };

  it("zooms about the middle, and back out to everything", () => {
    expect(moveSpan(iterations, undefined, { scale: 0.5 })).toEqual([25, 75]);
    expect(moveSpan(iterations, [25, 75], { scale: 2 })).toBeUndefined();
    expect(moveSpan(iterations, [25, 75], { scale: Infinity })).toBeUndefined();
  });

  it("pans no further than the ends, and zooms no further than a few iterations", () => {
    expect(moveSpan(iterations, [20, 60], { shift: 0.25 })).toEqual([30, 70]);
    expect(moveSpan(iterations, [20, 60], { shift: Infinity })).toEqual([60, 100]);
    expect(moveSpan(iterations, [48, 52], { scale: 0.5 })).toEqual([48, 52]);
  });

  it("moves a logarithmic axis by ratios", () => {
    const span = moveSpan({ label: "", logarithmic: true, min: 1, max: 1e4 }, undefined, { scale: 0.5 });
    expect(span).toEqual([expect.closeTo(10), expect.closeTo(1000)]);
  });
});

describe("ticks", () => {
  it("takes round values, no more than fit", () => {
    expect(ticksOf({ logarithmic: true }, 5e-7, 2, 4)).toEqual([1e-6, 1e-4, 1e-2, 1]);
    expect(ticksOf({ logarithmic: true }, 1, 30, 6)).toEqual([1, 2, 5, 10, 20]);
    expect(ticksOf({ logarithmic: true }, 1e-300, 1e300, 6).length).toBeLessThanOrEqual(7);
  });

  it("takes even steps on a linear axis, and whole ones on an axis that counts", () => {
    expect(ticksOf({}, -2.3, 3.3, 4)).toEqual([-2, 0, 2]);
    expect(ticksOf({ whole: true }, 0.5, 3.5, 8)).toEqual([1, 2, 3]);
    expect(ticksOf({}, -1.5e308, 1.5e308, 4)).toEqual([-1e308, 0, 1e308]);
  });

  it("tells close ticks apart", () => {
    const ticks = [1451626.3, 1451626.4, 1451626.5];
    expect(ticks.map((tick) => tickLabel(tick, ticks, {}))).toEqual(["1451626.3", "1451626.4", "1451626.5"]);
  });

  it("writes all labels of a logarithmic axis alike", () => {
    const labels = (ticks) => ticks.map((tick) => tickLabel(tick, ticks, { logarithmic: true }));
    expect(labels([1e-4, 0.01, 1])).toEqual(["1e-4", "1e-2", "1"]);
    expect(labels([0.01, 0.1, 1])).toEqual(["0.01", "0.1", "1"]);
  });
});

describe("convergence charts", () => {
  it("draws the fitted line over the stretch that it was fitted to", () => {
    const { series } = residualSpec(
      plotted([curve("primal", [8, 4, 2, 1])], { factor: 0.5, atStart: 4, from: 2, to: 4 }),
    );
    expect(series.at(-1)).toMatchObject({ label: "Fitted rate 0.5", x: [2, 4], y: [4, 1] });
  });

  it("marks the checked answer of a solved run only", () => {
    const run = {
      ...plotted([curve("primal", [1, 1e-3])]),
      settings: { tolerance: 1e-6 },
      iterations: 2,
      residuals: { primal: 1e-12, dual: 1e-9 },
    };
    expect(residualSpec(plottedOf({ ...run, status: "solved" })).series.at(-1)).toMatchObject({ x: [2], y: [1e-9] });
    expect(residualSpec(plottedOf({ ...run, status: "time_limit" })).series).toHaveLength(1);
  });

  it("draws an exact zero under the tolerance, and still reports it as zero", () => {
    const [{ data }] = toDatasets(residualSpec(plotted([curve("primal", [1, 0])])), { color: () => "red" }, new Set());
    expect(data[1]).toMatchObject({ y: expect.closeTo(1e-7, 12), value: 0 });
  });

  it.each([
    [[1000, 10, 1], true],
    [[1000, 10, 0], false],
    [[5, -3, -4], false],
    [[5.2, 5.1, 5], false],
  ])("puts the objective %j on a logarithmic axis: %s", (values, logarithmic) => {
    expect(objectiveSpec(plotted([curve("objective", values)]), false).y.logarithmic).toBe(logarithmic);
  });

  it("shows a negative objective as its distance from the last value", () => {
    const spec = objectiveSpec(plotted([curve("objective", [5, -5, -4])]), true);
    expect(spec).toMatchObject({ y: { logarithmic: true }, series: [{ y: [9, 1] }] });
  });

  it("thins crowded marks but keeps a change of phase, and shows them all when zoomed in", () => {
    const marks = Array.from({ length: 200 }, (_, k) => ({
      iteration: k,
      kind: k === 101 ? "phase" : "rho",
      label: `${k}`,
    }));
    const guides = markGuides(marks, [0, 200]);
    expect(guides.length).toBeLessThanOrEqual(41);

    expect(guides).toContainEqual(expect.objectContaining({ value: 101, label: "101" }));
    expect(markGuides(marks, [10, 19])).toHaveLength(10);
  });
});

it("reads out the cell of a heat map under the pointer", () => {
  const map = { rows: 2, cols: 3, tile: [1, 1], cells: [1, 2, 3, 4, 5, 6] };
  expect(describeCell(map, { x: 2.6, y: 1.2 })).toBe("[1, 3]: 5");
  expect(describeCell(map, { x: 3.6, y: 1 })).toBeUndefined();
});

it("stacks labels that would touch, and drops those without room", () => {
  // The first is pushed in from the edge, and so reaches the second.
  const labels = [-30, 45, 40, 280].map((start) => ({ start, width: 60 }));
  expect(assignLanes(labels, { left: 0, right: 300 }, 2)).toEqual([
    { lane: 0, start: 0 },
    { lane: 1, start: 45 },
    undefined,
    { lane: 0, start: 240 },
  ]);
});
