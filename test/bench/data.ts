// Seeded problems, and their objectives by plain loops that share nothing with the solver.
import { dense, type DenseMatrix, forEachEntry, type SparseMatrix } from "../../solver/model/matrix";
import { filled, randomDense, seededNormal, seededUniform, sum } from "../atoms/models";

export interface Regression<Design = DenseMatrix | SparseMatrix> {
  A: Design;
  b: Float64Array;
  /** The least λ at which zero minimises ½‖Ax − b‖² + λ‖x‖₁. */
  lambdaMax: number;
}

const NOISE = 0.5;

/** b = A · (a vector with this many nonzero entries) + noise */
function observe<Design extends DenseMatrix | SparseMatrix>(A: Design, trueEntries: number): Regression<Design> {
  const [normal, uniform] = [seededNormal(2), seededUniform(3)];
  const truth = new Float64Array(A.cols);
  for (let placed = 0; placed < trueEntries;) {
    const j = Math.floor(uniform() * A.cols);
    if (truth[j] === 0) placed++;
    truth[j] = normal();
  }
  const b = filled(A.rows, () => NOISE * normal());
  forEachEntry(A, (i, j, value) => (b[i] += value * truth[j]));
  const slopes = new Float64Array(A.cols);
  forEachEntry(A, (i, j, value) => (slopes[j] += value * b[i]));
  return { A, b, lambdaMax: slopes.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0) };
}

/** Gaussian columns of unit variance, each with this correlation to the one before. */
export function denseRegression(rows: number, cols: number, correlation: number, trueEntries: number) {
  const A = randomDense(rows, cols, seededNormal(1));
  const { values } = A;
  const fresh = Math.sqrt(1 - correlation ** 2);
  for (let at = rows; at < values.length; at++) values[at] = correlation * values[at - rows] + fresh * values[at];
  return observe(A, trueEntries);
}

/** Each column has one Gaussian entry in each of `perColumn` bands of rows. */
export function sparseRegression(rows: number, cols: number, perColumn: number, trueEntries: number) {
  const uniform = seededUniform(4);
  const band = Math.floor(rows / perColumn);
  const columnStart = new Int32Array(cols + 1).map((_, j) => j * perColumn);
  const rowIndex = new Int32Array(cols * perColumn).map((_, at) => band * (at % perColumn) + band * uniform());
  const values = new Float64Array(rowIndex.length).map(seededNormal(1));
  return observe<SparseMatrix>({ kind: "sparse", rows, cols, columnStart, rowIndex, values }, trueEntries);
}

export function lassoObjective({ A, b }: Regression<DenseMatrix>, lambda: number, x: ArrayLike<number>) {
  const residual = b.slice();
  let size = 0;
  for (let j = 0; j < A.cols; j++) {
    size += Math.abs(x[j]);
    if (x[j] !== 0) for (let i = 0; i < A.rows; i++) residual[i] -= A.values[i + j * A.rows] * x[j];
  }
  return sum(residual, (entry) => entry * entry) / 2 + lambda * size;
}

/** A square matrix of this rank with entries of unit variance, a share of which are replaced by gross errors. */
export function corruptedLowRank(order: number, rank: number, share: number): DenseMatrix {
  const [normal, uniform] = [seededNormal(5), seededUniform(6)];
  const [left, right] = [filled(order * rank, normal), filled(order * rank, normal)];
  const entry = (i: number, j: number) => {
    let total = 0;
    for (let k = 0; k < rank; k++) total += left[i * rank + k] * right[j * rank + k];
    return total / Math.sqrt(rank) + (uniform() < share ? 20 * uniform() - 10 : 0);
  };
  return dense(
    order,
    order,
    filled(order * order, (at) => entry(at % order, Math.floor(at / order))),
  );
}

/** A signal that jumps every hundred points or so, with noise. */
export function noisySteps(length: number) {
  const [normal, uniform] = [seededNormal(7), seededUniform(8)];
  let level = 0;
  return filled(length, () => (level = uniform() < 0.01 ? 2 * normal() : level) + NOISE * normal());
}
