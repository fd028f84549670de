// A packed symmetric matrix holds its upper triangle column by column. Every list of indices rises.
import { bytesOf, indexAt } from "./support/lanes";

function packedColumn(triangle: usize, j: i32): usize {
  return triangle + bytesOf((j * (j + 1)) >> 1);
}

/** triangle[i, j] = units[i] · units[j] · block[i, j − first], for first ≤ j < last. The block has `height` rows. */
export function appendPackedColumns(
  first: i32,
  last: i32,
  block: usize,
  height: i32,
  units: usize,
  triangle: usize,
): void {
  for (let j = first; j < last; j++, block += bytesOf(height)) {
    const column = packedColumn(triangle, j);
    const unit = load<f64>(units + bytesOf(j));
    for (let at: usize = 0; at <= bytesOf(j); at += 8) {
      store<f64>(column + at, unit * load<f64>(units + at) * load<f64>(block + at));
    }
  }
}

function gather(count: i32, indices: usize, source: usize, out: usize): void {
  for (let i = 0; i < count; i++) store<f64>(out + bytesOf(i), load<f64>(source + bytesOf(indexAt(indices, i))));
}

/** triangle = triangle[indices, indices], in place. */
export function compactPacked(count: i32, indices: usize, triangle: usize): void {
  for (let j = 0; j < count; j++) {
    gather(j + 1, indices, packedColumn(triangle, indexAt(indices, j)), packedColumn(triangle, j));
  }
}

/** out = triangle[indices, indices], as a whole square matrix. */
export function unpackSubmatrix(count: i32, indices: usize, triangle: usize, out: usize): void {
  for (let j = 0; j < count; j++) {
    const column = out + bytesOf(j * count);
    gather(j + 1, indices, packedColumn(triangle, indexAt(indices, j)), column);
    for (let i = 0; i < j; i++) store<f64>(out + bytesOf(j + i * count), load<f64>(column + bytesOf(i)));
  }
}

/** The lower triangle of out = source[indices, indices], for a square source of this order. */
export function gatherLower(count: i32, indices: usize, source: usize, order: i32, out: usize): void {
  for (let j = 0; j < count; j++) {
    const column = source + bytesOf(indexAt(indices, j) * order);
    gather(count - j, indices + (usize(j) << 2), column, out + bytesOf(j * count + j));
  }
}
