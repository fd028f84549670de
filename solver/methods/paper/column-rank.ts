import { withArena } from "../../linalg/heap";
import { withWatch } from "../../linalg/interruption";
import type { Block } from "./block-form";
import { Gram, penaltyTerms } from "./gram";
import type { LiveBlock } from "./live-block";
import { SemidefiniteSolver } from "./semidefinite-solver";

/** Whether E_k has full column rank to working precision, or null if it is too large to factor. */
export function hasFullColumnRank(
  { block, penalty: { plain, diagonal } }: LiveBlock,
  poll: () => void,
): boolean | null {
  if (plain.every((entry) => entry > 0)) return true;
  if (diagonal.includes(0) || rowCount(block) < block.size) return false;
  return withArena((arena) => {
    const penalty = new Gram(block.size, penaltyTerms(block), arena);
    const hessian = { penalty, objective: new Gram(block.size, [], arena) };
    const solver = SemidefiniteSolver.for(hessian, arena);
    if (!solver) return null;
    withWatch(poll, () => {
      solver.prepare(1);
      solver.system.decompose();
      solver.check();
    });
    return solver.recoversProbe();
  });
}

export function rowCount({ links }: Block): number {
  return links.reduce((total, { rows }) => total + rows.size, 0);
}
