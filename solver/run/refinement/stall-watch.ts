import { FINISHING_PHASE } from "../../methods/interior/finish";
import type { Outcome, Run } from "../../methods/method";
import type { Candidate } from "../../reduce/composite";
import type { Verdict } from "../../verify/verdict";

/**
 * A round is first looked at after this many iterations, and then whenever their count has doubled. An iteration of a
 * named method can hold a whole inner solve, and it has no finishing phase to wait for.
 */
const FIRST_LOOK = { auto: 400, named: 16 };
/** While the iterations double, the least residual so far must fall to this share, or the round has stalled. */
const HEALTHY_FALL = 0.05;

/** Overhears a method's calls of the verifier, and ends its round if it stalls and `remedy` knows a better way on. */
export class StallWatch<Remedy> {
  private readonly startedAt: number;
  private readonly firstPhase: number;
  private nextLook: number;
  private hasLooked = false;
  private hasSeenFinishFail = false;
  private least = Infinity;
  private leastBefore = Infinity;
  private found: Remedy | undefined;

  constructor(
    private readonly run: Pick<Run, "monitor" | "settings">,
    private readonly remedy: (point: Candidate, isEarly: boolean) => Remedy | undefined,
  ) {
    const { method, rho, alpha } = run.settings;
    this.startedAt = run.monitor.iterations;
    this.firstPhase = run.monitor.phases().length;
    this.nextLook = method === "auto" ? FIRST_LOOK.auto : FIRST_LOOK.named;
    // Who fixes a stepsize wants to see how that very iteration fares.
    if (alpha !== "auto" || (method !== "auto" && rho !== "auto")) this.nextLook = Infinity;
  }

  note(candidate: Candidate, verdict: Verdict): void {
    const { monitor } = this.run;
    const count = monitor.iterations - this.startedAt;
    this.least = Math.min(this.least, Math.max(verdict.primal, verdict.dual, verdict.gap));
    if (verdict.solved || this.found || this.nextLook === Infinity) return;
    if (!this.hasSeenFinishFail && (this.hasSeenFinishFail = this.hasFinishFailed()))
      return this.look(candidate, false);
    if (count < this.nextLook) return;
    const hasStalled = this.hasLooked && !(this.least < HEALTHY_FALL * this.leastBefore);
    [this.nextLook, this.leastBefore, this.hasLooked] = [2 * count, this.least, true];
    if (hasStalled) this.look(candidate, count < 2 * FIRST_LOOK.auto);
  }

  /** The remedy, if that is what ended the round. */
  after({ status }: Outcome): Remedy | undefined {
    return status === "iteration_limit" ? this.found : undefined;
  }

  private look(candidate: Candidate, isEarly: boolean): void {
    this.found = this.remedy(candidate, isEarly);
    if (this.found) this.run.monitor.roundEnd = 0;
  }

  /** Whether this round's finishing phase has handed back to ADMM. */
  private hasFinishFailed(): boolean {
    const [before, now] = this.run.monitor.phases().slice(this.firstPhase).slice(-2);
    return now !== undefined && before.name === FINISHING_PHASE;
  }
}
