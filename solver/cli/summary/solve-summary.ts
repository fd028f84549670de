import { countOf, formatCount } from "../../formats/wording";
import { hasPoint } from "../../model/entries";
import { formatNumber } from "../../model/naming";
import type { SolveReport, Status } from "../../model/report";
import { invalidSummary } from "./check-summary";
import { entryLines } from "./entry-lines";
import { formatSeconds, section, table } from "./layout";

const MOST_CONFLICT_MEMBERS = 24;

const HEADLINES: Record<Exclude<Status, "invalid">, string> = {
  solved: "Solved in",
  infeasible: "Infeasible, proved after",
  unbounded: "Unbounded, proved after",
  diverged: "Not solved: diverged after",
  iteration_limit: "Not solved: reached the iteration limit after",
  time_limit: "Not solved: reached the time limit after",
  cancelled: "Cancelled after",
};

/** The answer first. How the run went follows only if `isVerbose`. */
export function solveSummary(report: SolveReport, isVerbose = false): string[] {
  const { status, iterations, seconds, variables, constraints, outputs = [] } = report;
  if (status === "invalid") return invalidSummary(report.diagnostics);
  const time = formatSeconds(seconds.read + seconds.setup + seconds.solve);
  const note = status === "solved" ? "" : " at the last iterate";
  const values = (): string[] => [
    ...section(`Outputs${note}`, entryLines(outputs)),
    ...section(`Variables${note}`, entryLines(variables)),
    ...section(`Duals${note}`, entryLines(constraints)),
  ];
  return [
    `${HEADLINES[status]} ${countOf(iterations, "iteration")} (${time}).`,
    ...table(verdictRows(report)),
    ...(hasPoint(status) ? values() : []),
    ...section("The run", isVerbose ? table(runRows(report)) : []),
  ];
}

function verdictRows({ status, objective, conflict }: SolveReport): string[][] {
  const rows: string[][] = [];
  if (objective !== null) rows.push([status === "solved" ? "objective" : "last objective", formatNumber(objective, 9)]);
  if (conflict) {
    const hidden = conflict.length - MOST_CONFLICT_MEMBERS;
    const more = hidden > 0 ? [`... and ${formatCount(hidden)} more`] : [];
    rows.push(["conflict", [...conflict.slice(0, MOST_CONFLICT_MEMBERS), ...more].join(", ")]);
  }
  return rows;
}

function runRows({ status, residuals, settings, splitting, phases, history, seconds }: SolveReport): string[][] {
  const rows: string[][] = [];
  if (residuals && hasPoint(status)) {
    const parts = (["primal", "dual", "gap"] as const).map((name) => `${name} ${formatNumber(residuals[name], 2)}`);
    rows.push(["residuals", `${parts.join(", ")} (tolerance ${formatNumber(settings.tolerance)})`]);
  }
  if (history.rate && hasPoint(status))
    rows.push(["fitted rate", `${formatNumber(history.rate.factor, 5)} per iteration`]);
  rows.push(["method", splitting ? `${settings.method}: ${splitting}` : settings.method]);
  for (const { name, description, iterations } of phases.length > 1 ? phases : []) {
    rows.push(["phase", `${name}, ${countOf(iterations, "iteration")}: ${description}`]);
  }
  const times = (["read", "setup", "solve"] as const).map((stage) => `${stage} ${formatSeconds(seconds[stage])}`);
  return [...rows, ["time", times.join(", ")]];
}
