import { createPlacedOperator, type Placed } from "../linalg/affine-operator";
import type { Arena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { type SparseMatrix, totalEntryCount } from "../model/matrix";
import { SparseBuilder } from "../model/sparse-matrix";

/** Rows B, made of maps side by side, with a weight for each. */
export interface RowGroup {
  parts: Placed[];
  weights: Float64Array;
  /** Groups whose weights usually change by one common factor may name the same family, and then share a Gram matrix. */
  family?: unknown;
}

/**
 * H = diag(diagonal) + Σ forms + Σ B'·diag(weights)·B, which is positive semidefinite. The diagonal and the weights are
 * resident, and the caller may change them between factorisations. An infinite entry of the diagonal holds its unknown
 * at zero.
 */
export interface SystemMatrix {
  diagonal: Float64Array;
  /** Symmetric blocks on the diagonal, with both triangles stored. */
  forms: Placed[];
  groups: RowGroup[];
}

export function rowCount(groups: readonly RowGroup[]): number {
  return groups.reduce((total, { weights }) => total + weights.length, 0);
}

export function entriesOf(groups: readonly RowGroup[]): number {
  return groups.reduce((total, { parts }) => total + totalEntryCount(parts), 0);
}

/** The groups' rows, one after another, as the columns of a sparse matrix. */
export function transposedRows(groups: readonly RowGroup[], size: number): SparseMatrix {
  const builder = new SparseBuilder(entriesOf(groups));
  let first = 0;
  for (const { parts, weights } of groups) {
    for (const { offset, scale, map } of parts) builder.addBlock(first, offset, map, scale, true);
    first += weights.length;
  }
  return builder.build(size, first);
}

/** A group at work, with its stretch of a vector over all rows. */
export interface LiveRows {
  operator: Operator;
  weights: Float64Array;
  image: Float64Array;
}

export function liveRows({ groups, diagonal }: SystemMatrix, images: Float64Array, arena: Arena): LiveRows[] {
  let end = 0;
  return groups.map(({ parts, weights }) => ({
    operator: createPlacedOperator(parts, weights.length, diagonal.length, arena),
    weights,
    image: images.subarray(end, (end += weights.length)),
  }));
}
