import { type LinearMap, type Matrix, unscaled } from "../model/matrix";
import { storageOf } from "../model/sparse-matrix";
import type { Placed } from "./affine-operator";
import { addEntries, addWeightedSquares, scaleProducts } from "./generated/passes";
import { address, isResident, withArena } from "./heap";
import { kernels } from "./runtime";

/** out[offset + j] += Σ_i weights_i · (scale · map_ij)², the diagonal of a weighted Gram matrix. */
export function addColumnSquares({ offset, scale, map }: Placed, weights: Float64Array, out: Float64Array): void {
  addSquares(map, scale * scale, false, weights.subarray(0, map.rows), out.subarray(offset, offset + map.cols));
}

/** The squared length of each column. */
export function columnSquares(map: LinearMap, ones: Float64Array = new Float64Array(map.rows).fill(1)): Float64Array {
  const squares = new Float64Array(map.cols);
  addColumnSquares({ offset: 0, scale: 1, map }, ones, squares);
  return squares;
}

/** out[i] += Σ_j weights[offset + j] · (scale · map_ij)² */
export function addRowSquares({ offset, scale, map }: Placed, weights: Float64Array, out: Float64Array): void {
  addSquares(map, scale * scale, true, weights.subarray(offset, offset + map.cols), out.subarray(0, map.rows));
}

function addSquares(map: LinearMap, scale: number, byRow: boolean, weights: Float64Array, out: Float64Array): void {
  if (map.kind !== "kronecker") return addMatrixSquares(map, scale, byRow, weights, out);
  // The squares of a Kronecker product are the product of the factors' squares, so one factor is summed at a time.
  const { left, right } = map;
  const [height, depth, count] = byRow ? [left.rows, left.cols, right.rows] : [left.cols, left.rows, right.cols];
  withArena((arena) => {
    const middle = arena.vector(height * count);
    for (let k = 0; k < count; k++)
      addMatrixSquares(
        left,
        scale,
        byRow,
        weights.subarray(k * depth, (k + 1) * depth),
        middle.subarray(k * height, (k + 1) * height),
      );
    addWeightedSquares(right.rows, right.cols, ...storageOf(right), 1, !byRow, height, middle, out);
  });
}

function addMatrixSquares(
  matrix: Matrix,
  scale: number,
  byRow: boolean,
  weights: Float64Array,
  out: Float64Array,
): void {
  const { factors, map } = unscaled(matrix);
  if (factors) {
    return withArena((arena) => {
      const [squares, sums] = [arena.vector(map.rows), arena.vector(map.rows)];
      scaleProducts(1, factors, factors, squares);
      if (!byRow) scaleProducts(1, squares, weights, squares);
      addMatrixSquares(map, scale, byRow, byRow ? weights : squares, byRow ? sums : out);
      if (!byRow) return;
      scaleProducts(1, squares, sums, sums);
      addEntries(1, sums, out);
    });
  }
  if (map.kind !== "dense" || !isResident(map.values) || !isResident(byRow ? out : weights))
    return addWeightedSquares(map.rows, map.cols, ...storageOf(map), scale, byRow, 1, weights, out);
  for (let j = 0, at = address(map.values); j < map.cols; j++, at += 8 * map.rows) {
    if (byRow) kernels().addProducts(map.rows, scale * weights[j], at, at, address(out));
    else out[j] += scale * kernels().weightedSquares(map.rows, at, address(weights));
  }
}
