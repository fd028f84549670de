import type { Candidate, Composite } from "../reduce/composite";
import type { Overlap } from "../verify/overlap";
import type { Verdict } from "../verify/verdict";
import { Verifier } from "../verify/verifier";
import type { Arena } from "../linalg/heap";
import { norm1, norm2 } from "../linalg/vector";

/** The verifier with a memory of its last verdict, so that the final word on a point needs no second pass over the data. */
export class Judge {
  readonly verifier: Verifier;
  /** Hears each verdict that a method asks for. */
  listener: { note(candidate: Candidate, verdict: Verdict): void } | undefined;
  private last: { fingerprint: string; verdict: Verdict } | undefined;

  constructor(model: Composite, tolerance: number, arena: Arena, overlap?: Overlap) {
    this.verifier = new Verifier(model, tolerance, arena, overlap);
  }

  readonly verify = (candidate: Candidate): Verdict => {
    const verdict = this.verifier.check(candidate);
    this.last = verdict.solved ? { fingerprint: fingerprintOf(candidate), verdict } : undefined;
    this.listener?.note(candidate, verdict);
    return verdict;
  };

  finalVerdict(point: Candidate): Verdict {
    return this.last?.fingerprint === fingerprintOf(point) ? this.last.verdict : this.verifier.check(point);
  }
}

/** Tells whether a point was changed after it was judged, without keeping a copy of it. */
function fingerprintOf({ x, y }: Candidate): string {
  return [norm1(x), norm2(x), norm1(y), norm2(y)].join();
}
