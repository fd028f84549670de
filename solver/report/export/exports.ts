import type { History } from "../../model/history";
import type { ConstraintReport, SolveReport, SweepReport, VariableReport } from "../../model/report";
import { namedParts } from "../named-parts";
import { asMap, solveResult, sweepResult } from "../public-result";
import { csvText, type CsvRow } from "./csv-text";
import { jsonText } from "./json-text";

export type ExportFormat = "csv" | "json";

/** The JSON form is the result of `admm solve --json`. The CSV form has a line for each entry. */
export function exportSolution(report: SolveReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText(solveResult(report, asMap));
  return csvText(["kind", "name", "row", "column", "value", "dual", "slack", "violation"], solutionRows(report));
}

export function exportHistory({ history }: SolveReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText({ formatVersion: 1, ...history });
  return csvText(["group", "label", "iteration", "value"], historyRows(history));
}

/** The CSV form has a line for each run, and a column for each entry of each variable. */
export function exportSweep(sweep: SweepReport, format: ExportFormat): Iterable<string> {
  if (format === "json") return jsonText(sweepResult(sweep, asMap));
  // A param can set a variable's size, so runs need not have the same entries.
  const entryNames = new Set<string>();
  for (const { report } of sweep.runs) for (const name of valuesByEntry(report).keys()) entryNames.add(name);
  const names = [...entryNames];
  return csvText([sweep.name, "status", "objective", "iterations", "seconds", ...names], sweepRows(sweep, names));
}

/** Each entry's place in storage, its name, and its indices from 1. */
function* entriesOf(item: VariableReport | ConstraintReport): Generator<[at: number, name: string, ...number[]]> {
  for (const { name, shape, start } of namedParts(item)) {
    const [rows = 1, cols = 1] = shape;
    for (let j = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) yield [start + i + j * rows, name, ...[i + 1, j + 1].slice(0, shape.length)];
    }
  }
}

function* solutionRows({ objective, variables, constraints }: SolveReport): Generator<CsvRow> {
  yield ["objective", null, null, null, objective, null, null, null];
  for (const variable of variables) {
    for (const [at, name, row, column] of entriesOf(variable)) {
      yield ["variable", name, row, column, variable.values[at], null, null, null];
    }
  }
  for (const constraint of constraints) {
    const { duals, slack, violation } = constraint;
    for (const [at, name, row, column] of entriesOf(constraint)) {
      yield ["constraint", name, row, column, null, duals[at], slack[at], violation[at]];
    }
  }
}

function* historyRows({ curves, marks }: History): Generator<CsvRow> {
  for (const { group, label, iterations, values } of curves) {
    for (const [at, iteration] of iterations.entries()) yield [group, label, iteration, values[at]];
  }
  for (const { label, iteration } of marks) yield ["mark", label, iteration, null];
}

function valuesByEntry({ variables }: SolveReport): Map<string, number> {
  const values = new Map<string, number>();
  for (const variable of variables) {
    for (const [at, name, ...indices] of entriesOf(variable)) {
      values.set(indices.length > 0 ? `${name}[${indices.join(",")}]` : name, variable.values[at]);
    }
  }
  return values;
}

function* sweepRows({ runs }: SweepReport, names: string[]): Generator<CsvRow> {
  for (const { value, report } of runs) {
    const { status, objective, iterations, seconds } = report;
    const values = valuesByEntry(report);
    yield [
      value,
      status,
      objective,
      iterations,
      seconds.setup + seconds.solve,
      ...names.map((name) => values.get(name)),
    ];
  }
}
