import { atomOf } from "../atoms/atoms";
import { uniformScale } from "../atoms/joint/picks";
import { hasFarBound, largestMagnitude } from "../linalg/generated/passes";
import { ABSENT, isAll } from "../linalg/subsets";
import { normInf } from "../linalg/vector";
import type { Composite } from "../reduce/composite";
import type { Verdict } from "./verdict";
import { EXCUSE_MARGIN } from "./excuses";
import type { Verifier } from "./verifier";

/** Beyond this size of x, or this ratio on a matrix's diagonal, the tolerance can hide what a user would notice. */
const LARGE = 1e3;

/**
 * Whether the verifier's last verdict could change with the user's units or zero. This is on the path of every solve,
 * so it reads only vectors that the check has left, and errs towards yes.
 */
export function mayDependOnFrame(model: Composite, verifier: Verifier, x: Float64Array, verdict: Verdict): boolean {
  const { floors, gap } = verifier.excuses;
  if (floors || hasUnlikeDiagonal(model, verifier, x)) return true;
  if (verdict.primal === 0 && gap === 0) return false;
  return normInf(x) > LARGE || isHemmedIn(model, verifier, x);
}

/** Eigenvalues are only found to a share of the largest, so rows in small units go unseen. */
function hasUnlikeDiagonal({ problem }: Composite, { rows }: Verifier, x: Float64Array): boolean {
  const isUnlike = (values: Float64Array, first: number, size: number, order: number): boolean => {
    let [least, greatest] = [Infinity, 0];
    for (let matrix = first; matrix < first + size; matrix += order * order) {
      for (let i = 0; i < order; i++) {
        least = Math.min(least, Math.abs(values[matrix + i * (order + 1)]));
        greatest = Math.max(greatest, Math.abs(values[matrix + i * (order + 1)]));
      }
    }
    return greatest > LARGE * least;
  };
  return (
    problem.variables.some(
      ({ symmetric, offset, lower, shape }) => symmetric && isUnlike(x, offset, lower.length, shape[0] ?? 1),
    ) ||
    problem.constraints.some(
      ({ cone, offset, lower }) =>
        cone?.kind === "semidefinite" && isUnlike(rows.size, offset, lower.length, cone.order),
    ) ||
    problem.objective.terms.some(
      ({ function: call, argument }) => atomOf(call).takes === "symmetric matrix" && !uniformScale(argument),
    )
  );
}

/** Whether a term's argument, or else every bound and row, is near its zero beside the numbers that make it up. */
function isHemmedIn({ problem }: Composite, { rows, pieces }: Verifier, x: Float64Array): boolean {
  const hasHemmedPiece = pieces.some(
    ({ argument, piece }) => EXCUSE_MARGIN * normInf(argument) < largestMagnitude(piece.argument.constant),
  );
  if (hasHemmedPiece) return true;
  if (hasFarBound(...rows.standing)) return false;
  for (const { offset, lower, upper, cone } of problem.variables)
    if (cone || hasFarBound(x.subarray(offset, offset + lower.length), lower, upper, ABSENT)) return false;
  return pieces.length === 0 && !problem.objective.terms.some(({ argument }) => isAll(argument.constant, 0));
}
