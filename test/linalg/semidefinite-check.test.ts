import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { isPositiveSemidefinite } from "../../solver/linalg/semidefinite-check";
import { dense, identity } from "../../solver/model/matrix";
import { toSparse } from "../../solver/model/sparse-matrix";
import { seeded } from "./support";

const square = (values) => dense(Math.sqrt(values.length), Math.sqrt(values.length), Float64Array.from(values));

function singularGram(size, rank, seed) {
  const random = seeded(seed);
  const factor = Matrix.random(rank, size, { random });
  return factor.transpose().mmul(factor).to1DArray();
}

describe("isPositiveSemidefinite", () => {
  it.each([
    ["zero", [0, 0, 0, 0], true],
    ["rank one", [1, 2, 2, 4], true],
    ["a zero row", [0, 0, 0, 3], true],
    ["a diagonal entry that rounding made negative", [1, 0, 0, -1e-17], true],
    ["a slightly negative diagonal entry", [1, 0, 0, -1e-9], false],
    ["a product with no squares", [0, 1, 1, 0], false],
    ["a zero diagonal entry in a nonzero row", [0, 1e-4, 1e-4, 1], false],
    ["an eigenvalue of -1e-6", [1, 1.000001, 1.000001, 1], false],
    ["the same in very different units", [1e6, 1.000001, 1.000001, 1e-6], false],
    ["convex pairs in a nonconvex whole", [1, -0.6, -0.6, -0.6, 1, -0.6, -0.6, -0.6, 1], false],
  ])("judges %s alike at every scale", (_, values, expected) => {
    for (const scale of [1e-30, 1, 1e30]) {
      const matrix = square(values.map((value) => scale * value));
      expect(isPositiveSemidefinite(matrix)).toBe(expected);
      expect(isPositiveSemidefinite(toSparse(matrix))).toBe(expected);
    }
  });

  it("takes the identity", () => expect(isPositiveSemidefinite(identity(3))).toBe(true));

  it.each([3, 20, 120])("takes a singular Gram matrix of size %i in single precision, but not one shifted", (size) => {
    const gram = singularGram(size, Math.ceil(size / 3), size);
    expect(isPositiveSemidefinite(square(gram.map(Math.fround)))).toBe(true);
    const shifted = gram.map((value, at) => (at % (size + 1) === 0 ? value * (1 - 1e-4) : value));
    expect(isPositiveSemidefinite(square(shifted))).toBe(false);
  });
});
