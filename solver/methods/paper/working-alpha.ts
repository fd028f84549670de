import type { Settings } from "../../model/settings";
import type { Run } from "../method";
import { Course, type Ending } from "./course";
import { Interruption, interruptible } from "../interruption";
import type { Iteration } from "./iteration";
import type { Point } from "./lagrangian";
import { sideRun } from "./side-run";

const HALVINGS = 3;
/** Of the time that is left, and in seconds: what one trial may take. */
const TRIAL_SHARE = 0.2;
const LONGEST_TRIAL = 5;

export interface Trial {
  ending: Ending;
  iterations: number;
  rho: number;
  alpha: number;
}

/** Runs the iteration from `start` with other settings, and leaves it where that run ended. */
export function runTrial(iteration: Iteration, start: Point, parent: Run, changes: Partial<Settings>): Trial {
  const time_limit = Math.min(LONGEST_TRIAL, TRIAL_SHARE * parent.monitor.secondsLeft());
  const run = sideRun(iteration.form.model, parent, { time_limit, ...changes });
  let course: Course | undefined;
  const ending = interruptible(() => {
    iteration.moveTo(start);
    return (course = new Course(iteration, run)).finish();
  });
  return {
    ending: ending instanceof Interruption ? ending.stop : ending,
    iterations: run.monitor.iterations,
    rho: course?.steering.rho ?? NaN,
    alpha: course?.steering.alpha ?? NaN,
  };
}

/** A fixed α, of two digits, with which a run from `start` was seen to solve the model. */
export function findWorkingAlpha(iteration: Iteration, start: Point, run: Run): Trial | undefined {
  const adaptive = runTrial(iteration, start, run, { alpha: "auto" });
  if (adaptive.ending !== "solved") return undefined;
  for (let halvings = 0; halvings <= HALVINGS; halvings++) {
    const trial = runTrial(iteration, start, run, { alpha: roundDown(adaptive.alpha / 2 ** halvings) });
    if (trial.ending === "solved") return trial;
  }
  return undefined;
}

/** To two significant digits. */
export function roundDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.floor(value / unit + 1e-9) * unit).toPrecision(2));
}
