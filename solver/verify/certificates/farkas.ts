import { forEachEntry, identity, type SparseMatrix } from "../../model/matrix";
import { SparseBuilder, transposeSparse } from "../../model/sparse-matrix";
import { coneSize } from "../../model/cone";
import { coneMask } from "../../reduce/program";
import { LEAK, liesIn } from "./cone-membership";
import { sharpen, trimmings } from "./null-space";
import { entriesAt, type System } from "./system";

/** A gap below this share of the terms that make it up could be an accident of how the data was rounded. */
const LEAST_GAP = 1e-9;
const ROUGHEST = 1e-3;

/**
 * Multipliers λ of the entries with [I, A']·λ = 0, so that λ'(x, Ax) = 0 at every x. But the bounds demand that
 * λ'(x, Ax) ≥ gap > 0, taking the lower end where λ > 0 and the upper where λ < 0, and with a cone's λ in its
 * dual. So no x meets them.
 */
export interface Proof {
  multipliers: Float64Array;
  gap: number;
}

/** Checks multipliers on the original data. Only those of the rows are read, since they settle the rest. */
export function checkFarkas(system: System, claimed: Float64Array): Proof | undefined {
  const { cols, columnStart, rowIndex, values } = system.matrix;
  const multipliers = claimed.slice();
  for (let j = 0; j < cols; j++) {
    let [sum, size] = [0, 0];
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const term = values[at] * claimed[cols + rowIndex[at]];
      sum += term;
      size += Math.abs(term);
    }
    multipliers[j] = Math.abs(sum) <= LEAK * size ? 0 : -sum;
  }
  const { gap, size } = demandOf(system, multipliers);
  const holds = gap > LEAST_GAP * size && system.cones.every((cone) => liesIn(multipliers, cone, "multiplier"));
  return holds ? { multipliers, gap } : undefined;
}

/** Multipliers of all entries from those of the first rows, with the variables' bounds taking up what they can. */
export function completed({ matrix, lower, upper }: System, ofRows: Float64Array): Float64Array {
  const multipliers = new Float64Array(lower.length);
  multipliers.set(ofRows, matrix.cols);
  forEachEntry(matrix, (i, j, value) => (multipliers[j] -= value * multipliers[matrix.cols + i]));
  for (let j = 0; j < matrix.cols; j++)
    if (!Number.isFinite(multipliers[j] > 0 ? lower[j] : upper[j])) multipliers[j] = 0;
  return multipliers;
}

/** Turns rough multipliers of all entries into a checked proof, if there is one near them. */
export function proveInfeasible(
  system: System,
  rough: Float64Array,
  units: Float64Array,
  interrupted: () => boolean,
): Proof | undefined {
  const equations = balanceEquations(system);
  if (!isNearlyBalanced(equations, rough, units)) return undefined;
  for (const trimmed of trimmings(rough, (k) => units[k])) {
    const sharp = sharpen(equations, trimmed, interrupted);
    const proof =
      checkFarkas(system, sharp) ??
      checkFarkas(system, trimmed) ??
      (dropStrayCones(system, sharp) ? checkFarkas(system, sharpen(equations, sharp, interrupted)) : undefined);
    if (proof) return proof;
  }
  return undefined;
}

/** Clears the multipliers of each cone that are not in its dual, and says whether there were any. */
function dropStrayCones({ cones }: System, multipliers: Float64Array): boolean {
  const strays = cones.filter((cone) => !liesIn(multipliers, cone, "multiplier"));
  for (const { first, cone } of strays) multipliers.fill(0, first, first + coneSize(cone));
  return strays.length > 0;
}

/** What the bounds and cones demand of λ'(x, Ax), and the sum of its terms' magnitudes. */
export function demandOf(system: System, multipliers: Float64Array): { gap: number; size: number } {
  const { lower, upper } = system;
  const isInCone = coneMask(system);
  let [gap, size] = [0, 0];
  multipliers.forEach((multiplier, k) => {
    if (multiplier === 0) return;
    const term = multiplier * (multiplier > 0 || isInCone[k] ? lower[k] : upper[k]);
    gap += term;
    size += Math.abs(term);
  });
  return { gap, size };
}

/** A quick test in equilibrated units, which spares the factorisations of `sharpen` where there is no hope. */
function isNearlyBalanced(equations: SparseMatrix, rough: Float64Array, units: Float64Array): boolean {
  const imbalance = entriesAt(equations, rough).values.subarray(equations.cols);
  const largest = (values: Float64Array): number =>
    values.reduce((most, value, k) => Math.max(most, Math.abs(value) * units[k]), 0);
  return largest(imbalance) < ROUGHEST * largest(rough);
}

/** [I, A'] */
export function balanceEquations({ matrix }: System): SparseMatrix {
  const { rows, cols } = matrix;
  const builder = new SparseBuilder(cols + matrix.values.length);
  builder.addBlock(0, 0, identity(cols));
  builder.addBlock(0, cols, transposeSparse(matrix));
  return builder.build(cols, cols + rows);
}

/** No number lies between these. */
export function areCrossed(lower: number, upper: number): boolean {
  return lower > upper || lower === Infinity || upper === -Infinity;
}
