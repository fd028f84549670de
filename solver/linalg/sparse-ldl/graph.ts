import type { SparseMatrix } from "../../model/matrix";

/** The off-diagonal pattern of a symmetric matrix: node j's neighbours are `neighbours[start[j] .. start[j + 1])`. */
export interface Graph {
  size: number;
  start: Int32Array;
  neighbours: Int32Array;
}

export function graphOf({ cols: size, columnStart, rowIndex }: SparseMatrix): Graph {
  const start = new Int32Array(size + 1);
  for (let j = 0; j < size; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const i = rowIndex[at];
      if (i > j) throw new Error("A symmetric matrix must be given by its upper triangle.");
      if (i === j) continue;
      start[i + 1]++;
      start[j + 1]++;
    }
  }
  for (let j = 0; j < size; j++) start[j + 1] += start[j];

  const neighbours = new Int32Array(start[size]);
  const next = start.slice();
  for (let j = 0; j < size; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const i = rowIndex[at];
      if (i === j) continue;
      neighbours[next[i]++] = j;
      neighbours[next[j]++] = i;
    }
  }
  return { size, start, neighbours };
}

export function invertPermutation(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}
