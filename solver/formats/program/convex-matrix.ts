import { describeRepair, isPositiveSemidefinite, repairSemidefinite } from "../../linalg/semidefinite-check";
import type { SourceRange } from "../../model/diagnostic";
import type { Matrix } from "../../model/matrix";
import type { Findings } from "./findings";

/** The matrix of a convex quadratic part, repaired with a warning if its saved digits were too few. Nothing if it is indefinite. */
export function convexMatrix(
  given: Matrix,
  subject: string,
  range: SourceRange,
  findings: Findings,
): Matrix | undefined {
  if (isPositiveSemidefinite(given)) return given;
  const repair = repairSemidefinite(given);
  if (repair) findings.warn("nearly-semidefinite", describeRepair(subject, repair), range);
  return repair?.matrix;
}
