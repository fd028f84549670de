import type { Verdict } from "../../verify/verdict";

const FIRST_ROUTINE_CHECK = 100;
const ROUTINE_GROWTH = 1.25;
/** The estimate must fall at least this much between two checks, and never has to fall more than the other. */
const LEAST_FALL = 0.5;
const GREATEST_FALL = 0.01;

/** Decides when to pay for the verifier: when a cheap estimate says that it would pass, and now and then regardless. */
export class CheckSchedule {
  private threshold: number;
  private nextRoutine = FIRST_ROUTINE_CHECK;

  constructor(private readonly tolerance: number) {
    this.threshold = tolerance;
  }

  isDue(iteration: number, estimate: number): boolean {
    return estimate < this.threshold || iteration >= this.nextRoutine;
  }

  /** Learns how the estimate compares with the true residuals. */
  noteFailure(iteration: number, estimate: number, { primal, dual, gap }: Verdict): void {
    const shortfall = this.tolerance / Math.max(primal, dual, gap);
    const wasDue = estimate < this.threshold;
    this.threshold = estimate * Math.min(LEAST_FALL, Math.max(wasDue ? GREATEST_FALL : 0, shortfall || GREATEST_FALL));
    if (iteration >= this.nextRoutine) this.nextRoutine = iteration * ROUTINE_GROWTH;
  }
}
