import { constantHessian, type ConstantHessian } from "../../../atoms/terms";
import { createPartsOperator } from "../../../linalg/affine-operator";
import type { Arena } from "../../../linalg/heap";
import type { Operator } from "../../../linalg/operator";
import { forEachEntry, type Matrix, type SparseMatrix, totalEntryCount } from "../../../model/matrix";
import { flatSize, type AffinePart, type Variable } from "../../../model/problem";
import { SparseBuilder } from "../../../model/sparse-matrix";
import type { Splitting } from "../splitting";

/** A matrix with this share of its entries is handled faster as a dense one. */
export const DENSE_SHARE = 0.2;

/** B'WB, for a diagonal W. */
export interface WeightedRows {
  parts: AffinePart[];
  operator: Operator;
  /** Live: they may change between factorisations, but only all by one factor, and never if `fixed`. */
  weights: Float64Array;
  fixed: boolean;
}

/** The x-step's matrix H = Σ B'WB + Σ scale · P, which is positive definite. The fixed summands are the objective's Hessian. */
export interface NormalEquations {
  size: number;
  variables: Variable[];
  /** Rows whose B is a multiple of one variable's identity. */
  diagonalRows: WeightedRows[];
  mixingRows: WeightedRows[];
  forms: { offset: number; scale: number; matrix: Matrix }[];
}

export interface NormalSolver {
  readonly description: string;
  /** Roughly, of one solve with the products that go with it. */
  readonly flops: number;
  /** The objective's Hessian, if the solver has formed it and a product with it is cheaper than with the data. */
  readonly fixedHessian?: Operator;
  /** For the weights as they now are. False if the run was stopped meanwhile. */
  factor(): boolean;
  solve(rhs: Float64Array): void;
}

export function normalEquations({ model, quadratics, blocks }: Splitting, arena: Arena): NormalEquations {
  const { variables } = model.problem;
  const rows = blocks.map(({ parts, operator, penalty }): WeightedRows => ({
    parts,
    operator,
    weights: penalty,
    fixed: false,
  }));
  const forms: NormalEquations["forms"] = [];
  for (const { terms, argument } of quadratics) {
    const hessian = constantHessian(terms[0]) as ConstantHessian;
    const { parts, constant } = argument;
    if (hessian.matrix.kind !== "identity") {
      forms.push({
        offset: variables[parts[0].variable].offset,
        scale: hessian.scale * parts[0].scale ** 2,
        matrix: hessian.matrix,
      });
    } else {
      const operator = createPartsOperator(parts, constant.length, variables, arena);
      rows.push({ parts, operator, weights: arena.vector(constant.length).fill(hessian.scale), fixed: true });
    }
  }
  const isDiagonal = ({ parts }: WeightedRows): boolean => parts.length === 1 && parts[0].map.kind === "identity";
  const mixingRows = rows.filter((group) => !isDiagonal(group));
  return { size: flatSize(variables), variables, diagonalRows: rows.filter(isDiagonal), mixingRows, forms };
}

export function entriesOf({ parts }: WeightedRows): number {
  return totalEntryCount(parts);
}

export function forEachRowEntry(
  { parts }: WeightedRows,
  variables: Variable[],
  visit: (row: number, column: number, value: number) => void,
): void {
  for (const { variable, scale, map } of parts) {
    const { offset } = variables[variable];
    forEachEntry(map, (i, j, value) => visit(i, offset + j, scale * value));
  }
}

/** out = the sum of some diagonal rows' B'WB. */
export function sumDiagonal(rows: WeightedRows[], variables: Variable[], out: Float64Array): void {
  out.fill(0);
  for (const { parts, weights } of rows) {
    const { offset } = variables[parts[0].variable];
    const square = parts[0].scale ** 2;
    for (let i = 0; i < weights.length; i++) out[offset + i] += square * weights[i];
  }
}

/** The groups' rows, one after another, as the columns of a sparse matrix. */
export function stackTransposed(groups: WeightedRows[], { variables, size }: NormalEquations): SparseMatrix {
  const builder = new SparseBuilder(groups.reduce((total, group) => total + entriesOf(group), 0));
  let first = 0;
  for (const group of groups) {
    forEachRowEntry(group, variables, (i, j, value) => builder.add(j, first + i, value));
    first += group.weights.length;
  }
  return builder.build(size, first);
}

export function rowCount(groups: WeightedRows[]): number {
  return groups.reduce((total, { weights }) => total + weights.length, 0);
}
