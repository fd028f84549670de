import { type Columns, type Combination, type ConeForm, ONE } from "../../atoms/cone-form";
import { type Cone, isSameCone } from "../../model/cone";
import { type Affine, type Shape, sizeOf } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { AffineSum } from "./affine-sum";
import type { Units } from "./units";

/** lower ≤ value ≤ upper, or with a cone, value in a row of such cones. */
export interface Requirement {
  value: Affine;
  lower: number[];
  upper: number[];
  cone?: Cone;
}

/** Rows as combinations of columns: a matrix for each argument, and a last one for the new variable. */
class RecordedRows {
  readonly constant: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly matrices: SparseBuilder[];

  constructor(
    private readonly starts: number[],
    readonly cone?: Cone,
  ) {
    this.matrices = starts.map(() => new SparseBuilder());
  }

  add(combination: Combination, lower = 0, upper = Infinity): void {
    const { starts, matrices } = this;
    const row = this.constant.push(0) - 1;
    this.lower.push(lower);
    this.upper.push(upper);
    for (const [column, coefficient] of combination) {
      if (coefficient === 0) continue;
      let k = starts.length - 1;
      while (k > 0 && column < starts[k]) k--;
      if (column === ONE) this.constant[row] += coefficient;
      else matrices[k].add(row, column - starts[k], coefficient);
    }
  }
}

/**
 * Records the cone forms of one call's results as whole matrices, which are only then multiplied into the arguments'
 * maps. All the new columns are the entries of one variable.
 */
export class FormRecorder implements ConeForm {
  readonly columns: Columns[];
  /** The bounds of the new variable. */
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** Since it was last emptied: the combinations whose squares belong to the result. */
  readonly squared: Combination[] = [];
  /** The result that is being written. */
  result = 0;
  /** The indices into `units` that a cone form has asked about. */
  readonly asked = new Set<number>();
  /** The first column of each argument, and then of the new variable. */
  private readonly starts = [0];
  private readonly firstNew: number;
  private readonly groups: RecordedRows[] = [];
  private readonly results: RecordedRows;

  constructor(
    private readonly inputs: Affine[],
    private readonly newVariable: number,
    private readonly units: Units = [],
  ) {
    this.columns = inputs.map(({ shape: [rows = 1, cols = 1] }, k) => {
      const first = this.starts[k];
      this.starts.push(first + rows * cols);
      return { rows, cols, entries: new Int32Array(rows * cols).map((_, i) => first + i) };
    });
    this.firstNew = this.starts[inputs.length];
    this.results = new RecordedRows(this.starts);
  }

  variable(lower = -Infinity, upper = Infinity): number {
    this.lower.push(lower);
    return this.firstNew + this.upper.push(upper) - 1;
  }

  bound(combination: Combination, lower: number, upper: number): void {
    const unknown = combination.filter(([column]) => this.constantAt(column) === undefined);
    const [[column, coefficient] = [ONE, 0]] = unknown;
    if (unknown.length !== 1 || column < this.firstNew) return this.rowsFor(undefined).add(combination, lower, upper);
    // A row with one new variable and no other is a bound of that variable.
    const known = combination.reduce((total, [other, factor]) => total + factor * (this.constantAt(other) ?? 0), 0);
    const ends = [(lower - known) / coefficient, (upper - known) / coefficient];
    const j = column - this.firstNew;
    this.lower[j] = Math.max(this.lower[j], Math.min(...ends));
    this.upper[j] = Math.min(this.upper[j], Math.max(...ends));
  }

  inCone(cone: Cone, entries: Combination[]): void {
    const rows = this.rowsFor(cone);
    for (const entry of entries) rows.add(entry);
  }

  squares(combinations: Combination[]): Combination {
    for (const combination of combinations) this.squared.push(combination);
    return [];
  }

  expectedSize(column?: number): number {
    const k = column === undefined ? this.inputs.length : this.inputAt(column);
    this.asked.add(k);
    return this.units[k]?.[column === undefined ? this.result : column - this.starts[k]] ?? 1;
  }

  /** What stands for the results, and what that needs. */
  finish(results: Combination[], shape: Shape): { value: Affine; requirements: Requirement[] } {
    for (const result of results) this.results.add(result);
    const requirements = this.groups.map((rows) => {
      const { lower, upper, cone } = rows;
      return { value: this.multiplyOut(rows, [lower.length]), lower, upper, cone };
    });
    return { value: this.multiplyOut(this.results, shape), requirements };
  }

  private inputAt(column: number): number {
    return this.starts.findLastIndex((start) => start <= column);
  }

  private constantAt(column: number): number | undefined {
    if (column === ONE) return 1;
    const k = this.inputAt(column);
    const input = this.inputs.at(k);
    return input?.parts.length === 0 ? input.constant[column - this.starts[k]] : undefined;
  }

  private rowsFor(cone: Cone | undefined): RecordedRows {
    const known = this.groups.findLast((rows) => isSameCone(rows.cone, cone));
    return known ?? this.groups[this.groups.push(new RecordedRows(this.starts, cone)) - 1];
  }

  private multiplyOut({ matrices, constant }: RecordedRows, shape: Shape): Affine {
    const [sum, rows] = [new AffineSum(shape, Float64Array.from(constant)), sizeOf(shape)];
    this.inputs.forEach((input, k) => sum.addImage(1, matrices[k].build(rows, sizeOf(input.shape)), input));
    const map = matrices[this.inputs.length].build(rows, this.lower.length);
    return sum.addPart({ variable: this.newVariable, scale: 1, map }).total();
  }
}
