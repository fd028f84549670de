import type { Verdict } from "../../verify/verdict";

const FIRST_ROUTINE_CHECK = 100;
const ROUTINE_GROWTH = 1.25;
/** The estimate must fall at least this much between two checks, and never has to fall more than the other. */
const LEAST_FALL = 0.5;
const GREATEST_FALL = 0.01;

/** A run goes on past its first pass for at most this share and number of iterations, and looks again after this fall. */
const LINGERING = { share: 0.5, iterations: 30, fall: 0.05 };

/** Decides when to pay for the verifier: when a cheap estimate says that it would pass, and now and then regardless. */
export class CheckSchedule {
  private threshold: number;
  private nextRoutine = FIRST_ROUTINE_CHECK;
  private lastLingering: number | undefined;

  constructor(private readonly tolerance: number) {
    this.threshold = tolerance;
  }

  isDue(iteration: number, estimate: number): boolean {
    return estimate < this.threshold || iteration >= this.nextRoutine || iteration === this.lastLingering;
  }

  /** For a point that has only just passed. Says whether to go on for a better one. */
  lingers(iteration: number, estimate: number): boolean {
    this.lastLingering ??= iteration + Math.min(LINGERING.iterations, Math.floor(LINGERING.share * iteration));
    this.threshold = estimate * LINGERING.fall;
    this.nextRoutine = Math.max(this.nextRoutine, this.lastLingering);
    return iteration < this.lastLingering;
  }

  isLingering(iteration: number): boolean {
    return iteration <= (this.lastLingering ?? 0);
  }

  /** Learns how the estimate compares with the true residuals. */
  noteFailure(iteration: number, estimate: number, { primal, dual, gap }: Verdict): void {
    const shortfall = this.tolerance / Math.max(primal, dual, gap);
    const wasDue = estimate < this.threshold;
    this.threshold = estimate * Math.min(LEAST_FALL, Math.max(wasDue ? GREATEST_FALL : 0, shortfall || GREATEST_FALL));
    if (iteration >= this.nextRoutine) this.nextRoutine = iteration * ROUTINE_GROWTH;
  }
}
