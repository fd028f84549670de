import type { Diagnostic } from "../../model/diagnostic";
import type { Run } from "../method";
import type { ThinnedCurve } from "../monitor/thinned-curve";
import { type Schedule, scheduleBySize } from "./control/schedule";
import type { SteeredRun } from "./steered-run";
import { DualFunction } from "./dual-function";
import { interruptible, pollOf } from "../interruption";
import type { BlockIteration } from "./block-iteration";
import type { Iterate } from "./lagrangian";
import { runTrial } from "./working-alpha";

/** d is flat at its maximum, so a multiplier this accurate gives d* to rounding. */
const REFERENCE_TOLERANCE = 1e-8;
const REFERENCE_SHARE = 0.4;
/** A difference of two values of L is rounding below this share of them. */
export const VALUE_NOISE = 100 * Number.EPSILON;

/** Records Δp = L(x⁺; y) − d(y), Δd = d* − d(y) and their sum: (3.2) and (3.1). */
export class GapRecorder {
  private readonly dual: DualFunction;
  private readonly optimum: number;
  private readonly schedule: Schedule;
  private readonly curves: ThinnedCurve[];

  /** Solves the model once beforehand, for d*. That moves the iteration. */
  constructor(
    iteration: BlockIteration,
    start: Iterate,
    private readonly run: Run,
    diagnostics: Diagnostic[],
  ) {
    const { monitor, arena, settings } = run;
    const { problem } = iteration.form.model;
    monitor.announce("Finding the optimal value, for the gaps");
    const { ending, rho } = runTrial(iteration, start, run, {
      rho: "auto",
      alpha: "auto",
      tolerance: Math.min(settings.tolerance, REFERENCE_TOLERANCE),
      max_iterations: Infinity,
      time_limit: REFERENCE_SHARE * monitor.secondsLeft(),
    });
    this.dual = new DualFunction(iteration.form, arena, pollOf(monitor));
    this.optimum = ending === "solved" ? this.dual.valueAt(iteration, rho) : NaN;
    this.schedule = scheduleBySize(iteration.form, 1);
    this.curves = ["Δp", "Δd", "Δp + Δd"].map((label) => monitor.curve("gap", label));
    if (!Number.isNaN(this.optimum)) return;
    const message = "Only Δp is recorded. Δd needs the optimal value, which a first solve did not find in its time.";
    const range = problem.optionRanges.gaps ?? problem.objective.range;
    diagnostics.push({ severity: "info", code: "dual-gap-unavailable", message, file: problem.file, ...range });
  }

  /** Call after a step. A sample that is cut short is dropped, and the run then stops by itself. */
  record({ iteration, previous }: SteeredRun): void {
    const count = this.run.monitor.iterations;
    if (!this.schedule.isDue(count)) return;
    const dual = interruptible(() => this.dual.valueAt({ x: iteration.x, y: previous.y }, iteration.rho));
    if (typeof dual !== "number") return;
    const [primalGap, dualGap] = [iteration.value(previous.y) - dual, this.optimum - dual];
    [primalGap, dualGap, primalGap + dualGap].forEach((gap, k) => {
      if (gap > VALUE_NOISE * Math.abs(dual)) this.curves[k].add(count, gap);
    });
  }
}
