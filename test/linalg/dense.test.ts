import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Cholesky } from "../../solver/linalg/cholesky";
import { addGram, addOuterGram, denseIn, multiply } from "../../solver/linalg/dense";
import { entriesOf, expectClose, randomMatrix, resident, seeded, testArena } from "./support";

const arena = testArena();
const random = seeded(1);
// The larger ones cross the kernel's blocks of rows, columns and depth.
const SHAPES = [
  [1, 1, 1],
  [2, 3, 1],
  [4, 4, 4],
  [5, 7, 3],
  [13, 1, 9],
  [1, 11, 6],
  [101, 9, 263],
  [7, 775, 5],
];

describe("multiply", () => {
  it.each(SHAPES)("matches ml-matrix at %i x %i, depth %i, in every layout", (rows, cols, depth) => {
    const [a, b, c] = [
      randomMatrix(rows, depth, random),
      randomMatrix(depth, cols, random),
      randomMatrix(rows, cols, random),
    ];
    for (const transposeA of [false, true]) {
      for (const transposeB of [false, true]) {
        const out = resident(c, arena);
        const left = resident(transposeA ? a.transpose() : a, arena);
        const right = resident(transposeB ? b.transpose() : b, arena);
        multiply(left, right, out, { transposeA, transposeB, scale: -2, keep: 0.5 });
        expectClose(out.values, a.mmul(b).mul(-2).add(Matrix.mul(c, 0.5)));
      }
    }
  });

  it("ignores what the output held, even NaN", () => {
    const out = resident(new Matrix([[NaN]]), arena);
    multiply(resident(new Matrix([[2]]), arena), resident(new Matrix([[3]]), arena), out);
    expect(out.values[0]).toBe(6);
  });

  it("refuses sizes that do not match", () => {
    expect(() => multiply(denseIn(arena, 2, 3), denseIn(arena, 2, 3), denseIn(arena, 2, 3))).toThrow(/do not match/);
  });
});

describe("Gram matrices", () => {
  it.each([
    [1, 1],
    [3, 5],
    [261, 18],
    [3, 779],
  ])("add to both triangles at %i x %i", (rows, cols) => {
    const a = randomMatrix(rows, cols, random);
    const inner = resident(Matrix.eye(cols), arena);
    const outer = resident(Matrix.eye(rows), arena);
    addGram(3, resident(a, arena), inner);
    addOuterGram(3, resident(a, arena), outer);
    expectClose(inner.values, a.transpose().mmul(a).mul(3).add(Matrix.eye(cols)));
    expectClose(outer.values, a.mmul(a.transpose()).mul(3).add(Matrix.eye(rows)));
  });
});

describe("Cholesky", () => {
  it.each([1, 2, 5, 16, 17, 67, 203])("solves as ml-matrix does at size %i", (size) => {
    const root = randomMatrix(size, size, random);
    const a = root.mmul(root.transpose()).add(Matrix.eye(size));
    const b = randomMatrix(size, 1, random);
    const cholesky = new Cholesky(size, arena);
    cholesky.matrix.values.set(entriesOf(a));
    expect(cholesky.factor()).toBe(true);
    const x = arena.copy(entriesOf(b));
    cholesky.solve(x);
    expectClose(x, new CholeskyDecomposition(a).solve(b));
  });

  it.each([0, -1, NaN, Infinity])("reports a pivot of %d wherever it lies", (pivot) => {
    const cholesky = new Cholesky(37, arena);
    for (const at of [0, 15, 16, 36]) {
      cholesky.matrix.values.set(entriesOf(Matrix.eye(37).set(at, at, pivot)));
      expect(cholesky.factor()).toBe(false);
    }
  });
});
