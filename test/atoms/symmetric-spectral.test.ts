import { inverse, Matrix } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { SymmetricEigen } from "../../solver/linalg/symmetric-eigen";
import type { ConvexFunction } from "../../solver/atoms/convex-function";
import { symmetricSpectral } from "../../solver/atoms/joint/symmetric-spectral";
import {
  compose,
  entriesOf,
  expectClose,
  list,
  matrixOf,
  orthonormal,
  randomMatrix,
  seeded,
  testArena,
  turned,
} from "../linalg/support";

const arena = testArena();
const random = seeded(6);
const CONE = { logDetWeight: 0, nuclearWeight: 0, isInCone: true };
afterEach(() => vi.restoreAllMocks());

/** The prox with step 0.5, at the matrix plus a skew part that it must ignore. */
function proxAt(fn: ConvexFunction, matrix: Matrix) {
  const noise = randomMatrix(matrix.rows, matrix.rows, random);
  const out = arena.vector(fn.size).fill(NaN);
  fn.prox(arena.copy(entriesOf(Matrix.sub(noise, noise.transpose()).add(matrix))), 0.5, out);
  const result = matrixOf(matrix.rows, matrix.rows, out);
  expect(result.isSymmetric()).toBe(true);
  return result;
}

function expectMaps(fn: ConvexFunction, vectors: Matrix, values: number[], map: (value: number) => number) {
  const result = proxAt(fn, compose(vectors, values, vectors));
  expectClose(entriesOf(result), compose(vectors, values.map(map), vectors), 2e-12 * Math.hypot(...values));
}

describe.each([1, 2, 9, 50])("symmetricSpectral at order %i", (n) => {
  const vectors = orthonormal(n, n, random);

  it.each([
    [0, false, (value: number) => value],
    [0, true, (value: number) => Math.max(value, 0)],
    [0.6, true, (value: number) => Math.max(value - 0.3, 0)],
    [0.6, false, (value: number) => Math.sign(value) * Math.max(Math.abs(value) - 0.3, 0)],
  ])("maps eigenvalues for a nuclear weight of %d and psd = %s", (nuclearWeight, psd, map) => {
    const fn = symmetricSpectral(n, { logDetWeight: 0, nuclearWeight, isInCone: psd }, arena);
    for (const centre of [0, 0.9, 2, -0.9, -2, 0.5])
      expectMaps(
        fn,
        vectors,
        list(n, () => centre + random()),
        map,
      );
  });

  it("meets the optimality condition of −log det, and knows its value", () => {
    const fn = symmetricSpectral(n, { logDetWeight: 3, nuclearWeight: 0.6, isInCone: false }, arena);
    const point = compose(
      vectors,
      list(n, () => 5 * random()),
      vectors,
    );
    const result = proxAt(fn, point);
    const gradient = inverse(result).mul(-3).add(Matrix.eye(n).mul(0.6));
    expectClose(entriesOf(gradient.mul(0.5).add(result)), point);

    const values = list(n, (i) => 0.5 + i);
    const valueAt = (spectrum: number[]) => fn.value(arena.copy(entriesOf(compose(vectors, spectrum, vectors))));
    expect(valueAt(values)).toBeCloseTo(
      values.reduce((sum, value) => sum + 0.6 * value - 3 * Math.log(value), 0),
      9,
    );
    expect(valueAt(values.with(0, -0.1))).toBe(Infinity);
  });
});

describe("symmetricSpectral", () => {
  it.each([1, -1])("follows a side of sign %i and low rank without full decompositions", (side) => {
    let vectors = orthonormal(160, 160, random);
    const cone = symmetricSpectral(160, CONE, arena);
    const values = list(160, (i) => side * (i < 3 ? 8 - i : -Math.abs(random())));
    const begin = vi.spyOn(SymmetricEigen.prototype, "begin");
    for (let step = 0; step < 5; step++, vectors = turned(vectors, 1e-3, random)) {
      expectMaps(cone, vectors, values, (value) => Math.max(value, 0));
    }
    expect(begin.mock.calls.filter(([, order = 160]) => order === 160)).toHaveLength(1);
  });

  it.each([1e-8, 5, -1e4])("projects rightly when an eigenvalue that the warm start cannot see becomes %d", (value) => {
    const vectors = orthonormal(64, 64, random);
    const cone = symmetricSpectral(64, CONE, arena);
    const values = list(64, (i) => (i < 2 ? 9 : -i / 64));
    for (const spectrum of [values, values, values.with(63, value)])
      expectMaps(cone, vectors, spectrum, (x) => Math.max(x, 0));
  });

  it("keeps −log det's prox positive far outside the cone", () => {
    const fn = symmetricSpectral(1, { logDetWeight: 2, nuclearWeight: 0, isInCone: false }, arena);
    expect(proxAt(fn, new Matrix([[-1e12]])).get(0, 0) * 1e12).toBeCloseTo(1, 12);
  });

  it.each([
    [{ logDetWeight: 0, nuclearWeight: 2, isInCone: false }, 8, 0.5],
    [{ logDetWeight: 0, nuclearWeight: 2, isInCone: true }, 6, 1],
    [{ logDetWeight: 5, nuclearWeight: 2, isInCone: false }, 6, 1],
    [CONE, 0, 1],
  ])("gives the slope far out for %o", (weights, slope, offDomain) => {
    const found = symmetricSpectral(2, weights, arena).recession(arena.copy([3, 0.5, -0.5, -1]));
    expectClose([found.slope, found.offDomain], [slope, offDomain]);
  });
});
