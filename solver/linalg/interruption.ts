import { isRecording } from "./runtime";

/** About a twentieth of a second of multiplications in a kernel. */
export const WORK_BETWEEN_POLLS = 2e8;

let unpolledWork = 0;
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

/** `allowInterruption` for the pieces of work that may each be short: it asks only once enough of them have added up. */
export function allowInterruptionAfter(multiplications: number): void {
  if ((unpolledWork += multiplications) < WORK_BETWEEN_POLLS) return;
  unpolledWork = 0;
  allowInterruption();
}
