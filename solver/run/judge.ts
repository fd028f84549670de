import type { Candidate } from "../reduce/composite";
import type { Verdict } from "../verify/verdict";
import type { Verifier } from "../verify/verifier";
import { isSame } from "../linalg/subsets";
import { norm1, norm2 } from "../linalg/vector";

/** The verifier with a memory of its last verdict, so that the final word on a point needs no second pass over the data. */
export class Judge {
  /** Hears each verdict that a method asks for. */
  listener: { note(candidate: Candidate, verdict: Verdict): void } | undefined;
  private last: { fingerprint: number[]; verdict: Verdict } | undefined;

  constructor(readonly verifier: Verifier) {}

  readonly verify = (candidate: Candidate): Verdict => {
    const verdict = this.verifier.check(candidate);
    this.last = verdict.solved ? { fingerprint: fingerprintOf(candidate), verdict } : undefined;
    this.listener?.note(candidate, verdict);
    return verdict;
  };

  finalVerdict(point: Candidate): Verdict {
    const { last } = this;
    return last && isSame(last.fingerprint, fingerprintOf(point)) ? last.verdict : this.verifier.check(point);
  }
}

/** Tells whether a point was changed after it was judged, without keeping a copy of it. */
function fingerprintOf({ x, y }: Candidate): number[] {
  return [norm1(x), norm2(x), norm1(y), norm2(y)];
}
