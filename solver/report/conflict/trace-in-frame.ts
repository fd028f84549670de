import { flatSize } from "../../model/problem";
import type { RewrittenProblem } from "../../reduce/epigraphs/epigraphs";
import { type Frame, plainFrame, recentredProblem } from "../../reduce/recentring/recentre";
import type { Effort } from "../../verify/certificates/auxiliary";
import { traceConflict, type TracedConflict } from "../../verify/certificates/explain-infeasible";

/** Traces a conflict in the zero and units that showed it, and gives its multipliers in the user's. */
export function traceInFrame(
  problem: RewrittenProblem,
  frame: Frame | undefined,
  farkas: Float64Array,
  effort: Effort,
): TracedConflict {
  if (!frame) return traceConflict(problem, farkas, effort);
  const firstRow = flatSize(problem.variables);
  // The frame may be that of a stacked problem, whose terms are others.
  const { units } = plainFrame(problem);
  units.set(frame.units.subarray(0, firstRow + farkas.length));
  const framed = { ...recentredProblem(problem, { ...frame, units }), origin: problem.origin };
  const scaled = farkas.map((multiplier, i) => multiplier * units[firstRow + i]);
  const conflict = traceConflict(framed, scaled, effort);
  for (const { of, multipliers } of conflict.members)
    multipliers.forEach((multiplier, k) => multipliers.set(k, multiplier / units[of === "rows" ? firstRow + k : k]));
  return conflict;
}
