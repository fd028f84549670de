import type { Matrix } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { SymmetricEigen } from "../../solver/linalg/symmetric-eigen";
import { distance } from "../../solver/linalg/vector";
import type { ConvexFunction } from "../../solver/atoms/convex-function";
import { singularValueSum } from "../../solver/atoms/functions/nuclear-norm";
import { compose, entriesOf, expectClose, list, orthonormal, seeded, testArena, turned } from "../linalg/support";

const arena = testArena();
const random = seeded(5);
afterEach(() => vi.restoreAllMocks());

/** Checks the prox and the value on a matrix whose decomposition is known. */
function expectShrinks(norm: ConvexFunction, left: Matrix, values: number[], right: Matrix, threshold: number) {
  const out = arena.vector(norm.size).fill(NaN);
  norm.prox(arena.copy(entriesOf(compose(left, values, right))), threshold / 2, out);
  const shrunk = values.map((value) => Math.max(0, value - threshold));
  expectClose(out, compose(left, shrunk, right), 2e-12 * Math.max(...values));
  return { out, expectedValue: 2 * shrunk.reduce((sum, value) => sum + value) };
}

describe("the nuclear norm", () => {
  it.each([
    [1, 1],
    [1, 6],
    [5, 1],
    [7, 4],
    [4, 7],
    [33, 33],
    [61, 90],
  ])("shrinks singular values at %i x %i", (rows, cols) => {
    const size = Math.min(rows, cols);
    const [left, right] = [orthonormal(rows, size, random), orthonormal(cols, size, random)];
    const norm = singularValueSum(rows, cols, 2, arena);
    for (const values of [
      list(size, (i) => size - i),
      list(size, (i) => 10 ** ((-14 * i) / size)),
      list(size, () => 1),
    ]) {
      for (const threshold of [100, 0.7, 1e-5, 1e-11, 0]) {
        const { out, expectedValue } = expectShrinks(norm, left, values, right, threshold);
        expectClose([norm.value(out), norm.recession(out).slope], [expectedValue, expectedValue], 1e-11 * values[0]);
      }
    }
  });

  it.each([
    [120, 120],
    [110, 140],
  ])("follows a drifting low rank at %i x %i without full decompositions", (rows, cols) => {
    const size = Math.min(rows, cols);
    let [left, right] = [orthonormal(rows, size, random), orthonormal(cols, size, random)];
    const norm = singularValueSum(rows, cols, 2, arena);
    const begin = vi.spyOn(SymmetricEigen.prototype, "begin");
    for (let threshold = 0.1; threshold > 1e-9; threshold /= 4) {
      expectShrinks(
        norm,
        left,
        list(size, (i) => (i < 4 ? 9 - i : threshold * 0.9 * Math.abs(random()))),
        right,
        threshold,
      );
      [left, right] = [turned(left, threshold, random), turned(right, threshold, random)];
    }
    expect(begin.mock.calls.filter(([, order = size]) => order === size)).toHaveLength(1);
  });

  it.each([1.000001, 3, 1e6])("finds a new value of %d thresholds that the warm start cannot see", (value) => {
    const [left, right] = [orthonormal(80, 80, random), orthonormal(80, 80, random)];
    const norm = singularValueSum(80, 80, 2, arena);
    const values = list(80, (i) => (i < 2 ? 50 : 0.9 - i / 100));
    for (let calls = 0; calls < 3; calls++) expectShrinks(norm, left, values, right, 1);
    for (let calls = 0; calls < 2; calls++) expectShrinks(norm, left, values.with(79, value), right, 1);
  });

  it("has an approximate prox that settles on the exact one, and finds a value that it could not see", () => {
    const [left, right] = [orthonormal(80, 80, random), orthonormal(80, 80, random)];
    const norm = singularValueSum(80, 80, 1, arena);
    const out = arena.vector(norm.size);
    const errorsAt = (values: number[], vectors: Matrix, calls: number) => {
      const point = arena.copy(entriesOf(compose(left, values, vectors)));
      const exact = arena.copy(
        entriesOf(
          compose(
            left,
            values.map((value) => Math.max(0, value - 1)),
            vectors,
          ),
        ),
      );
      return list(calls, () => (norm.approximateProx!(point, 1, out), distance(out, exact)));
    };
    const values = list(80, (i) => (i < 2 ? 4 : 0.9 - i / 100));
    errorsAt(values, turned(right, 1e-3, random), 1);
    const errors = errorsAt(values, right, 8);
    expect(errors[0]).toBeLessThan(1e-3);
    expect(errors[7]).toBeLessThan(1e-10);
    errorsAt(values, right, 1);
    expect(errorsAt(values.with(79, 1.01), right, 10).at(-1)).toBeLessThan(1e-10);
  });

  it.each([1, 7])("does not stretch the proof for one remainder over a larger one, at a scale of %d", (scale) => {
    const [left, right] = [orthonormal(64, 64, random), orthonormal(64, 64, random)];
    const norm = singularValueSum(64, 64, 2, arena);
    const values = list(64, (i) => (i < 2 ? 50 : i < 12 ? 0.8 : 0));
    for (let calls = 0; calls < 2; calls++) expectShrinks(norm, left, values, right, 1);
    for (let last = 0.05; last < 1.1; last += 0.1) {
      expectShrinks(
        norm,
        left,
        values.with(63, last).map((value) => scale * value),
        right,
        scale,
      );
    }
  });

  it.each([1e-200, 1e200])("works at a scale of %d", (scale) => {
    const [left, right] = [orthonormal(5, 3, random), orthonormal(3, 3, random)];
    expectShrinks(singularValueSum(5, 3, 2, arena), left, [3 * scale, 2 * scale, scale], right, 1.5 * scale);
  });

  it("passes NaN on, and is 0 at 0", () => {
    const norm = singularValueSum(2, 2, 1, arena);
    const out = arena.vector(4);
    norm.prox(arena.copy([1, NaN, 0, 1]), 1, out);
    expect([...out, norm.value(out)].every(Number.isNaN)).toBe(true);
    expect(norm.value(arena.vector(4))).toBe(0);
  });
});
