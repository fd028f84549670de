import { withWatch } from "../linalg/interruption";
import type { Monitor, Stop } from "./monitor/monitor";

const GRACE_MS = 400;

/** Unwinds out of an inner solve or a factorisation when the run must stop. */
export class Interruption extends Error {
  constructor(readonly stop: Stop) {
    super(stop);
  }
}

export function pollOf(monitor: Pick<Monitor, "poll">): () => void {
  return () => {
    const stop = monitor.poll();
    if (stop) throw new Interruption(stop);
  };
}

/** `interruptible`, with the monitor also asked during long products, factorisations and solves. */
export function watched<Result>(monitor: Pick<Monitor, "poll">, work: () => Result): Result | Interruption {
  return interruptible(() => withWatch(pollOf(monitor), work));
}

/** `watched`, but a stop is put off for a while, so that all but a large run still end with a check and a full report. */
export function watchedWithGrace<Result>(monitor: Pick<Monitor, "poll">, work: () => Result): Result | Interruption {
  let stoppedAt: number | undefined;
  const poll = (): ReturnType<Monitor["poll"]> => {
    const stop = monitor.poll();
    return stop && performance.now() - (stoppedAt ??= performance.now()) >= GRACE_MS ? stop : undefined;
  };
  return watched({ poll }, work);
}

/** What `work` returns, or the interruption that ended it. */
export function interruptible<Result>(work: () => Result): Result | Interruption {
  try {
    return work();
  } catch (error) {
    if (error instanceof Interruption) return error;
    throw error;
  }
}
