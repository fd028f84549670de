import type { Arena } from "../../linalg/heap";
import { scaleInto } from "../../linalg/vector";
import type { PenaltyLayout } from "../splitting/penalty-rule";
import type { Copies, CopyBlock } from "./copies";
import { equilibrate, scalesByRow } from "./equilibrate";
import { firstRho } from "./first-rho";

/** An equation's copy never moves, so the more it weighs, the better. A free variable's only keeps the matrix definite. */
const FIXED_SHARES: Partial<Record<CopyBlock["role"], number>> = { equation: 1e3, free: 1e-7 };

/** `spread` is how far apart the first block lets the penalties of one copy be. */
export function layOutPenalties(copies: Copies, spread: number, arena: Arena): PenaltyLayout {
  equilibrate(copies);
  const naturalRho = firstRho(copies);
  for (const { role, penalty } of copies.blocks) scaleInto(FIXED_SHARES[role] ?? 1, penalty, penalty);
  const base = arena.vector(copies.vectors.penalty.length);
  scaleInto(1, copies.vectors.penalty, base);
  const adaptive = copies.blocks.filter(({ role }) => !FIXED_SHARES[role]);
  const segments = adaptive.map(({ offset, penalty }) => ({ offset, size: penalty.length }));
  const stretches = adaptive
    .filter((block) => scalesByRow(block) || block.function.byGroups)
    .map(({ offset, penalty, function: { byGroups } }) => ({ offset, size: penalty.length, groups: byGroups }));
  return { base, naturalRho, segments, ...(spread > 1 && { weighted: { stretches, spread } }) };
}
