import { isWorthSplitting, runTogether, threadCount } from "./threads";

/** A task that passes over fewer matrix entries than this is done before it could be handed to another thread. */
export const LEAST_TASK_WORK = 10_000;

/**
 * Independent items that are worked on again and again. Threads take whole items where those are even enough to keep
 * all busy, which reads memory in longer runs than splitting each one's products does.
 */
export class Batch<Item> {
  private readonly total: number = 0;
  private readonly largest: number = 0;

  constructor(
    private readonly items: readonly Item[],
    workOf: (item: Item) => number,
  ) {
    for (const item of items) {
      const work = workOf(item);
      this.total += work;
      this.largest = Math.max(this.largest, work);
    }
  }

  /** `task` follows the rules of `runTogether`. */
  each(task: (item: Item) => void): void {
    const { items, total, largest } = this;
    const isEven = total >= LEAST_TASK_WORK * items.length && 2 * threadCount() * largest <= total;
    if (!isEven || !isWorthSplitting(total)) return items.forEach(task);
    const tasks = items.map((item) => () => task(item));
    runTogether(tasks, total);
  }
}
