import { type Arena, withArena } from "../../linalg/heap";
import { withWatch } from "../../linalg/interruption";
import type { Block } from "./block-form";
import { BlockGram, penaltyTerms } from "./block-gram";
import type { LiveBlock } from "./live-block";
import { SemidefiniteSolver } from "./semidefinite-solver";

/** Whether E_k has full column rank to working precision, or null if it is too large to factor. */
export function hasFullColumnRank(
  { block, penalty: { plain, diagonal } }: LiveBlock,
  poll: () => void,
): boolean | null {
  if (plain.every((entry) => entry > 0)) return true;
  if (diagonal.includes(0) || rowCount(block) < block.size) return false;
  return withArena((arena) => factorColumns(block, arena, poll)?.recoversProbe() ?? null);
}

/** A factorisation of E_k'E_k, unless it is too large. */
export function factorColumns(block: Block, arena: Arena, poll: () => void): SemidefiniteSolver | undefined {
  const penalty = new BlockGram(block.size, penaltyTerms(block), arena);
  const solver = SemidefiniteSolver.for({ penalty, objective: new BlockGram(block.size, [], arena) }, arena);
  withWatch(poll, () => {
    solver?.prepare(1);
    solver?.system.decompose();
    solver?.check();
  });
  return solver;
}

export function rowCount({ links }: Block): number {
  return links.reduce((total, { rows }) => total + rows.size, 0);
}
