import { coneSize } from "../../model/cone";
import { transposeSparse } from "../../model/sparse-matrix";
import { equilibrate } from "../../reduce/scaling/equilibrate";
import { coneMask, type Point, type Program, ProgramBuilder } from "../../reduce/program";
import { layOutCones, NONE } from "../../systems/conic/layout";
import { type Effort, solveAuxiliary } from "./auxiliary";
import { demandOf, type Proof, proveInfeasible } from "./farkas";
import { scatter } from "./null-space";
import { centresOf, meets, type System } from "./system";

/** A point settles the question at once if it misses by no more than this, and when nothing better comes by this. */
const CLEAR_MISS = 1e-9;
const LAST_MISS = 1e-7;
/** Far out, x makes any miss look small beside the terms of its row, so those count only at their rounding level. */
const TERM_SHARE = 1e-4;

/** `undecided` means that a side computation ran its course and was too ill-conditioned to tell, so more effort will not help. */
export type Feasibility =
  { kind: "feasible"; x: Float64Array } | { kind: "infeasible"; proof: Proof } | { kind: "undecided" };

/**
 * Finds a point that meets the system, or a checked proof that none does. No bounds may be crossed. If that costs too
 * much, `guess`, which is rough multipliers of all entries, may still lead to a proof.
 */
export function decideFeasibility(system: System, effort: Effort, guess?: Float64Array): Feasibility | undefined {
  const { lower, upper, linear } = system;
  const { units } = equilibrate(system);
  const asPoint = ({ x }: Pick<Point, "x">, miss: number): Feasibility | undefined => {
    const inside = linear.map((_, j) => Math.min(Math.max(x[j], lower[j]), upper[j]));
    const isMet = meets(system, inside, (k, bound, size) => miss * (Math.min(1, units[k]) + bound + TERM_SHARE * size));
    return isMet ? { kind: "feasible", x: inside } : undefined;
  };
  const asProof = (multipliers: Float64Array): Feasibility | undefined => {
    const proof = proveInfeasible(system, multipliers, units, effort.interrupted);
    return proof && { kind: "infeasible", proof };
  };
  const byElasticRows = (): Feasibility | "too costly" | undefined => {
    const { program, multipliersOf } = withElasticRows(system, units);
    return solveAuxiliary(program, effort, {
      // The optimal multipliers lie on the cones' surfaces, where a check is at the mercy of rounding. Earlier ones do not.
      early(point) {
        const multipliers = system.cones.length > 0 && multipliersOf(point);
        const isPromising = multipliers && demandOf(system, multipliers).gap > 0;
        return asPoint(point, CLEAR_MISS) ?? (isPromising ? asProof(multipliers) : undefined);
      },
      optimal: (point) => asPoint(point, CLEAR_MISS) ?? asProof(multipliersOf(point)),
      last: (point) => asProof(multipliersOf(point)) ?? asPoint(point, LAST_MISS),
    });
  };
  const origin = new Float64Array(linear.length);
  const answer = asPoint({ x: origin }, CLEAR_MISS) ?? byElasticRows();
  if (answer !== "too costly") return answer ?? { kind: "undecided" };
  return guess && asProof(guess);
}

/**
 *     minimize t   subject to   lower_i − t·w_i ≤ a_i'x ≤ upper_i + t·w_i,   t ≥ 0,   x within its bounds
 *
 * Its dual seeks the certificate of least weighted 1-norm. Uneven weights make that one unique, so it is a vertex, and
 * the rows and bounds of a vertex form an irreducible conflict (Gleeson and Ryan). A cone's rows move along its centre,
 * unless they only restrict variables of their own, as bounds do.
 */
function withElasticRows(
  system: System,
  units: Float64Array,
): { program: Program; multipliersOf(point: Point): Float64Array } {
  const { matrix, lower, upper } = system;
  const { rows, cols } = matrix;
  const { columnStart, rowIndex, values } = transposeSparse(matrix);
  const builder = new ProgramBuilder();
  for (let j = 0; j < cols; j++) builder.addVariable(0, lower[j], upper[j]);
  const stretch = builder.addVariable(1, 0);
  const entryOfRow: number[] = [];
  const addRow = (k: number, low: number, high: number, give: number): void => {
    const row = builder.addRow(low, high);
    for (let at = columnStart[k - cols]; at < columnStart[k - cols + 1]; at++)
      builder.matrix.add(row, rowIndex[at], values[at]);
    if (give !== 0) builder.matrix.add(row, stretch, give * units[k]);
    entryOfRow.push(k);
  };
  const isInCone = coneMask(system);
  for (let k = cols; k < cols + rows; k++) {
    if (isInCone[k]) continue;
    if (Number.isFinite(lower[k])) addRow(k, lower[k], Infinity, 1 + scatter(k - cols));
    if (Number.isFinite(upper[k])) addRow(k, -Infinity, upper[k], -1 - scatter(k - cols));
  }
  const centres = centresOf(system);
  const { entry, variable } = layOutCones(system);
  entry.forEach((k, i) => variable[i] !== NONE && (centres[k] = 0));
  for (const { first, cone } of system.cones) {
    builder.beginCone(cone);
    for (let k = first; k < first + coneSize(cone); k++) addRow(k, lower[k], Infinity, centres[k]);
  }
  return {
    program: builder.build(),
    multipliersOf({ dual }) {
      const multipliers = new Float64Array(lower.length);
      multipliers.set(dual.subarray(0, cols));
      entryOfRow.forEach((k, row) => (multipliers[k] += dual[cols + 1 + row]));
      return multipliers;
    },
  };
}
