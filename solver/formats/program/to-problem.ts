import { identity, type SparseMatrix } from "../../model/matrix";
import {
  flatSize,
  type AffinePart,
  type Constraint,
  type Problem,
  type ReadOutcome,
  type Term,
  type Variable,
} from "../../model/problem";
import { quote } from "../wording";
import { convexMatrix } from "./convex-matrix";
import type { Findings } from "./findings";
import type { Column, Program, Row } from "./program";
import { QuadraticRows } from "./quadratic-rows";
import { settleColumns } from "./settle-columns";
import { writtenLimits } from "./written-limits";

export interface ProgramOptions {
  file: string;
  relaxIntegers?: boolean;
  /** Marks the end of reading time. Checking convexity can take a factorisation, which counts as set-up. */
  onParsed?: () => void;
}

/** Checks a program as a whole, and makes one vector variable of its columns and one vector constraint of its rows. */
export function toProblem(
  program: Program,
  findings: Findings,
  { relaxIntegers = false, onParsed }: ProgramOptions,
): ReadOutcome {
  onParsed?.();
  const columns = [...program.columns.values()];
  settleColumns(columns, relaxIntegers, findings);
  checkRows(program.rows, findings);
  if (findings.errorCount === 0 && columns.length === 0) {
    findings.error("empty-model", "The file has no variables.", program.objectiveRange);
  }
  if (findings.errorCount > 0) return { diagnostics: findings.diagnostics };

  const sign = program.sense === "maximize" ? -1 : 1;
  const variables: Variable[] = [{ name: "x", ...namedVector(columns), symmetric: false }];
  const { parts } = new QuadraticRows(program, columns, variables, findings);
  const linear = new Float64Array(flatSize(variables));
  for (const { index, cost } of columns) linear[index] = sign * cost + 0;
  const constraints = program.rows.length > 0 ? [rowConstraint(program, parts)] : [];
  const problem: Problem = {
    file: findings.file,
    variables,
    objective: {
      sense: program.sense,
      linear,
      constant: sign * program.constant + 0,
      terms: quadraticTerms(program, columns, sign, findings),
      range: program.objectiveRange,
    },
    constraints,
    parameters: [],
    written: writtenLimits([program.rowLimits, constraints.at(0)], [program.boundLimits, variables[0]]),
    options: {},
    optionRanges: {},
  };
  return { ...(findings.errorCount === 0 && { problem }), diagnostics: findings.diagnostics };
}

function checkRows(rows: Row[], findings: Findings): void {
  for (const { name, lower, upper, range } of rows) {
    if (lower < Infinity && upper > -Infinity) continue;
    const message = `Row ${quote(name)} would have to be infinite: a magnitude of 1e20 or more counts as infinity.`;
    findings.error("impossible-bound", message, range);
  }
}

function namedVector(entries: Row[]): Omit<Constraint, "name" | "parts"> {
  return {
    shape: [entries.length],
    offset: 0,
    lower: new Float64Array(entries.map((entry) => entry.lower)),
    upper: new Float64Array(entries.map((entry) => entry.upper)),
    range: entries[0].range,
    members: entries.map(({ name, range }) => ({ name, range })),
  };
}

function rowConstraint({ rows, columns, coefficients }: Program, quadraticParts: AffinePart[]): Constraint {
  const map = coefficients.build(rows.length, columns.size);
  return { name: "rows", ...namedVector(rows), parts: [{ variable: 0, scale: 1, map }, ...quadraticParts] };
}

function quadraticTerms(program: Program, columns: Column[], sign: number, findings: Findings): Term[] {
  if (!program.quadratic) return [];
  const { range } = program.quadratic;
  const size = columns.length;
  const given = program.quadratic.buildWhole(sign, size);
  if (given.values.every((value) => value === 0)) return [];
  if (!given.values.every(Number.isFinite)) {
    findings.error("bad-number", "The quadratic coefficients add up to more than a number can hold.", range);
    return [];
  }
  const matrix = convexMatrix(given, "The objective's quadratic part", range, findings);
  if (!matrix) findings.error("nonconvex-objective", nonconvexMessage(given, columns, sign), range);
  const parts = [{ variable: 0, scale: 1, map: identity(size) }];
  const argument = { shape: [size] as const, parts, constant: new Float64Array(size) };
  return [{ function: { atom: "quad_form", matrix }, weight: 0.5, argument, range }];
}

function nonconvexMessage({ columnStart, rowIndex, values }: SparseMatrix, columns: Column[], sign: number): string {
  const culprit = columns.find(({ index }) => {
    const at = rowIndex.subarray(columnStart[index], columnStart[index + 1]).indexOf(index);
    return at >= 0 && values[columnStart[index] + at] < 0;
  });
  const detail = culprit ? ` The square of ${quote(culprit.name)} has the wrong sign.` : "";
  return sign > 0
    ? `The objective is not convex: its quadratic part is not positive semidefinite.${detail}`
    : `Maximising this objective is not a convex problem: its quadratic part is not negative semidefinite.${detail}`;
}
