import type { Arena } from "../linalg/heap";
import { normInf } from "../linalg/vector";
import type { Diagnostic } from "../model/diagnostic";
import { declaredVariables, flatSize } from "../model/problem";
import type { Candidate } from "../reduce/composite";
import { unconfirmedWarning } from "../report/precision";
import { mayDependOnFrame } from "../verify/frame-dependence";
import type { Verdict } from "../verify/verdict";
import { Verifier } from "../verify/verifier";
import type { Part } from "./part";

/** Between these sizes of a variable, a relative tolerance hides nothing that a user would notice. */
const ORDINARY = { least: 1e-3, most: 1e3 };
/** Double precision leaves no room to ask for more. */
const MOST_TIGHTENING = 1e7;

/**
 * The verifier on all ranks. One process looks again, with a new zero and new units, at an answer that may owe something
 * to the user's. That takes the whole data, so here a large answer must instead be as exact as an ordinary one.
 */
export class JudgeAcross {
  readonly verifier: Verifier;
  private latest: Verdict | undefined;

  constructor(
    private readonly part: Part,
    private readonly tolerance: number,
    arena: Arena,
  ) {
    this.verifier = new Verifier(part.model, tolerance, arena, part.overlap);
  }

  readonly verify = (candidate: Candidate): Verdict => {
    const verdict = (this.latest = this.verifier.check(candidate));
    if (!verdict.solved) return verdict;
    const size = this.part.overlap.worst(normInf(this.declared(candidate)));
    const factor = Math.max(1, Math.min(size / ORDINARY.most, MOST_TIGHTENING));
    const gap = this.part.overlap.worst(this.verifier.excuses.gap) > 0 ? factor * verdict.gap : verdict.gap;
    const primal = factor * verdict.primal;
    return (this.latest = { ...verdict, primal, gap, solved: Math.max(primal, gap) <= this.tolerance });
  };

  /** Of the point at which the run ended. */
  finalVerdict(point: Candidate): Verdict {
    return this.latest?.solved ? this.latest : this.verify(point);
  }

  /** A warning, if a solved point has variables of a size that the test above cannot make up for. */
  doubts(point: Candidate, verdict: Verdict): Diagnostic[] {
    const { problem, model, overlap } = this.part;
    const isExtreme = declaredVariables(problem).some(({ offset, lower }) => {
      const size = normInf(point.x.subarray(offset, offset + lower.length));
      return size > ORDINARY.most * MOST_TIGHTENING || (size > 0 && size < ORDINARY.least);
    });
    const isInDoubt = verdict.solved && isExtreme && mayDependOnFrame(model, this.verifier, point.x, verdict);
    const own = isInDoubt ? [unconfirmedWarning(problem, this.declared(point))] : [];
    return overlap.ranks.exchange(own).flat().slice(0, 1);
  }

  private declared({ x }: Candidate): Float64Array {
    return x.subarray(0, flatSize(declaredVariables(this.part.problem)));
  }
}
