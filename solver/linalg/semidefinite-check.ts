import { entryCount, forEachEntry, type Matrix } from "../model/matrix";
import { SparseBuilder } from "../model/sparse-matrix";
import { withArena } from "./heap";
import { SparseLdl } from "./sparse-ldl/sparse-ldl";

/** The relative error forgiven in each entry: a few roundings in single precision, or eight printed digits. */
const ENTRY_ERROR = 2 ** -22;
/** A diagonal entry this small beside the largest cannot be told from zero. */
const ZERO_DIAGONAL = 4 * Number.EPSILON;

/**
 * Whether a symmetric matrix, with both triangles stored, is positive semidefinite up to rounding. It is scaled to a
 * unit diagonal, so the units of the variables do not matter. Then each diagonal entry is raised by `ENTRY_ERROR` times
 * its row's absolute sum, which by Gershgorin's theorem covers that error in every entry, and the result is factored.
 */
export function isPositiveSemidefinite(matrix: Matrix): boolean {
  const size = matrix.rows;
  const diagonal = new Float64Array(size);
  let largest = 0;
  forEachEntry(matrix, (i, j, value) => {
    if (i === j) diagonal[i] = value;
    largest = Math.max(largest, Math.abs(value));
  });
  if (largest === 0) return true;
  const floor = Math.max(ZERO_DIAGONAL * largest, Number.MIN_VALUE);
  if (!diagonal.every((value) => value >= -floor)) return false;

  const scales = diagonal.map((value) => 1 / Math.sqrt(Math.max(value, floor)));
  const offDiagonalSums = new Float64Array(size);
  forEachEntry(matrix, (i, j, value) => {
    if (i !== j) offDiagonalSums[j] += Math.abs(value * scales[i] * scales[j]);
  });
  if (offDiagonalSums.every((sum) => sum <= 1)) return true;

  const builder = new SparseBuilder(Math.ceil(entryCount(matrix) / 2) + size);
  forEachEntry(matrix, (i, j, value) => {
    if (i < j) builder.add(i, j, value * scales[i] * scales[j]);
  });
  offDiagonalSums.forEach((sum, j) => builder.add(j, j, 1 + ENTRY_ERROR * (1 + sum)));
  const upper = builder.build(size, size);
  const signs = new Int8Array(size).fill(1);
  return withArena((arena) => new SparseLdl(upper, signs, arena).factor(upper.values).regularised === 0);
}
