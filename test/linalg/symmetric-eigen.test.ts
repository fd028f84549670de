import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { SymmetricEigen } from "../../solver/linalg/symmetric-eigen";
import { entriesOf, expectClose, list, matrixOf, randomMatrix, seeded, testArena, withEigenvalues } from "./support";

const arena = testArena();
const random = seeded(3);

function tridiagonal(size: number, diagonal: (i: number) => number, beside: (i: number) => number) {
  const matrix = Matrix.diag(list(size, diagonal));
  for (let i = 0; i + 1 < size; i++) matrix.set(i + 1, i, beside(i)).set(i, i + 1, matrix.get(i + 1, i));
  return matrix;
}

function expectDecomposes(a: Matrix) {
  const size = a.rows;
  const tolerance = 2e-14 * Math.sqrt(size) * Matrix.abs(a).max();
  const expected = new EigenvalueDecomposition(a, { assumeSymmetric: true }).realEigenvalues;
  const norm = Math.max(...expected.map(Math.abs));
  const eigen = new SymmetricEigen(size, arena);
  eigen.eigenvaluesOnly(Float64Array.from(entriesOf(a)));
  expectClose(eigen.eigenvalues, expected, 2e-14 * norm);
  eigen.decompose(arena.copy(entriesOf(a)));
  expectClose(eigen.eigenvalues, expected, 2e-14 * norm);
  const v = matrixOf(size, size, eigen.eigenvectors.values);
  expectClose(entriesOf(v.transpose().mmul(v)), Matrix.eye(size), 2e-14);
  expectClose(entriesOf(a.mmul(v)), v.mulRowVector([...eigen.eigenvalues]), tolerance);
}

describe("SymmetricEigen", () => {
  it.each([1, 2, 3, 4, 7, 24, 25, 51, 130])("matches ml-matrix at size %i", (size) => {
    const half = randomMatrix(size, size, random);
    expectDecomposes(half.add(half.transpose()));
  });

  it.each([
    ["zero", Matrix.zeros(40, 40)],
    ["the identity", Matrix.eye(40)],
    ["all ones", Matrix.ones(61, 61)],
    [
      "the second difference",
      tridiagonal(
        100,
        () => 2,
        () => -1,
      ),
    ],
    [
      "a zero diagonal",
      tridiagonal(
        65,
        () => 0,
        () => 1,
      ),
    ],
    [
      "Wilkinson's matrix",
      tridiagonal(
        101,
        (i) => Math.abs(i - 50),
        () => 1,
      ),
    ],
    [
      "glued Wilkinson matrices",
      tridiagonal(
        105,
        (i) => Math.abs((i % 21) - 10),
        (i) => (i % 21 === 20 ? 1e-9 : 1),
      ),
    ],
    [
      "graded entries",
      tridiagonal(
        80,
        (i) => 10 ** -i,
        (i) => 10 ** (-i - 0.5),
      ),
    ],
    [
      "entries graded upwards",
      tridiagonal(
        80,
        (i) => 10 ** (i - 80),
        (i) => 10 ** (i - 79.7),
      ),
    ],
    [
      "repeated eigenvalues",
      withEigenvalues(
        list(90, (i) => (i % 3) - 1),
        random,
      ),
    ],
    [
      "tight clusters",
      withEigenvalues(
        list(90, (i) => (i % 2) + 1e-14 * i),
        random,
      ),
    ],
    [
      "a geometric spectrum",
      withEigenvalues(
        list(90, (i) => (-0.6) ** i),
        random,
      ),
    ],
  ])("keeps its vectors orthogonal on %s", (_, a) => expectDecomposes(a));

  it.each([1e-300, 1e300])("works at a scale of %d", (scale) => {
    const eigen = new SymmetricEigen(3, arena);
    eigen.decompose(Float64Array.from([2, 1, 1, 1, 2, 1, 1, 1, 2], (entry) => entry * scale));
    expectClose(eigen.eigenvalues, [scale, scale, 4 * scale], 1e-14 * scale);
  });

  it("gives NaN for a matrix that is not finite, and recovers", () => {
    const eigen = new SymmetricEigen(30, arena);
    eigen.decompose(new Float64Array(900).fill(1).fill(Infinity, 5, 6));
    expect(eigen.eigenvalues.every(Number.isNaN)).toBe(true);
    eigen.decompose(new Float64Array(900).fill(1));
    expect(eigen.eigenvalues[29]).toBeCloseTo(30, 12);
  });
});
