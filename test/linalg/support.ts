import { Matrix, QrDecomposition } from "ml-matrix";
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

export function orthonormal(rows: number, cols: number, random: () => number) {
  return new QrDecomposition(randomMatrix(rows, cols, random)).orthogonalMatrix;
}

/** left · diag(values) · right' */
export function compose(left: Matrix, values: number[], right: Matrix) {
  return left.clone().mulRowVector(values).mmul(right.transpose());
}

export function withEigenvalues(values: number[], random: () => number) {
  const vectors = orthonormal(values.length, values.length, random);
  const matrix = compose(vectors, values, vectors);
  return matrix.add(matrix.transpose()).div(2);
}

export function list(length: number, entry: (i: number) => number) {
  return Array.from({ length }, (_, i) => entry(i));
}

/** The same columns after each pair of neighbouring rows is rotated by up to `angle`. */
export function turned(vectors: Matrix, angle: number, random: () => number) {
  const rows = vectors.to2DArray();
  for (let i = 1; i < rows.length; i++) {
    const [upper, lower, turn] = [rows[i - 1], rows[i], angle * random()];
    rows[i - 1] = upper.map((entry, j) => Math.cos(turn) * entry + Math.sin(turn) * lower[j]);
    rows[i] = lower.map((entry, j) => Math.cos(turn) * entry - Math.sin(turn) * upper[j]);
  }
  return new Matrix(rows);
}
