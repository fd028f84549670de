import { totalEntryCount } from "../../../model/matrix";
import type { BlockForm } from "../block-form";

const LEAST_GROWTH = 0.02;
/** A model with this many entries in its matrices may be sampled only when the count has doubled. */
const LARGE_ENTRIES = 100_000;

/** Picks iterations ever further apart, for work that is too costly to do at each. It never looks at the clock. */
export class Schedule {
  /** After iteration r, the next is `growth` · r later, and at least one. */
  constructor(
    private readonly growth: number,
    private next = 1,
  ) {}

  isDue(iteration: number): boolean {
    if (iteration < this.next) return false;
    this.next = iteration + Math.max(1, Math.floor(this.growth * iteration));
    return true;
  }
}

/** Thinner as the model grows. A small one is sampled at each of its first 100 iterations. */
export function scheduleBySize({ blocks }: BlockForm, largestGrowth: number, leastGrowth = LEAST_GROWTH): Schedule {
  const maps = blocks.flatMap((block) => [...block.links, ...block.g]);
  const entries = totalEntryCount(maps);
  return new Schedule(Math.min(largestGrowth, Math.max(leastGrowth, entries / LARGE_ENTRIES)));
}
