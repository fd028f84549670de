import { norm2 } from "../../linalg/vector";
import type { Candidate } from "../../reduce/composite";
import type { Run } from "../method";
import type { Stop } from "../monitor/monitor";
import { ResidualMeter } from "./control/residual-meter";
import { Schedule, scheduleBySize } from "./control/schedule";
import { Steering } from "./control/steering";
import type { BlockIteration } from "./block-iteration";
import type { Iterate } from "./lagrangian";
import { candidateOf, copyInto, copyOf } from "./points";

/** The merit is a squared length, so this is a step 100,000 times as long as the first ones. */
const DIVERGED_MERIT = 1e10;
const DIVERGED_SIZE = 1e3;
const OPENING_STEPS = 3;
/** The cheap residuals are within this factor of the tolerance when a verification is worth its cost. */
const NEAR = 30;

export type RunEnding = "solved" | "diverged" | Stop;

/** One run of an iteration from its current point: steps, steers, feeds the monitor and sees when it is over. */
export class SteeredRun {
  readonly steering: Steering;
  readonly candidate: Candidate;
  /** The iterate before the last step. */
  readonly previous: Iterate;
  private readonly meter: ResidualMeter;
  private readonly objectiveSamples: Schedule;
  private readonly nearChecks = new Schedule(0.02);
  private readonly routineChecks = new Schedule(0.3, 8);
  private readonly opening = { merit: 0, size: 0 };
  private count = 0;
  private merit = NaN;

  constructor(
    readonly iteration: BlockIteration,
    private readonly run: Run,
  ) {
    this.steering = new Steering(iteration, run.settings, run.monitor, run.arena);
    this.candidate = candidateOf(iteration.form, iteration.answer);
    this.previous = copyOf(iteration, run.arena);
    this.objectiveSamples = scheduleBySize(iteration.form, 0.3);
    this.meter = new ResidualMeter(iteration, run.arena);
  }

  /** One iteration. May throw an `Interruption`, which leaves the last iterate in place. */
  step(): RunEnding | undefined {
    const { iteration, steering, meter, opening } = this;
    if (this.count++ > 0) steering.observe(this.merit);
    copyInto(iteration, this.previous);
    iteration.sweep();
    iteration.ascend(steering.alpha);
    const merit = (this.merit = iteration.merit(steering.alpha));

    if (!Number.isFinite(merit + this.size())) return this.overflowed();
    if (this.count <= OPENING_STEPS) {
      opening.merit = Math.max(opening.merit, merit);
      opening.size = Math.max(opening.size, this.size());
    }
    meter.measure(this.count, steering.alpha, merit > opening.merit);
    const stop = this.run.monitor.step(meter.primal, meter.dual, this.sampledObjective());
    if (this.isWorthVerifying(stop) && this.run.verify(this.candidate).solved) return "solved";
    const hasDiverged = merit > DIVERGED_MERIT * opening.merit && this.size() > DIVERGED_SIZE * opening.size;
    return hasDiverged && !steering.canRetreat ? "diverged" : stop;
  }

  private overflowed(): RunEnding | undefined {
    this.iteration.startAt(this.previous);
    this.merit = Infinity;
    return this.steering.canRetreat ? this.run.monitor.step(NaN, NaN, NaN) : "diverged";
  }

  private size(): number {
    return norm2(this.iteration.x) + norm2(this.iteration.y);
  }

  private sampledObjective(): number {
    if (!this.objectiveSamples.isDue(this.count)) return NaN;
    return this.iteration.objective() + this.iteration.form.model.problem.objective.constant;
  }

  private isWorthVerifying(stop: Stop | undefined): boolean {
    const isNear = Math.max(this.meter.primal, this.meter.dual) <= NEAR * this.run.settings.tolerance;
    const isDue = (isNear && this.nearChecks.isDue(this.count)) || this.routineChecks.isDue(this.count);
    return isDue || stop === "iteration_limit";
  }
}
