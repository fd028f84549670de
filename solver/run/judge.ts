import type { Candidate, Composite } from "../admm/composite";
import type { Verdict } from "../admm/engine";
import { Verifier } from "../admm/verify/verifier";
import type { Arena } from "../linalg/heap";
import { distance } from "../linalg/vector";

/** The verifier with a memory of its last verdict, so that the final word on a point needs no second pass over the data. */
export class Judge {
  readonly verifier: Verifier;
  private last: { x: Float64Array; y: Float64Array; verdict: Verdict } | undefined;

  constructor(
    model: Composite,
    tolerance: number,
    private readonly arena: Arena,
  ) {
    this.verifier = new Verifier(model, tolerance, arena);
  }

  readonly verify = (candidate: Candidate): Verdict => {
    const verdict = this.verifier.check(candidate);
    this.last ??= { x: this.arena.vector(candidate.x.length), y: this.arena.vector(candidate.y.length), verdict };
    this.last.x.set(candidate.x);
    this.last.y.set(candidate.y);
    this.last.verdict = verdict;
    return verdict;
  };

  finalVerdict(point: Candidate): Verdict {
    const { last } = this;
    const isLast = last?.verdict.solved && distance(last.x, point.x) === 0 && distance(last.y, point.y) === 0;
    return isLast ? last.verdict : this.verify(point);
  }
}
