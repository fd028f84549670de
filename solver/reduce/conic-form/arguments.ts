import type { SparseMatrix } from "../../model/matrix";
import { type Affine, flatSize, type Problem } from "../../model/problem";
import { SparseBuilder, transposeSparse } from "../../model/sparse-matrix";
import { addParts, type ProgramBuilder } from "../program";

/** An argument Bx + b by rows: column i of `transposed` is row i of B. */
export interface ArgumentRows {
  transposed: SparseMatrix;
  constant: Float64Array;
}

export function rowsOf({ parts, constant }: Affine, problem: Problem): ArgumentRows {
  const builder = new SparseBuilder();
  addParts(builder, 0, parts, problem);
  return { transposed: transposeSparse(builder.build(constant.length, flatSize(problem.variables))), constant };
}

export function lengthOfRow({ transposed: { columnStart } }: ArgumentRows, i: number): number {
  return columnStart[i + 1] - columnStart[i];
}

/** Adds a variable, and the equation that makes it equal to entry i of the argument. */
export function variableFor(builder: ProgramBuilder, { transposed, constant }: ArgumentRows, i: number): number {
  const { columnStart, rowIndex, values } = transposed;
  const [row, variable] = [builder.addRow(-constant[i], -constant[i]), builder.addVariable(0)];
  for (let at = columnStart[i]; at < columnStart[i + 1]; at++) builder.matrix.add(row, rowIndex[at], values[at]);
  builder.matrix.add(row, variable, -1);
  return variable;
}
