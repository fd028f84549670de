import type { SweepPlan, SweepReport } from "../../solver/model/report";
import type { Sweep, VariablePath } from "../../webview/messages";
import { causeIn } from "./notes";
import { risingOrder } from "./solution/order";
import { countNonzeros, groupVariables, type VariableGroup } from "./solution/variable-groups";

const MOST_PATHS = 8;
const MOST_PATH_ENTRIES = 48;

export function summarizeSweep({ name, runs }: SweepReport, plan: SweepPlan): Sweep {
  const points = runs.map(({ value, report: { status, objective, iterations, seconds, diagnostics } }) => ({
    value,
    status,
    reason: causeIn(diagnostics)?.message,
    objective,
    iterations,
    seconds: seconds.setup + seconds.solve,
  }));
  // The last iterate of a run that did not solve is no point of the path.
  const solutions = runs.map(({ report }) => {
    const groups = report.status === "solved" ? groupVariables(report.variables) : [];
    return new Map(groups.filter((group) => !group.inFamily).map((group) => [group.name, group]));
  });
  const first = solutions.find((groups) => groups.size > 0) ?? new Map<string, VariableGroup>();
  const tracks = [...first.values()].map((group) => {
    // A param may set a size, and entries of different lengths cannot be followed.
    const values = solutions.map((groups) => groups.get(group.name)?.values);
    const comparable = values.map((entries) => (entries?.length === group.values.length ? entries : undefined));
    return {
      group,
      values: comparable,
      nonzeros: comparable.map((entries) => (entries ? countNonzeros(entries) : null)),
    };
  });
  const paths = tracks
    .sort((a, b) => spread(b.nonzeros) - spread(a.nonzeros))
    .slice(0, MOST_PATHS)
    .map(({ group, values, nonzeros }) => ({ name: group.name, nonzeros, ...follow(group, values) }));
  const isParameter = runs.some(({ report }) => report.parameters.some((parameter) => parameter.name === name));
  return { name, isParameter, planned: plan.values.length, points, paths };
}

function spread(counts: (number | null)[]): number {
  const known = counts.filter((count) => count !== null);
  return Math.max(...known) - Math.min(...known);
}

function follow(
  group: VariableGroup,
  solutions: (Float64Array | undefined)[],
): Pick<VariablePath, "entries" | "movingEntries"> {
  const peaks = new Float64Array(group.values.length);
  for (const values of solutions) values?.forEach((value, k) => (peaks[k] = Math.max(peaks[k], Math.abs(value))));
  const movingEntries = countNonzeros(peaks);
  const largest = risingOrder(peaks.map((peak) => -peak)).subarray(0, Math.min(movingEntries, MOST_PATH_ENTRIES));
  const entries = [...largest].map((k) => ({
    name: group.entry(k).name,
    values: solutions.map((values) => values?.[k] ?? null),
  }));
  return { entries, movingEntries };
}
