import { countNonzeros } from "../../solver/model/entries";
import type { SweepPlan, SweepReport } from "../../solver/model/report";
import { sweepPoints } from "../../solver/report/sweep-points";
import type { Sweep, VariablePath } from "../../webview/messages";
import { risingOrder } from "./solution/order";
import { groupVariables, type VariableGroup } from "./solution/variable-groups";

const MOST_PATHS = 8;
const MOST_PATH_ENTRIES = 48;

export function summarizeSweep(sweep: SweepReport, plan: SweepPlan): Sweep {
  const { name, average, least } = sweep;
  // A sweep that version 0.1.0 stored has only its runs.
  const points = sweep.points ?? sweepPoints(sweep.runs, plan.values.length, 1);
  const runs = sweep.runs.slice(0, points.length);
  // The last iterate of a run that did not solve is no point of the path.
  const solutions = runs.map(({ report }) => {
    const groups = report.status === "solved" ? groupVariables(report.variables) : [];
    return new Map(groups.filter((group) => !group.inFamily).map((group) => [group.name, group]));
  });
  const first = solutions.find((groups) => groups.size > 0) ?? new Map<string, VariableGroup>();
  const tracks = [...first.values()].map((group) => {
    // A param may set a size, and entries of different lengths cannot be followed.
    const steps = solutions
      .map((groups) => groups.get(group.name))
      .map((step) => (step?.values.length === group.values.length ? step : undefined));
    return { group, steps, nonzeros: steps.map((step) => (step ? countNonzeros(step.values, step.noise) : null)) };
  });
  const paths = tracks
    .sort((a, b) => spread(b.nonzeros) - spread(a.nonzeros))
    .slice(0, MOST_PATHS)
    .map(({ group, steps, nonzeros }) => ({ name: group.name, nonzeros, ...follow(group, steps) }));
  const isParameter = runs.some(({ report }) => report.parameters.some((parameter) => parameter.name === name));
  return { name, average, least, isParameter, planned: plan.values.length, points, paths };
}

function spread(counts: (number | null)[]): number {
  const known = counts.filter((count) => count !== null);
  return Math.max(...known) - Math.min(...known);
}

function follow(
  group: VariableGroup,
  steps: (VariableGroup | undefined)[],
): Pick<VariablePath, "entries" | "movingEntries"> {
  const peaks = new Float64Array(group.values.length);
  for (const step of steps) {
    step?.values.forEach((value, k) => {
      if (Math.abs(value) > Math.max(peaks[k], step.noise)) peaks[k] = Math.abs(value);
    });
  }
  const movingEntries = countNonzeros(peaks);
  const largest = risingOrder(peaks.map((peak) => -peak)).subarray(0, Math.min(movingEntries, MOST_PATH_ENTRIES));
  const entries = [...largest].map((k) => ({
    name: group.entry(k).name,
    values: steps.map((step) => step?.values[k] ?? null),
  }));
  return { entries, movingEntries };
}
