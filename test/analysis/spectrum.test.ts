import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Budget } from "../../solver/analysis/budget";
import { Linearisation } from "../../solver/analysis/linearisation";
import { ArnoldiRate } from "../../solver/analysis/spectrum/arnoldi";
import { eigenvalues } from "../../solver/analysis/spectrum/eigenvalues";
import { wholeSpectrum } from "../../solver/analysis/spectrum/whole-spectrum";
import { examine } from "../../solver/analysis/subject";
import { example, prepared } from "../methods/paper/support";
import { compose, entriesOf, expectClose, list, orthonormal, randomMatrix, seeded, testArena } from "../linalg/support";

const arena = testArena();
const moduli = (matrix) =>
  eigenvalues(Float64Array.from(entriesOf(matrix)), matrix.rows)
    .map(({ re, im }) => Math.hypot(re, im))
    .sort((a, b) => a - b);

describe("eigenvalues", () => {
  it.each([1, 2, 3, 7, 30])("agree with ml-matrix at order %i", (order) => {
    const matrix = randomMatrix(order, order, seeded(order));
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
    const wanted = realEigenvalues.map((re, k) => Math.hypot(re, imaginaryEigenvalues[k])).sort((a, b) => a - b);
    expectClose(moduli(matrix), wanted, 1e-10);
  });

  it("are found for a cyclic shift, on which plain shifts stall", () => {
    expectClose(moduli(new Matrix(list(6, (i) => list(6, (j) => Number(i === (j + 1) % 6))))), Array(6).fill(1));
  });

  it("are found when most of them are equal", () => {
    const values = list(24, (i) => Math.floor(i / 8) / 2);
    const vectors = orthonormal(24, 24, seeded(1));
    expectClose(moduli(compose(vectors, values, vectors)), values);
  });

  it("are refused for a matrix that is not finite", () => {
    expect(eigenvalues(Float64Array.of(1, NaN, 0, 1), 2)).toBeUndefined();
  });
});

it.each([
  ["basis pursuit", example("basis-pursuit")],
  ["a model with repeated rows", example("basis-pursuit").replace(/ {2}represent(.*\n)/, "  once$1  twice$1")],
])("Arnoldi's rate is near that of the whole spectrum on %s", (_name, text) => {
  const { model, run } = prepared(text, { rho: 1, time_limit: 3600 }, arena);
  const subject = examine(model, run, new Budget(run.monitor));
  const linear = new Linearisation(subject, subject.solution);
  const [whole, outer] = [wholeSpectrum(subject, linear, false), new ArnoldiRate(subject, linear)];
  for (const alpha of [0.05, 0.5, 3]) {
    expect(Math.log(outer.rate(alpha)) / Math.log(whole.rate(alpha))).toBeCloseTo(1, 1);
  }
});
