import { isRecording } from "./runtime";

let watch: (() => void) | undefined;

/** Has `poll` called between the pieces of any long product, factorisation or solve in `work`. It throws to end them. */
export function withWatch<Result>(poll: () => void, work: () => Result): Result {
  const previous = watch;
  watch = poll;
  try {
    return work();
  } finally {
    watch = previous;
  }
}

/** Call where long work can be abandoned. Calls that are being recorded for other threads cannot be. */
export function allowInterruption(): void {
  if (!isRecording()) watch?.();
}
