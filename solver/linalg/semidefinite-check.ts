import { entryAt } from "../model/algebra/rearrange";
import { pollCancellation } from "../model/cancellation";
import { dense, entryCount, forEachEntry, type Matrix } from "../model/matrix";
import { SparseBuilder, storageOf } from "../model/sparse-matrix";
import { Cholesky } from "./cholesky";
import { scaleBothSides, sumOffDiagonal } from "./generated/passes";
import { withArena } from "./heap";
import { largestEntry } from "./largest-entry";
import { magnitudesIn } from "./magnitudes";
import { SparseLdl } from "./sparse-ldl/sparse-ldl";

/** The relative error forgiven in each entry: a few roundings in single precision, or eight printed digits. */
const ENTRY_ERROR = 2 ** -22;
/** A diagonal entry this small beside the largest cannot be told from zero. */
const ZERO_DIAGONAL = 4 * Number.EPSILON;

/** The relative error of an entry that was saved with six digits. */
const SAVED_ERROR = 5e-6;
/** Saving with six decimals leaves small entries fewer digits, but no diagonal entry is raised by more than this share. */
const GREATEST_RAISE = 1e-3;
/** The least raise that will do is found to a factor of 2, down to this many halvings of the greatest. */
const HALVINGS = 7;

/** The matrix at a unit diagonal, where the units of the variables do not matter. */
interface Normalised {
  diagonal: Float64Array;
  scales: Float64Array;
  /** Of each row's magnitudes, without its diagonal entry. */
  sums: Float64Array;
}

/**
 * Whether a symmetric matrix, with both triangles stored, is positive semidefinite up to rounding. Each diagonal entry
 * is raised by `ENTRY_ERROR` times its row's absolute sum, which by Gershgorin's theorem covers that error in every
 * entry, and the result is factored.
 */
export function isPositiveSemidefinite(matrix: Matrix): boolean {
  const normalised = normalise(matrix);
  if (!normalised) return false;
  const { scales, sums } = normalised;
  if (sums.every((sum) => sum <= 1)) return true;
  return withRaises(matrix, scales, (isDefinite) => isDefinite(sums.map((sum) => ENTRY_ERROR * (1 + sum))));
}

export interface Repair {
  matrix: Matrix;
  /** The greatest share by which a diagonal entry was raised. */
  raise: number;
}

/** For a matrix that fails that check: the same with a slightly higher diagonal, if six saved digits explain the failure. */
export function repairSemidefinite(matrix: Matrix): Repair | undefined {
  const normalised = normalise(matrix);
  if (!normalised) return undefined;
  const { diagonal, scales, sums } = normalised;
  const plainSums = new Float64Array(matrix.rows);
  forEachEntry(matrix, (_i, j, value) => (plainSums[j] += Math.abs(value)));
  const norm = plainSums.reduce((most, sum) => Math.max(most, sum), 0);
  const greatest = sums.map((sum, j) =>
    Math.min(GREATEST_RAISE, SAVED_ERROR * Math.max(1 + sum, norm * scales[j] ** 2)),
  );
  const raises = withRaises(matrix, scales, (isDefinite) => {
    const halved = (times: number): Float64Array => greatest.map((raise) => raise / 2 ** times);
    if (!isDefinite(greatest)) return undefined;
    let [enough, tooFew] = [0, HALVINGS + 1];
    while (tooFew - enough > 1) {
      const middle = (enough + tooFew) >> 1;
      if (isDefinite(halved(middle))) enough = middle;
      else tooFew = middle;
    }
    return halved(enough).map((raise, j) => (sums[j] > 0 ? raise : 0));
  });
  if (!raises) return undefined;
  const added = raises.map((raise, j) => raise * diagonal[j]);
  return { matrix: withDiagonalAdded(matrix, added), raise: raises.reduce((most, raise) => Math.max(most, raise), 0) };
}

/** What to tell the user of a repair. `subject` names the matrix, and starts the sentence. */
export function describeRepair(subject: string, { raise }: Pick<Repair, "raise">): string {
  return (
    `${subject} is not quite semidefinite, as happens when a matrix is saved with about six digits. Its diagonal was ` +
    `enlarged by at most ${raise.toExponential(0)} of itself to make it so. Save it with more digits to solve it exactly.`
  );
}

/** Nothing, if a diagonal entry is negative. */
function normalise(matrix: Matrix): Normalised | undefined {
  const diagonal = new Float64Array(matrix.rows).map((_, j) => entryAt(matrix, j, j));
  const floor = Math.max(ZERO_DIAGONAL * largestEntry(matrix), Number.MIN_VALUE);
  if (!diagonal.every((value) => value >= -floor)) return undefined;
  const scales = diagonal.map((value) => 1 / Math.sqrt(Math.max(value, floor)));
  const sums = new Float64Array(matrix.rows);
  sumOffDiagonal(...storageOf(matrix), scales, sums);
  return { diagonal, scales, sums };
}

/** Lets `search` ask whether the normalised matrix is definite with these amounts added to its diagonal. */
function withRaises<Result>(
  matrix: Matrix,
  scales: Float64Array,
  search: (isDefinite: (raises: Float64Array) => boolean) => Result,
): Result {
  const size = matrix.rows;
  // A dense matrix that is mostly zeros may have a sparse factor.
  if (matrix.kind === "dense" && 4 * magnitudesIn(matrix.values).count > size * size) {
    return withArena((arena) => {
      const cholesky = new Cholesky(size, arena);
      return search((raises) => {
        const { values } = cholesky.matrix;
        scaleBothSides(matrix.values, scales, values);
        raises.forEach((raise, j) => (values[j * (size + 1)] = 1 + raise));
        pollCancellation();
        return cholesky.factor();
      });
    });
  }
  const builder = new SparseBuilder(Math.ceil(entryCount(matrix) / 2) + size);
  forEachEntry(matrix, (i, j, value) => {
    if (i < j) builder.add(i, j, value * scales[i] * scales[j]);
  });
  for (let j = 0; j < size; j++) builder.add(j, j, 1);
  const upper = builder.build(size, size);
  return withArena((arena) => {
    const ldl = new SparseLdl(upper, new Int8Array(size).fill(1), arena);
    return search((raises) => {
      raises.forEach((raise, j) => (upper.values[upper.columnStart[j + 1] - 1] = 1 + raise));
      return ldl.factor(upper.values, pollCancellation).regularised === 0;
    });
  });
}

function withDiagonalAdded(matrix: Matrix, added: Float64Array): Matrix {
  const size = matrix.rows;
  if (matrix.kind === "dense") {
    const values = Float64Array.from(matrix.values);
    added.forEach((amount, j) => (values[j * (size + 1)] += amount));
    return dense(size, size, values);
  }
  const builder = new SparseBuilder(entryCount(matrix) + size);
  builder.addBlock(0, 0, matrix);
  added.forEach((amount, j) => builder.add(j, j, amount));
  return builder.build(size, size);
}
