import { atomOf } from "../../atoms/atoms";
import { type Combination, type ConeForm, ONE } from "../../atoms/cone-form";
import { writeConeForms } from "../../atoms/results";
import type { Cone } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import type { Problem, Term } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { ProgramBuilder } from "../program";
import { type ArgumentRows, lengthOfRow, rowsOf } from "./arguments";

/** An equation in which x[variable] is exactly `value` once the `others`, which are new variables, are all zero. */
export interface Kink {
  others: number[];
  variable: number;
  value: number;
}

/** The term's slope in its argument is `costs` − `uses` · (the duals of the program's rows from `firstRow` on). */
export interface WrittenTerm {
  firstRow: number;
  uses: SparseMatrix;
  costs: Float64Array;
  kinks: Kink[];
}

/** Adds a term to a program, by its atom's cone form. */
export function addTerm(builder: ProgramBuilder, term: Term, problem: Problem): WrittenTerm {
  const { function: call, argument, weight, weights } = term;
  const writer = new TermWriter(builder, rowsOf(argument, problem));
  const [rows = 1, cols = 1] = argument.shape;
  const columns = { rows, cols, entries: new Int32Array(rows * cols).map((_, i) => i) };
  const sign = atomOf(call).curvature(call) === "convex" ? 1 : -1;
  writeConeForms(writer, call, [columns], (result, write) =>
    writer.pay(sign * weight * (weights?.[result] ?? 1), write),
  );
  return writer.finish();
}

/** The columns below the argument's size are its entries. The program's variable j is column size + j. */
class TermWriter implements ConeForm {
  private readonly size: number;
  private readonly firstRow: number;
  private readonly uses = new SparseBuilder();
  private readonly costs: Float64Array;
  private readonly kinks: Kink[] = [];
  private weight = 0;

  constructor(
    private readonly builder: ProgramBuilder,
    private readonly argument: ArgumentRows,
  ) {
    this.size = argument.constant.length;
    this.firstRow = builder.rowCount;
    this.costs = new Float64Array(this.size);
  }

  /** Adds weight · (what `write` returns) to the objective. */
  pay(weight: number, write: () => Combination): void {
    const { builder } = this;
    this.weight = weight;
    const result = write();
    builder.constant += weight * this.expand(result, (j, value) => (builder.linear[j] += weight * value));
    for (const [column, coefficient] of result) if (this.isEntry(column)) this.costs[column] += weight * coefficient;
  }

  finish(): WrittenTerm {
    const { firstRow, costs, kinks } = this;
    return { firstRow, uses: this.uses.build(this.size, this.builder.rowCount - firstRow), costs, kinks };
  }

  variable(lower?: number, upper?: number): number {
    return this.size + this.builder.addVariable(0, lower, upper);
  }

  bound(combination: Combination, lower: number, upper: number): void {
    const { builder } = this;
    const row = builder.rowCount;
    const constant = this.expand(combination, (j, value) => builder.matrix.add(row, j, value));
    builder.addRow(lower - constant, upper - constant);
    for (const [column, coefficient] of combination)
      if (this.isEntry(column)) this.uses.add(column, row - this.firstRow, coefficient);
    if (lower === upper) this.noteKink(combination, lower - constant);
  }

  inCone(cone: Cone, entries: Combination[]): void {
    this.builder.beginCone(cone);
    for (const entry of entries) this.bound(entry, 0, Infinity);
  }

  squares(combinations: Combination[]): Combination {
    for (const combination of combinations) {
      let [[column, coefficient]] = combination;
      if (combination.length > 1 || column < this.size) {
        [column, coefficient] = [this.variable(), 1];
        this.bound([...combination, [column, -1]], 0, 0);
      }
      this.builder.hessian.add(column - this.size, column - this.size, 2 * this.weight * coefficient ** 2);
    }
    return [];
  }

  private isEntry(column: number): boolean {
    return column !== ONE && column < this.size;
  }

  /** Visits the combination's coefficients on the program's variables, and returns its constant. */
  private expand(combination: Combination, visit: (variable: number, value: number) => void): number {
    const { columnStart, rowIndex, values } = this.argument.transposed;
    let constant = 0;
    for (const [column, coefficient] of combination) {
      if (column === ONE) {
        constant += coefficient;
      } else if (column >= this.size) {
        visit(column - this.size, coefficient);
      } else {
        constant += coefficient * this.argument.constant[column];
        for (let at = columnStart[column]; at < columnStart[column + 1]; at++)
          visit(rowIndex[at], coefficient * values[at]);
      }
    }
    return constant;
  }

  private noteKink([[entry, coefficient], ...rest]: Combination, rightSide: number): void {
    if (!this.isEntry(entry) || lengthOfRow(this.argument, entry) !== 1) return;
    const others = rest.map(([column]) => column - this.size);
    if (others.some((variable) => variable < 0)) return;
    const { columnStart, rowIndex, values } = this.argument.transposed;
    const at = columnStart[entry];
    this.kinks.push({ others, variable: rowIndex[at], value: rightSide / (coefficient * values[at]) + 0 });
  }
}
