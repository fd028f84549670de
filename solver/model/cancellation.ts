/** A short reading is finished whatever happens, so that a cancelled run still reports the model's variables. */
const POLL_INTERVAL_MS = 50;

class ReadingCancelled extends Error {}

let watch: { isCancelled: () => boolean; nextPoll: number } | undefined;

/** Runs `read`, and gives nothing if it was cancelled at one of its calls of `pollCancellation`. */
export function unlessCancelled<Result>(
  isCancelled: (() => boolean) | undefined,
  read: () => Result,
): Result | undefined {
  const outer = watch;
  watch = isCancelled && { isCancelled, nextPoll: performance.now() + POLL_INTERVAL_MS };
  try {
    return read();
  } catch (error) {
    if (error instanceof ReadingCancelled) return undefined;
    throw error;
  } finally {
    watch = outer;
  }
}

/** For any loop that reads a model or its data, every millisecond or so. It leaves the reading by an exception. */
export function pollCancellation(): void {
  if (!watch || performance.now() < watch.nextPoll) return;
  if (watch.isCancelled()) throw new ReadingCancelled();
  watch.nextPoll = performance.now() + POLL_INTERVAL_MS;
}
