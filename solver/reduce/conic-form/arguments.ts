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

/**
 * Adds the equation "entry i of the argument = …", whose right side the caller fills with `linkTo`. Whatever that side
 * costs, its slope in the entry is minus this row's dual.
 */
export function addLink(builder: ProgramBuilder, { transposed, constant }: ArgumentRows, i: number): number {
  const { columnStart, rowIndex, values } = transposed;
  const row = builder.addRow(-constant[i], -constant[i]);
  for (let at = columnStart[i]; at < columnStart[i + 1]; at++) builder.matrix.add(row, rowIndex[at], values[at]);
  return row;
}

/** Puts a new variable on the right side of a link, with this sign. */
export function linkTo(builder: ProgramBuilder, link: number, sign: 1 | -1, cost: number, lower = -Infinity): number {
  const variable = builder.addVariable(cost, lower);
  builder.matrix.add(link, variable, -sign);
  return variable;
}
