import { pollCancellation } from "../../model/cancellation";
import { LIMITS } from "../../model/limits";
import { forEachEntry, type SparseMatrix } from "../../model/matrix";
import { flatSize, type Affine, type AffinePart, type AtomCall, type Variable } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { formatBytes } from "../files/too-large";
import { quote } from "../wording";
import { convexMatrix } from "./convex-matrix";
import { definedVariable } from "./defined-variable";
import type { Findings } from "./findings";
import type { Column, Program, Row } from "./program";
import type { QuadraticPart } from "./quadratic-part";

/** What the records of a quadratic row take, besides an index for every column. */
const QUADRATIC_ROW_BYTES = 5000;

/** A sum of multiples of columns. */
type Combination = [column: number, coefficient: number][];

/** ‖entries‖ ≤ radius. */
interface NormBound {
  entries: Combination[];
  radius: Combination;
}

/** Q on the columns that it involves, negated if the row is a lower limit. */
interface Form {
  columns: Column[];
  matrix: SparseMatrix;
}

/** Turns the quadratic part of each row into a defined variable, which is added to `variables`. */
export class QuadraticRows {
  /** What the rows gain. */
  readonly parts: AffinePart[] = [];
  private readonly norms: { row: Row; sign: number; entries: Combination[] }[] = [];
  private hasLinearPart?: Uint8Array;
  private bytes = 0;

  constructor(
    private readonly program: Program,
    private readonly columns: Column[],
    private readonly variables: Variable[],
    private readonly findings: Findings,
  ) {
    for (const [row, part] of program.quadraticRows)
      if (!findings.isFull && this.bytes <= LIMITS.indexBytes) this.add(row, part);
    this.defineNorms();
  }

  private add(row: Row, part: QuadraticPart): void {
    pollCancellation();
    const { range } = part;
    const sign = row.upper < Infinity ? 1 : -1;
    const form = this.formOf(part, sign);
    if (form.matrix.values.every((value) => value === 0) || (row.lower === -Infinity && row.upper === Infinity)) return;
    const refuse = (reason: string): void =>
      this.findings.error("nonconvex-constraint", `Row ${quote(row.name)} ${reason}`, range);
    if (!form.matrix.values.every(Number.isFinite))
      return this.findings.error(
        "bad-number",
        "The quadratic coefficients add up to more than a number can hold.",
        range,
      );
    if (row.lower > -Infinity && row.upper < Infinity)
      return refuse(
        `is quadratic and ${row.lower === row.upper ? "an equation" : "has two ends"}. Only one end of it can be convex.`,
      );
    const norm = (sign > 0 ? row.upper : row.lower) === 0 ? asNormBound(form) : undefined;
    if (norm && !this.isPartlyLinear(row)) return this.addNorm(row, sign, norm);
    const matrix = convexMatrix(form.matrix, `The quadratic part of row ${quote(row.name)}`, range, this.findings);
    if (!matrix) {
      const needed = sign > 0 ? "An upper limit needs a positive" : "A lower limit needs a negative";
      return refuse(
        `cannot be shown to be convex. ${needed} semidefinite quadratic part, or a cone such as x^2 + y^2 - t^2 <= 0 with t >= 0.`,
      );
    }
    if ((this.bytes += QUADRATIC_ROW_BYTES + 4 * this.columns.length) > LIMITS.indexBytes) {
      const message = `With this many columns, the quadratic rows up to here would take more than the limit of ${formatBytes(LIMITS.indexBytes)}.`;
      return this.findings.error("file-too-large", message, range);
    }
    const picks = form.columns.map(({ index }): Combination => [[index, 1]]);
    this.define({ atom: "quad_form", matrix }, picks, [{ row, sign }]);
  }

  private formOf(part: QuadraticPart, sign: number): Form {
    const { indices, matrix } = part.build(sign);
    return { columns: indices.map((index) => this.columns[index]), matrix };
  }

  private isPartlyLinear({ index }: Row): boolean {
    if (!this.hasLinearPart) {
      const { rows, coefficients } = this.program;
      const marks = (this.hasLinearPart = new Uint8Array(rows.length));
      forEachEntry(coefficients.build(rows.length, this.columns.length), (row) => (marks[row] = 1));
    }
    return this.hasLinearPart[index] === 1;
  }

  private addNorm(row: Row, sign: number, { entries, radius }: NormBound): void {
    for (const [column, value] of radius) this.program.coefficients.add(row.index, column, -sign * value);
    // Any other right side would make another shape, so the zero is no limit to move.
    for (const end of ["lower", "upper", "both"] as const) this.program.rowLimits.forget(row.index, end);
    this.norms.push({ row, sign, entries });
  }

  private defineNorms(): void {
    const { norms } = this;
    if (norms.length === 0) return;
    const groupOf = Int32Array.from(norms.flatMap(({ entries }, group) => entries.map(() => group)));
    this.define(
      { atom: "norm2", groups: { groupOf, count: norms.length } },
      norms.flatMap(({ entries }) => entries),
      norms,
    );
  }

  /** Adds sign · (result k of the call) to the row of use k. */
  private define(call: AtomCall, entries: Combination[], uses: { row: Row; sign: number }[]): void {
    const [picks, placing] = [new SparseBuilder(entries.length), new SparseBuilder(uses.length)];
    entries.forEach((entry, i) => entry.forEach(([column, value]) => picks.add(i, column, value)));
    uses.forEach(({ row, sign }, k) => placing.add(row.index, k, sign));
    const parts = [{ variable: 0, scale: 1, map: picks.build(entries.length, this.columns.length) }];
    const argument: Affine = { shape: [entries.length], parts, constant: new Float64Array(entries.length) };
    const variable =
      this.variables.push(definedVariable(call, argument, uses[0].row.range, flatSize(this.variables))) - 1;
    this.parts.push({ variable, scale: 1, map: placing.build(this.program.rows.length, uses.length) });
  }
}

/** Recognises Σ d·x² ≤ c·t² and Σ d·x² ≤ c·y·z, where the bounds keep t, y and z from being negative. */
function asNormBound({ columns, matrix }: Form): NormBound | undefined {
  const entries: Combination[] = [];
  const others: [i: number, j: number, value: number][] = [];
  const isSquared = new Set<number>();
  forEachEntry(matrix, (i, j, value) => {
    if (i === j && value > 0) {
      entries.push([[columns[i].index, Math.sqrt(value)]]);
      isSquared.add(i);
    } else if (i <= j && others.length < 2) others.push([i, j, value]);
  });
  if (entries.length === 0 || others.length !== 1) return undefined;
  const [[i, j, value]] = others;
  const [y, z] = [columns[i], columns[j]];
  if (value > 0 || y.lower < 0 || z.lower < 0 || isSquared.has(i) || isSquared.has(j)) return undefined;
  if (i === j) return { entries, radius: [[y.index, Math.sqrt(-value)]] };
  // Q holds −c/2 on each side, and c·y·z = (c/4)·((y + z)² − (y − z)²).
  const half = Math.sqrt(-value / 2);
  return {
    entries: [
      ...entries,
      [
        [y.index, half],
        [z.index, -half],
      ],
    ],
    radius: [
      [y.index, half],
      [z.index, half],
    ],
  };
}
