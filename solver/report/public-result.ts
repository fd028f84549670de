import type { AnalysisFailure, AnalysisReport } from "../model/analysis-report";
import { hasErrors, type Diagnostic as FullDiagnostic } from "../model/diagnostic";
import type { Labels } from "../model/labels";
import type { Shape } from "../model/problem";
import type { RelaxReport } from "../model/relaxation";
import type { ConstraintReport, OutputReport, SolveReport, SweepReport, VariableReport } from "../model/report";
import { namedParts, valuesOfPart } from "./named-parts";
import type {
  Analysis,
  AnalyzeResult,
  CheckResult,
  Diagnostic,
  OutputValue,
  RelaxResult,
  SolveResult,
  SweepResult,
  Value,
} from "./public-types";
import { estimateOf } from "./sweep-points";

interface Named {
  name: string;
  shape: Shape;
  values: Float64Array;
}

/** How named values are held. */
export type Collect<ByName> = (entries: Named[]) => ByName;

/**
 * For `jsonText`. It keeps declaration order for every name, where an object would move names such as "10" to the front.
 * A matrix gives its rows only as they are written, and only once.
 */
export const asMap: Collect<Map<string, Value | Iterable<number[]>>> = (entries) =>
  new Map(entries.map((entry) => [entry.name, entry.shape.length === 2 ? rowsOf(entry) : shaped(entry)]));

/** `Object.fromEntries` defines own properties, so `__proto__` is a name like any other. */
export const asRecord: Collect<Record<string, Value>> = (entries) =>
  Object.fromEntries(entries.map((entry) => [entry.name, shaped(entry)]));

// Adding zero turns -0 into 0, here and below. JSON prints both as 0, and the library must agree with it.
function shaped(entry: Named): Value {
  const { shape, values } = entry;
  if (shape.length === 0) return values[0] + 0;
  return shape.length === 1
    ? listOf(values, 0, 1)
    : Array.from({ length: shape[0] }, (_, i) => listOf(values, i, shape[0]));
}

function* rowsOf({ shape: [rows = 1], values }: Named): Generator<number[]> {
  for (let i = 0; i < rows; i++) yield listOf(values, i, rows);
}

/** `Array.from` would box every number, at three times the memory. */
function listOf(values: Float64Array, first: number, step: number): number[] {
  const list: number[] = [];
  for (let at = first; at < values.length; at += step) list.push(values[at] + 0);
  return list;
}

function entriesOf(item: VariableReport | ConstraintReport, values: Float64Array): Named[] {
  return namedParts(item).map((part) => ({ name: part.name, shape: part.shape, values: valuesOfPart(part, values) }));
}

/** JSON has no NaN, and the library must agree with it. */
function outputValue(output: OutputReport): OutputValue {
  const orNull = (entry: number): number | null => (Number.isFinite(entry) ? entry : null);
  const value = shaped(output);
  if (typeof value === "number") return orNull(value);
  if (output.values.every(Number.isFinite)) return value;
  return output.shape.length === 1
    ? (value as number[]).map(orNull)
    : (value as number[][]).map((row) => row.map(orNull));
}

function labelsOf(items: (VariableReport | ConstraintReport)[]): Record<string, Labels> {
  const parts = items.flatMap(namedParts);
  return Object.fromEntries(parts.flatMap(({ name, labels }) => (labels ? [[name, labels]] : [])));
}

function publicDiagnostics(diagnostics: readonly FullDiagnostic[]): Diagnostic[] {
  return diagnostics.map(({ severity, code, message, file, line, column, endLine, endColumn, related }) => ({
    ...{ severity, code, message, file, line, column, endLine, endColumn },
    ...(related && { related }),
  }));
}

export function solveResult<ByName>(report: SolveReport, collect: Collect<ByName>): SolveResult<ByName> {
  const { status, objective, iterations, seconds, settings, splitting, phases, residuals, conflict, history } = report;
  const { variables, constraints, outputs = [] } = report;
  const gaps = history.curves.filter(({ group }) => group === "gap");
  return {
    formatVersion: 1,
    status,
    objective: objective !== null && Number.isFinite(objective) ? objective + 0 : null,
    iterations,
    seconds,
    method: settings.method,
    splitting,
    phases,
    residuals,
    rate: history.rate?.factor ?? null,
    variables: collect(variables.flatMap((variable) => entriesOf(variable, variable.values))),
    duals: collect(constraints.flatMap((constraint) => entriesOf(constraint, constraint.duals))),
    reducedCosts: collect(variables.flatMap((item) => (item.reducedCosts ? entriesOf(item, item.reducedCosts) : []))),
    outputs: Object.fromEntries(outputs.map((output) => [output.name, outputValue(output)])),
    labels: { variables: labelsOf(variables), duals: labelsOf(constraints), outputs: labelsOf(outputs) },
    ...(conflict && { conflict }),
    ...(settings.gaps && { gaps: gaps.map(({ label, iterations, values }) => ({ label, iterations, values })) }),
    diagnostics: publicDiagnostics(report.diagnostics),
  };
}

export function sweepStatus({ runs, diagnostics }: SweepReport): SweepResult["status"] {
  if (hasErrors(diagnostics) || runs.some(({ report }) => report.status === "invalid")) return "invalid";
  return runs.length > 0 && runs.every(({ report }) => report.status === "solved") ? "solved" : "unsolved";
}

export function sweepResult<ByName>(sweep: SweepReport, collect: Collect<ByName>): SweepResult<ByName> {
  const { average, points = [], least } = sweep;
  return {
    formatVersion: 1,
    status: sweepStatus(sweep),
    name: sweep.name,
    runs: sweep.runs.map(({ value, averagedAt, report }) => ({
      value: value + 0,
      ...(averagedAt !== undefined && { averagedAt: averagedAt + 0 }),
      result: solveResult(report, collect),
    })),
    ...(average && { average }),
    points: points.map(({ value, status, reason, objective, outputs }) => ({
      value: value + 0,
      status,
      ...(reason && { reason }),
      objective,
      outputs: Object.fromEntries(outputs.map(({ name, ...estimate }) => [name, estimate])),
    })),
    ...(least && {
      least: {
        output: least.output,
        value: points[least.point].value + 0,
        ...estimateOf(points[least.point], least.output),
      },
    }),
    diagnostics: publicDiagnostics(sweep.diagnostics),
  };
}

export function relaxResult({ status, total, changes, edits, diagnostics }: RelaxReport): RelaxResult {
  return { formatVersion: 1, status, total, changes, edits, diagnostics: publicDiagnostics(diagnostics) };
}

export function checkResult({ size, diagnostics }: Pick<CheckResult, "size" | "diagnostics">): CheckResult {
  const status = hasErrors(diagnostics) ? "invalid" : "valid";
  return { formatVersion: 1, status, ...(size && { size }), diagnostics: publicDiagnostics(diagnostics) };
}

export function analyzeResult(report: AnalysisReport | AnalysisFailure): AnalyzeResult {
  const diagnostics = publicDiagnostics(report.diagnostics);
  if (report.status !== "analyzed") return { formatVersion: 1, status: report.status, diagnostics };
  const { status, method, rho, alpha, coverage, constants, stepsize, rate, rateCurve, trials, missing } = report;
  const clauses = Object.entries(report.assumptions).map(([clause, { holds, reason }]) => [clause, { holds, reason }]);
  const assumptions = Object.fromEntries(clauses) as Analysis["assumptions"];
  const findings = { assumptions, coverage, constants, stepsize, rate, rateCurve, trials, missing };
  return { formatVersion: 1, status, method, rho, alpha, ...findings, diagnostics };
}
