import { withArena } from "../../linalg/heap";
import type { Block } from "./block-form";
import { Gram, penaltyTerms } from "./gram";
import type { LiveBlock } from "./live-block";
import { createSystem } from "./systems/block-system";
import { SemidefiniteSolver } from "./systems/semidefinite-solver";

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
    const system = createSystem(hessian, arena, poll);
    if (!system) return null;
    const solver = new SemidefiniteSolver(hessian, system, arena);
    solver.prepare(1);
    system.factor?.();
    solver.check();
    return solver.recoversProbe();
  });
}

export function rowCount({ links }: Block): number {
  return links.reduce((total, { rows }) => total + rows.size, 0);
}
