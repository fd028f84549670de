import type { Matrix } from "ml-matrix";
import { SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { createOperator } from "../../solver/linalg/operator";
import { singularValues } from "../../solver/linalg/singular-values";
import { isSpectralNormExact, spectralNorm } from "../../solver/linalg/spectral-norm";
import { dense, identity } from "../../solver/model/matrix";
import { SparseBuilder } from "../../solver/model/sparse-matrix";
import { compose, expectClose, list, orthonormal, randomMatrix, resident, seeded, testArena } from "./support";

const arena = testArena();
const random = seeded(4);
const SHAPES = [
  [1, 1],
  [1, 9],
  [9, 1],
  [6, 11],
  [70, 53],
];
const expectedValues = (a: Matrix) => new SingularValueDecomposition(a, { autoTranspose: true }).diagonal;

describe("singularValues", () => {
  it.each(SHAPES)("matches ml-matrix at %i x %i", (rows, cols) => {
    const a = randomMatrix(rows, cols, random);
    expectClose(singularValues(resident(a, arena)), expectedValues(a));
  });

  it("resolves values whose squares are lost beside the largest's", () => {
    const values = list(60, (i) => 10 ** (-i / 4));
    const a = compose(orthonormal(75, 60, random), values, orthonormal(60, 60, random));
    expectClose(singularValues(resident(a, arena)), values, 3e-13);
  });

  it("gives exact zeros past the rank", () => {
    const values = singularValues(dense(50, 60, new Float64Array(3000).fill(1)));
    expect(values[0]).toBeCloseTo(Math.sqrt(3000), 11);
    expect([...values.subarray(1)]).toEqual(list(49, () => 0));
  });
});

describe("spectralNorm", () => {
  it.each(SHAPES)("is exact at %i x %i", (rows, cols) => {
    const a = randomMatrix(rows, cols, random);
    const operator = createOperator(resident(a, arena), arena);
    expect(isSpectralNormExact(operator)).toBe(true);
    expect(spectralNorm(operator)).toBeCloseTo(expectedValues(a)[0], 12);
  });

  it("estimates a long difference, whose top values crowd together, from just below", () => {
    const size = 5000;
    const builder = new SparseBuilder();
    builder.addBlock(0, 0, identity(size - 1), -1);
    builder.addBlock(0, 1, identity(size - 1));
    const operator = createOperator(builder.build(size - 1, size), arena);
    const ratio = spectralNorm(operator) / (2 * Math.cos(Math.PI / (2 * size)));
    expect(isSpectralNormExact(operator)).toBe(false);
    expect(ratio).toBeLessThanOrEqual(1);
    expect(ratio).toBeGreaterThan(1 - 1e-4);
  });

  it("ends when the iteration has nowhere to go", () => {
    expect(spectralNorm(createOperator(identity(300), arena))).toBeCloseTo(1, 14);
    expect(spectralNorm(createOperator(dense(300, 301), arena))).toBe(0);
    expect(spectralNorm(createOperator(dense(0, 3), arena))).toBe(0);
  });
});
