import type { BlockIteration } from "../methods/paper/block-iteration";
import { totalEntryCount } from "../model/matrix";

/** What the optional parts of an analysis may each spend, in units of about a nanosecond. */
const ALLOWANCE = 1.5e9;
const COST = { iteration: 3000, block: 1000, matrixEntry: 2, vectorEntry: 15 };
/** An update that iterates, or whose prox takes a decomposition, costs about this many plain ones. */
const COSTLY_UPDATE = 10;

/**
 * How many iterations of this model are cheap. It comes from the model's size and not from the clock, so that an analysis
 * gives the same figures each time.
 */
export function cheapIterations({ groups, y }: BlockIteration): number {
  let cost = COST.iteration + COST.vectorEntry * y.length;
  for (const { live, update } of groups.flatMap(({ members }) => members)) {
    const { links, g, size, h } = live.block;
    const entries = totalEntryCount([...links, ...g]) + (update.work ?? 0);
    const isCostly = update.inner !== undefined || h?.traits.errorBound === "none";
    cost += (COST.block + COST.matrixEntry * entries + COST.vectorEntry * size) * (isCostly ? COSTLY_UPDATE : 1);
  }
  return Math.ceil(ALLOWANCE / cost);
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
