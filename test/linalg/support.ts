import { Matrix } from "ml-matrix";
import { afterEach, expect } from "vitest";
import { Arena } from "../../solver/linalg/heap";
import { dense, type DenseMatrix } from "../../solver/model/matrix";

/** An arena that is emptied after each test. */
export function testArena() {
  const arena = new Arena();
  afterEach(() => arena.dispose());
  return arena;
}

/** Seeded numbers in (−1, 1). */
export function seeded(seed: number) {
  let state = 1 + seed * 7919;
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

export function randomMatrix(rows: number, cols: number, random: () => number) {
  return Matrix.rand(rows, cols, { random });
}

export function entriesOf(matrix: Matrix) {
  return matrix.transpose().to1DArray();
}

export function resident(matrix: Matrix, arena: Arena): DenseMatrix {
  return dense(matrix.rows, matrix.columns, arena.copy(entriesOf(matrix)));
}

export function matrixOf(rows: number, cols: number, values: ArrayLike<number>) {
  return Matrix.from1DArray(cols, rows, Array.from(values)).transpose();
}

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number> | Matrix, tolerance = 1e-12) {
  const wanted = expected instanceof Matrix ? entriesOf(expected) : Array.from(expected);
  expect(actual.length).toBe(wanted.length);
  const error = wanted.reduce((worst, value, i) => Math.max(worst, Math.abs(actual[i] - value)), 0);
  expect(error).toBeLessThanOrEqual(tolerance);
}
