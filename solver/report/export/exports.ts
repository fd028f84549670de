import type { History } from "../../model/history";
import type { SolveReport, SweepReport } from "../../model/report";
import { asMap, solveResult, sweepResult } from "../public-result";
import { csvText, type CsvRow } from "./csv-text";
import { jsonText } from "./json-text";
import { solutionTable } from "./solution-table";
import { sweepTable } from "./sweep-table";

export type ExportFormat = "csv" | "json";

/** The JSON form is the result of `admm solve --json`. The CSV form has a line for each entry. */
export function exportSolution(report: SolveReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText(solveResult(report, asMap));
  return solutionTable(report);
}

export function exportHistory({ history }: SolveReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText({ formatVersion: 1, ...history });
  return csvText(["group", "label", "iteration", "value"], historyRows(history));
}

/** The CSV form has a line for each run, and a column for each entry of each variable. */
export function exportSweep(sweep: SweepReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText(sweepResult(sweep, asMap));
  return sweepTable(sweep);
}

function* historyRows({ curves, marks }: History): Generator<CsvRow> {
  for (const { group, label, iterations, values } of curves) {
    for (const [at, iteration] of iterations.entries()) yield [group, label, iteration, values[at]];
  }
  for (const { label, iteration } of marks) yield ["mark", label, iteration, null];
}
