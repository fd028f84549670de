import { countOf, formatCount } from "../../formats/wording";
import type { SweepReport } from "../../model/report";
import type { Diagnostic } from "../../report/public-types";
import { invalidSummary } from "./check-summary";
import { formatNumber } from "../../model/naming";
import { formatSeconds, table } from "./layout";
import { nonzeroCount } from "./solve-summary";

const MOST_VARIABLES = 4;

/** What every run says is shown once. The rest is marked with its run's value. */
export function sweepDiagnostics({ name, runs, diagnostics }: SweepReport): Diagnostic[] {
  const keyOf = ({ line, column, message }: Diagnostic): string => `${line}:${column}:${message}`;
  const keysByRun = runs.map(({ report }) => new Set(report.diagnostics.map(keyOf)));
  const ofRuns = runs.flatMap(({ value, report }, index) =>
    report.diagnostics.flatMap((diagnostic) => {
      if (keysByRun.every((keys) => keys.has(keyOf(diagnostic)))) return index === 0 ? [diagnostic] : [];
      return [{ ...diagnostic, message: `With ${name} = ${formatNumber(value)}: ${diagnostic.message}` }];
    }),
  );
  return [...diagnostics, ...ofRuns];
}

export function sweepSummary(sweep: SweepReport): string[] {
  const { name, runs } = sweep;
  if (runs.every(({ report }) => report.status === "invalid")) return invalidSummary(sweepDiagnostics(sweep));
  const shown = runs.find(({ report }) => report.variables.length > 0)?.report.variables.slice(0, MOST_VARIABLES) ?? [];
  const headings = shown.map(({ name, shape, members }) =>
    shape.length === 0 ? name : members ? "nonzeros" : `nonzeros of ${name}`,
  );
  const rows = runs.map(({ value, report }) => [
    formatNumber(value),
    report.status,
    report.objective === null ? "" : formatNumber(report.objective, 9),
    formatCount(report.iterations),
    formatSeconds(report.seconds.setup + report.seconds.solve),
    ...report.variables
      .slice(0, shown.length)
      .map(({ shape, values }) => (shape.length === 0 ? formatNumber(values[0]) : formatCount(nonzeroCount(values)))),
  ]);
  const solved = runs.filter(({ report }) => report.status === "solved").length;
  return [
    `Solved ${solved} of ${countOf(runs.length, "run")}.`,
    ...table([[name, "status", "objective", "iterations", "time", ...headings], ...rows]),
  ];
}
