// Each rule changes the weights of one stretch of entries, and returns the largest factor by which one moved.
import type { Partition } from "../../atoms/convex-function";

const LARGEST_CHANGE = 5;
/** An entry is free if its multiplier moved by less than this share of what its copy's move would cost. */
const STILL = 1e-6;

/** How far the copy and the multiplier have moved since the last look, under these penalties. */
export type Moves = Record<"copyMove" | "dualMove" | "penalty", Float64Array>;

/**
 * While an entry is held at a bound or a kink only its multiplier moves, and it wants a large penalty. While it is free
 * only its copy moves, and it wants none. One that has changed sides returns towards 1.
 */
export function reweighEntries(weights: Float64Array, { copyMove, dualMove, penalty }: Moves, spread: number): number {
  let largest = 1;
  for (let k = 0; k < weights.length; k++) {
    const before = weights[k];
    if (copyMove[k] === 0) weights[k] = Math.min(spread, before * LARGEST_CHANGE);
    else if (Math.abs(dualMove[k]) <= STILL * penalty[k] * Math.abs(copyMove[k]))
      weights[k] = Math.max(1 / spread, before / LARGEST_CHANGE);
    else weights[k] = Math.sqrt(before);
    if (weights[k] !== before) largest = Math.max(largest, weights[k] / before, before / weights[k]);
  }
  return largest;
}

/** A group turns as well as grows, so both move. Its penalty goes towards the curvature that it has shown, ‖Δu‖ / ‖Δz‖. */
export function reweighGroups(
  weights: Float64Array,
  { copyMove, dualMove, penalty }: Moves,
  spread: number,
  { groupOf, count }: Partition,
): number {
  const [changes, copyTravel] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < weights.length; k++) {
    changes[groupOf[k]] += (dualMove[k] / penalty[k]) ** 2;
    copyTravel[groupOf[k]] += copyMove[k] ** 2;
  }
  for (let g = 0; g < count; g++) changes[g] = within(Math.sqrt(changes[g] / copyTravel[g]), LARGEST_CHANGE);
  let largest = 1;
  for (let k = 0; k < weights.length; k++) {
    const before = weights[k];
    weights[k] = within(before * changes[groupOf[k]], spread);
    largest = Math.max(largest, weights[k] / before, before / weights[k]);
  }
  return largest;
}

/** Clamps to [1/bound, bound]. A ratio of two zeros says nothing, so it is 1. */
export function within(ratio: number, bound: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(bound, Math.max(1 / bound, ratio));
}
