import { forEachEntry, type LinearMap } from "../model/matrix";
import type { Placed } from "./affine-operator";
import { address, isResident, withArena } from "./heap";
import { kernels } from "./runtime";

/** out[offset + j] += Σ_i weights_i · (scale · map_ij)², the diagonal of a weighted Gram matrix. */
export function addColumnSquares({ offset, scale, map }: Placed, weights: Float64Array, out: Float64Array): void {
  const square = scale * scale;
  if (map.kind === "kronecker") {
    const { left, right } = map;
    // The squares of a Kronecker product are the product of the factors' squares, so one factor is summed at a time.
    const middle = new Float64Array(left.cols * right.cols);
    for (let k = 0; k < right.cols; k++)
      addColumnSquares({ offset: k * left.cols, scale, map: left }, weights.subarray(k * left.rows), middle);
    forEachEntry(right, (from, to, value) => {
      for (let j = 0; j < left.cols; j++)
        out[offset + j + from * left.cols] += value * value * middle[j + to * left.cols];
    });
  } else if (map.kind === "dense" && map.scaling) {
    const { factors, map: stored } = map.scaling;
    const scaled = factors.map((factor, i) => factor * factor * weights[i]);
    withArena((arena) => addColumnSquares({ offset, scale, map: stored }, arena.copy(scaled), out));
  } else if (map.kind === "dense" && isResident(map.values) && isResident(weights)) {
    for (let j = 0, at = address(map.values); j < map.cols; j++, at += 8 * map.rows)
      out[offset + j] += square * kernels().weightedSquares(map.rows, at, address(weights));
  } else {
    forEachEntry(map, (i, j, value) => (out[offset + j] += square * weights[i] * value * value));
  }
}

/** The squared length of each column. */
export function columnSquares(map: LinearMap, ones: Float64Array = new Float64Array(map.rows).fill(1)): Float64Array {
  const squares = new Float64Array(map.cols);
  addColumnSquares({ offset: 0, scale: 1, map }, ones, squares);
  return squares;
}

/** out[i] += Σ_j weights[offset + j] · (scale · map_ij)² */
export function addRowSquares({ offset, scale, map }: Placed, weights: Float64Array, out: Float64Array): void {
  const square = scale * scale;
  if (map.kind === "kronecker") {
    const { left, right } = map;
    const middle = new Float64Array(left.cols * right.cols);
    forEachEntry(right, (from, to, value) => {
      for (let j = 0; j < left.cols; j++)
        middle[j + to * left.cols] += value * value * weights[offset + j + from * left.cols];
    });
    for (let k = 0; k < right.cols; k++)
      addRowSquares({ offset: k * left.cols, scale, map: left }, middle, out.subarray(k * left.rows));
  } else if (map.kind === "dense" && map.scaling) {
    const { factors, map: stored } = map.scaling;
    withArena((arena) => {
      const sums = arena.vector(map.rows);
      addRowSquares({ offset, scale, map: stored }, weights, sums);
      for (let i = 0; i < sums.length; i++) out[i] += factors[i] * factors[i] * sums[i];
    });
  } else if (map.kind === "dense" && isResident(map.values) && isResident(out)) {
    for (let j = 0, at = address(map.values); j < map.cols; j++, at += 8 * map.rows)
      kernels().addProducts(map.rows, square * weights[offset + j], at, at, address(out));
  } else {
    forEachEntry(map, (i, j, value) => (out[i] += square * weights[offset + j] * value * value));
  }
}
