// Work is measured in matrix entries passed over: a product of an m by n matrix with a vector is m · n, and takes
// roughly a third of a nanosecond for each. An estimate within a factor of three is good enough.
import { availableParallelism } from "node:os";
import { MAXIMUM_THREADS } from "../instance";
import { Pool } from "./pool";

/** The kernels are bound by memory well before every core of a large machine is busy. */
const MOST_AUTOMATIC_THREADS = 8;
/** Less than this is done before another thread could join in. */
const LEAST_SHARED_WORK = 150_000;
/** Helpers start once the work that they could have shared has cost about as much as starting them. */
const WORK_BEFORE_STARTING = 40_000_000;
/** Ranges are cut at multiples of this, so that every kernel groups its entries as it would in one piece. */
const GRAIN = 16;

let threads = 1;
let workSoFar = 0;
let pool: Pool | undefined;

/** Lets the linear algebra inside `work` use up to `count` threads. No result depends on the count, in any bit. */
export function withThreads<Result>(count: number | "auto", work: () => Result): Result {
  const previous = threads;
  const wanted = count === "auto" ? Math.min(availableParallelism(), MOST_AUTOMATIC_THREADS) : count;
  threads = Math.min(wanted, MAXIMUM_THREADS);
  try {
    return work();
  } finally {
    threads = previous;
  }
}

export function threadCount(): number {
  return threads;
}

/** The pool, if work of this size should go to it. */
function poolFor(work: number): Pool | undefined {
  if (threads === 1 || work < LEAST_SHARED_WORK) return undefined;
  workSoFar += work;
  if (workSoFar < WORK_BEFORE_STARTING) return undefined;
  if (!pool || pool.broken) pool = new Pool();
  return pool;
}

function share(chosen: Pool, count: number, task: (index: number) => void, work: number): void {
  const helpers = threads - 1;
  // Inside a task nothing is split again.
  withThreads(1, () => chosen.run(count, task, work, helpers));
}

/**
 * Runs independent tasks, such as the updates of blocks, with the same outcome as running them in turn. `work` is
 * that of all of them together.
 *
 * A task's kernel calls may be recorded and then replayed on another thread. So a task touches resident arrays only
 * through kernels (no indexing, `set` or `fill`), frees nothing, and shares with other tasks nothing that it writes,
 * which includes the scratch space of a Kronecker operator. A kernel that returns a number is safe, but it waits for
 * all calls before it.
 */
export function runTogether(tasks: readonly (() => void)[], work: number): void {
  const chosen = tasks.length > 1 ? poolFor(work) : undefined;
  if (chosen) share(chosen, tasks.length, (index) => tasks[index](), work);
  else for (const task of tasks) task();
}

/** Whether `splitRange` might split this much work. Asking first spares small operations its closure. */
export function isWorthSplitting(work: number): boolean {
  return threads > 1 && work >= LEAST_SHARED_WORK;
}

/** Covers 0 .. length with calls of `task`, under the rules of `runTogether`. Where the cuts fall must not matter. */
export function splitRange(
  length: number,
  work: number,
  task: (first: number, count: number) => void,
  piecesPerThread = 1,
): void {
  const chosen = length > GRAIN ? poolFor(work) : undefined;
  if (!chosen) return task(0, length);
  const size = GRAIN * Math.ceil(length / (GRAIN * threads * piecesPerThread));
  share(chosen, Math.ceil(length / size), (index) => task(index * size, Math.min(size, length - index * size)), work);
}
