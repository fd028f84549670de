import { scheduleBySize } from "../methods/paper/control/schedule";
import { DualFunction } from "../methods/paper/dual-function";
import { VALUE_NOISE } from "../methods/paper/gaps";
import type { BlockIteration } from "../methods/paper/block-iteration";
import type { Lagrangian } from "../methods/paper/lagrangian";
import { underweightedBlocks } from "../methods/paper/two-block";
import { combine, distance, scaleInto } from "../linalg/vector";
import { NO_DESCENT } from "./exact-descent";
import { Missing, type OrMissing, type Quantity } from "./finding";
import type { Subject } from "./subject";

const MOST_ITERATIONS = 2000;
/** After this many samples in a row that are lost in rounding, the run has converged. */
const MOST_BLANKS = 5;
const SAMPLE_GROWTH = { least: 0.2, largest: 1 };
/** A ratio is used only while its parts are this far above rounding. */
const CLEARANCE = 1e3;

type Worst = Record<"tau" | "descent", number>;

export interface SampledRatios {
  tau: OrMissing<Quantity>;
  descent: OrMissing<Quantity>;
}

/** The worst values, along one run, of the two ratios whose extremes over all x define τ and the descent bound. */
export function sampleRatios(subject: Subject): SampledRatios {
  if (subject.obstacle) return { tau: subject.obstacle, descent: subject.obstacle };
  const worst = { tau: 0, descent: Infinity };
  const outcome = subject.budget.spend("Sampling along a run", 0.5, () => sampleRun(subject, worst));
  const none =
    outcome instanceof Missing
      ? outcome
      : new Missing(
          "No iterate gave a sample: each was as good as a minimiser of L(·; y), or that could not be found.",
        );
  const descent = worst.descent === Infinity ? none : { value: worst.descent, isExact: false };
  return {
    tau: worst.tau > 0 ? { value: worst.tau, isExact: false } : none,
    descent: worst.descent > 0 ? descent : NO_DESCENT,
  };
}

function sampleRun(subject: Subject, worst: Worst): void {
  const { iteration, start, rho, adaptive, budget, run } = subject;
  const alpha = adaptive ? (rho * adaptive.alpha) / adaptive.rho : Math.min(subject.alpha, rho);
  const dual = new DualFunction(iteration.form, run.arena, budget.poll);
  const schedule = scheduleBySize(iteration.form, SAMPLE_GROWTH.largest, SAMPLE_GROWTH.least);
  iteration.setPenalty(rho);
  iteration.startAt(start);
  for (let count = 0, blanks = 0; count < MOST_ITERATIONS && blanks < MOST_BLANKS; count++) {
    budget.poll();
    if (!schedule.isDue(count)) iteration.sweep();
    else if (sweepAndSample(iteration, dual, worst)) blanks = 0;
    else if (worst.tau > 0) blanks++;
    iteration.ascend(alpha);
  }
}

/** False if x is too near a minimiser of L(·; y) to give a sample. */
function sweepAndSample(iteration: BlockIteration, dual: DualFunction, worst: Worst): boolean {
  const least = dual.valueAt(iteration, iteration.rho);
  const before = iteration.value();
  const tau = distance(iteration.x, dual.at.x) / proximalGradientNorm(iteration);
  const excess = distance(iteration.space.residual, dual.at.space.residual) ** 2;
  iteration.sweep();
  const noise = CLEARANCE * VALUE_NOISE * (Math.abs(before) + Math.abs(least));
  if (!(before - least > noise)) return false;
  if (Number.isFinite(tau)) worst.tau = Math.max(worst.tau, tau);
  // jacobi may start outside the bounds, where L is not finite and a rise means nothing. Only a small β gives a true one.
  const drop = before - iteration.value();
  const isTrue = drop > noise || (drop < -noise && underweightedBlocks(iteration, iteration.rho).length > 0);
  if (isTrue && iteration.rho * excess > noise / CLEARANCE) {
    worst.descent = Math.min(worst.descent, drop / excess);
  }
  return true;
}

/** ‖x − prox_h(x − ∇(L − h))‖, as in (2.3). */
export function proximalGradientNorm(at: Lagrangian): number {
  const { x, change } = at.space;
  const slope = at.findSlope();
  combine(1, x, -1, slope, slope);
  for (const { block, views } of at.blocks) {
    if (block.h) block.h.prox(views.slope, 1, views.change);
    else scaleInto(1, views.slope, views.change);
  }
  return distance(x, change);
}
