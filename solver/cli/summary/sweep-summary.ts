import { countOf, formatCount } from "../../formats/wording";
import { countNonzeros } from "../../model/entries";
import type { Estimate, SolveReport, SweepPoint, SweepReport } from "../../model/report";
import type { Diagnostic } from "../../report/public-types";
import { estimateOf } from "../../report/sweep-points";
import { invalidSummary } from "./check-summary";
import { formatNumber } from "../../model/naming";
import { formatSeconds, table } from "./layout";

const MOST_VARIABLES = 4;
const MOST_OUTPUTS = 6;

/** What every run says is shown once. The rest is marked with its run's value. */
export function sweepDiagnostics({ name, runs, average, diagnostics }: SweepReport): Diagnostic[] {
  const keyOf = ({ line, column, message }: Diagnostic): string => `${line}:${column}:${message}`;
  const keysByRun = runs.map(({ report }) => new Set(report.diagnostics.map(keyOf)));
  const ofRuns = runs.flatMap(({ value, averagedAt, report }, index) =>
    report.diagnostics.flatMap((diagnostic) => {
      if (keysByRun.every((keys) => keys.has(keyOf(diagnostic)))) return index === 0 ? [diagnostic] : [];
      const pass = average ? ` and ${average.name} = ${formatNumber(averagedAt ?? NaN)}` : "";
      return [{ ...diagnostic, message: `With ${name} = ${formatNumber(value)}${pass}: ${diagnostic.message}` }];
    }),
  );
  return [...diagnostics, ...ofRuns];
}

/** A heading, and the cell of the sweep's value with this index. */
type Column = [heading: string, cell: (point: SweepPoint, index: number) => string];

/** A line for each value. The iterations and the time are shown if `isVerbose`, or if a setting is what varies. */
export function sweepSummary(sweep: SweepReport, isVerbose = false): string[] {
  const { name, runs, average, points = [], least } = sweep;
  if (runs.every(({ report }) => report.status === "invalid")) return invalidSummary(sweepDiagnostics(sweep));
  const isParam = runs.some(({ report }) => report.parameters.some((parameter) => parameter.name === name));
  const effort: Column[] = [
    ["iterations", ({ iterations }) => formatCount(iterations)],
    ["time", ({ seconds }) => formatSeconds(seconds)],
  ];
  const outputs = points[0].outputs.map((output) => output.name);
  const columns: Column[] = [
    [name, ({ value }) => formatNumber(value)],
    ["status", ({ status }) => status],
    ["objective", ({ objective }) => estimateText(objective, average ? 6 : 9)],
    ...outputs
      .filter((output, k) => k < MOST_OUTPUTS || output === least?.output)
      .map((output): Column => [output, (point) => estimateText(estimateOf(point, output))]),
    ...(average ? [] : variableColumns(runs.map(({ report }) => report))),
    ...(isVerbose || !isParam ? effort : []),
    ["", (_, index) => (index === least?.point ? `<- least ${least.output}` : "")],
  ];
  const solved = runs.filter(({ report }) => report.status === "solved").length;
  const lines = [`Solved ${solved} of ${countOf(runs.length, "run")}.`];
  if (least) {
    const point = points[least.point];
    const figure = estimateText(estimateOf(point, least.output));
    lines.push(
      `The least ${average ? "mean " : ""}${least.output} is ${figure}, at ${name} = ${formatNumber(point.value)}.`,
    );
  }
  if (average) {
    lines.push(
      `Each figure is the mean over ${countOf(average.values.length, "value")} of ${average.name}, ± its standard error.`,
    );
  }
  const rows = points.map((point, index) => columns.map(([, cell]) => cell(point, index)));
  return [...lines, ...table([columns.map(([heading]) => heading), ...rows])];
}

function estimateText({ mean, standardError }: Estimate, digits = 6): string {
  if (mean === null) return "";
  return formatNumber(mean, digits) + (standardError === null ? "" : ` ± ${formatNumber(standardError, 2)}`);
}

/** A scalar's value, or a count of nonzeros. A run that did not solve has neither. */
function variableColumns(reports: SolveReport[]): Column[] {
  const shown = reports.find(({ variables }) => variables.length > 0)?.variables.slice(0, MOST_VARIABLES) ?? [];
  return shown.map(({ name, shape, members }) => [
    shape.length === 0 ? name : members ? "nonzeros" : `nonzeros of ${name}`,
    ({ status }, index) => {
      const variable = status === "solved" && reports[index].variables.find((each) => each.name === name);
      if (!variable) return "";
      const { values, noise } = variable;
      return shape.length === 0 ? formatNumber(values[0]) : formatCount(countNonzeros(values, noise));
    },
  ]);
}
