import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { createPartsOperator } from "../../solver/linalg/affine-operator";
import { freeBytes } from "../../solver/linalg/heap";
import { createOperator, type Operator } from "../../solver/linalg/operator";
import { dense, identity, type LinearMap, toDense } from "../../solver/model/matrix";
import type { Variable } from "../../solver/model/problem";
import { toSparse } from "../../solver/model/sparse-matrix";
import { entriesOf, expectClose, matrixOf, randomMatrix, seeded, testArena } from "./support";

const arena = testArena();
const random = seeded(2);
const oftenZero = () => (random() < 0 ? 0 : random());
const denseMap = (rows: number, cols: number, next = random) =>
  dense(rows, cols, Float64Array.from({ length: rows * cols }, next));
const sparseMap = (rows: number, cols: number) => toSparse(denseMap(rows, cols, oftenZero));
const explicit = (map: LinearMap) => matrixOf(map.rows, map.cols, toDense(map).values);

function expectActsAs(operator: Operator, a: Matrix) {
  const directions = [
    [a, "addTo", "addAbsTo", "addWithAbsTo"],
    [a.transpose(), "addTransposeTo", "addAbsTransposeTo", "addTransposeWithAbsTo"],
  ] as const;
  for (const [matrix, plain, absolute, fused] of directions) {
    const x = randomMatrix(matrix.columns, 1, oftenZero);
    const input = arena.copy(entriesOf(x));
    const [out, sizes, fusedOut, fusedSizes] = [0, 1, 2, 3].map(() => arena.vector(matrix.rows).fill(1));
    operator[plain](-2, input, out);
    operator[absolute](-2, input, sizes);
    operator[fused](-2, input, fusedOut, fusedSizes);
    for (const result of [out, fusedOut]) expectClose(result, matrix.mmul(x).mul(-2).add(1));
    for (const result of [sizes, fusedSizes]) expectClose(result, Matrix.abs(matrix).mmul(Matrix.abs(x)).mul(2).add(1));
  }
}

describe("createOperator", () => {
  it.each([
    [1, 1],
    [3, 2],
    [8, 8],
    [19, 23],
    [1, 37],
    [41, 1],
  ])("acts as the matrix does at %i x %i", (rows, cols) => {
    for (const map of [denseMap(rows, cols), sparseMap(rows, cols), identity(rows)]) {
      expectActsAs(createOperator(map, arena), explicit(map));
    }
  });

  it("acts as the Kronecker product for every pair of factors", () => {
    const factors = [denseMap(5, 3), denseMap(2, 7), sparseMap(6, 3), sparseMap(3, 5), identity(3)];
    for (const left of factors) {
      for (const right of factors) {
        const map = {
          kind: "kronecker",
          rows: left.rows * right.cols,
          cols: left.cols * right.rows,
          left,
          right,
        } as const;
        expectActsAs(createOperator(map, arena), explicit(right).transpose().kroneckerProduct(explicit(left)));
      }
    }
  });

  it("copies a matrix once for each arena", () => {
    const map = denseMap(100, 100);
    createOperator(map, arena);
    const free = freeBytes();
    createOperator(map, arena);
    expect(freeBytes()).toBe(free);
  });

  it("refuses a vector that is too short", () => {
    expect(() => createOperator(identity(3), arena).addTo(1, arena.vector(3), arena.vector(2))).toThrow(/3 entries/);
  });
});

describe("createPartsOperator", () => {
  it("places small, large, selecting, empty and absent parts on their columns", () => {
    const selection = dense(4, 90);
    selection.values[4 * 70 + 2] = 3;
    const maps = [
      denseMap(4, 1),
      sparseMap(4, 2),
      denseMap(4, 3),
      identity(4),
      denseMap(4, 50),
      toSparse(selection),
      toSparse(dense(4, 5)),
      denseMap(4, 1),
    ];
    let cols = 0;
    const variables = maps.map(
      (map) => ({ offset: (cols += map.cols) - map.cols, shape: [map.cols] }) as unknown as Variable,
    );
    const parts = maps
      .map((map, variable) => ({ variable, scale: variable - 2.5, map }))
      .filter((part) => part.variable !== 2);
    const whole = Matrix.zeros(4, cols);
    for (const { variable, scale, map } of parts)
      whole.setSubMatrix(explicit(map).mul(scale), 0, variables[variable].offset);
    expectActsAs(createPartsOperator(parts, 4, variables, arena), whole);
  });
});
