import type { Settings } from "../../model/settings";
import type { Run } from "../method";
import { SteeredRun, type RunEnding } from "./steered-run";
import { Interruption, interruptible } from "../interruption";
import type { BlockIteration } from "./block-iteration";
import type { Iterate } from "./lagrangian";
import { sideRun } from "./side-run";

const HALVINGS = 3;
/** Of the time that is left, and in seconds: what one trial may take. */
const TRIAL_SHARE = 0.2;
const LONGEST_TRIAL = 5;

export interface Trial {
  ending: RunEnding;
  iterations: number;
  rho: number;
  alpha: number;
}

/** Runs the iteration from `start` with other settings, and leaves it where that run ended. */
export function runTrial(iteration: BlockIteration, start: Iterate, parent: Run, changes: Partial<Settings>): Trial {
  const time_limit = Math.min(LONGEST_TRIAL, TRIAL_SHARE * parent.monitor.secondsLeft());
  const run = sideRun(iteration.form.model, parent, { time_limit, ...changes });
  let steered: SteeredRun | undefined;
  const ending = interruptible(() => {
    iteration.startAt(start);
    return (steered = new SteeredRun(iteration, run)).finish();
  });
  return {
    ending: ending instanceof Interruption ? ending.stop : ending,
    iterations: run.monitor.iterations,
    rho: steered?.steering.rho ?? NaN,
    alpha: steered?.steering.alpha ?? NaN,
  };
}

/** A fixed α, of two digits, with which a run from `start` was seen to solve the model. */
export function findWorkingAlpha(iteration: BlockIteration, start: Iterate, run: Run): Trial | undefined {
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
