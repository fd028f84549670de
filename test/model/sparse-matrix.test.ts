import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { dense, toDense } from "../../solver/model/matrix";
import { SparseBuilder, toSparse, transposeSparse } from "../../solver/model/sparse-matrix";

const columnMajor = (matrix) =>
  matrix
    .transpose()
    .to1DArray()
    .map((value) => value + 0);

it("builds ordered columns from entries in any order, adding repeats", () => {
  const entries = fc.array(fc.tuple(fc.nat(3), fc.nat(4), fc.integer({ min: -9, max: 9 })), { maxLength: 40 });
  fc.assert(
    fc.property(entries, (list) => {
      const builder = new SparseBuilder(1);
      const expected = Matrix.zeros(4, 5);
      for (const [i, j, value] of list) {
        builder.add(i, j, value);
        expected.set(i, j, expected.get(i, j) + value);
      }
      const built = builder.build(4, 5);
      expect([...toDense(built).values]).toEqual(columnMajor(expected));
      expect([...toDense(transposeSparse(built)).values]).toEqual(columnMajor(expected.transpose()));
      for (let j = 0; j < 5; j++) {
        const rows = [...built.rowIndex.subarray(built.columnStart[j], built.columnStart[j + 1])];
        expect(rows).toEqual([...new Set(rows)].sort());
      }
    }),
    { seed: 1 },
  );
});

it("expands X ↦ L X R to R' ⊗ L", () => {
  const left = new Matrix([
    [1, 2, 0],
    [0, 3, 4],
  ]);
  const right = new Matrix([
    [5, 0],
    [6, 7],
    [0, 8],
    [9, 1],
  ]);
  const plain = (matrix) => dense(matrix.rows, matrix.columns, Float64Array.from(columnMajor(matrix)));
  const expanded = toSparse({ kind: "kronecker", rows: 4, cols: 12, left: plain(left), right: plain(right) });
  expect([...toDense(expanded).values]).toEqual(columnMajor(right.transpose().kroneckerProduct(left)));
});
