import { transposeSparse } from "../../model/sparse-matrix";
import { equilibrate } from "../../reduce/scaling/equilibrate";
import { type Point, type Program, ProgramBuilder } from "../../reduce/program";
import { type Effort, solveAuxiliary } from "./auxiliary";
import { type Proof, proveInfeasible } from "./farkas";
import { scatter } from "./null-space";
import { alternateProjections } from "./projections";
import { meets, type System } from "./system";

/** A point settles the question at once if it misses by no more than this, and when nothing better comes by this. */
const CLEAR_MISS = 1e-9;
const LAST_MISS = 1e-7;
/** Far out, x makes any miss look small beside the terms of its row, so those count only at their rounding level. */
const TERM_SHARE = 1e-4;

/** `undecided` means that an LP ran its course and was too ill-conditioned to tell, so more effort will not help. */
export type Feasibility =
  { kind: "feasible"; x: Float64Array } | { kind: "infeasible"; proof: Proof } | { kind: "undecided" };

/** Finds a point that meets the system, or a checked proof that none does. No bounds may be crossed. */
export function decideFeasibility(system: System, effort: Effort): Feasibility | undefined {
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
      early: (point) => asPoint(point, CLEAR_MISS),
      optimal: (point) => asPoint(point, CLEAR_MISS) ?? asProof(multipliersOf(point)),
      last: (point) => asProof(multipliersOf(point)) ?? asPoint(point, LAST_MISS),
    });
  };
  const origin = new Float64Array(linear.length);
  const answer = asPoint({ x: origin }, CLEAR_MISS) ?? (system.cones.length === 0 ? byElasticRows() : "too costly");
  if (answer !== "too costly") return answer ?? { kind: "undecided" };
  return alternateProjections(system, origin, effort, (point) => asPoint(point, CLEAR_MISS) ?? asProof(point.dual));
}

/**
 *     minimize t   subject to   lower_i − t·w_i ≤ a_i'x ≤ upper_i + t·w_i,   t ≥ 0,   x within its bounds
 *
 * Its dual seeks the certificate of least weighted 1-norm. Uneven weights make that one unique, so it is a vertex, and
 * the rows and bounds of a vertex form an irreducible conflict (Gleeson and Ryan).
 */
function withElasticRows(
  { matrix, lower, upper }: System,
  units: Float64Array,
): { program: Program; multipliersOf(point: Point): Float64Array } {
  const { rows, cols } = matrix;
  const { columnStart, rowIndex, values } = transposeSparse(matrix);
  const builder = new ProgramBuilder();
  for (let j = 0; j < cols; j++) builder.addVariable(0, lower[j], upper[j]);
  const stretch = builder.addVariable(1, 0);
  const entryOfRow: number[] = [];
  for (let i = 0; i < rows; i++) {
    const k = cols + i;
    for (const side of [1, -1]) {
      if (!Number.isFinite(side > 0 ? lower[k] : upper[k])) continue;
      const row = side > 0 ? builder.addRow(lower[k], Infinity) : builder.addRow(-Infinity, upper[k]);
      for (let at = columnStart[i]; at < columnStart[i + 1]; at++) builder.matrix.add(row, rowIndex[at], values[at]);
      builder.matrix.add(row, stretch, side * units[k] * (1 + scatter(i)));
      entryOfRow.push(k);
    }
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
