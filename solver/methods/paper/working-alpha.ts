import { withArena } from "../../linalg/heap";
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

/**
 * Runs the iteration from `start` with other settings, and leaves it where that run ended. It stops, as at its iteration
 * limit, once `givesUp` says so.
 */
export function runTrial(
  iteration: BlockIteration,
  start: Iterate,
  parent: Run,
  changes: Partial<Settings>,
  givesUp?: (steered: SteeredRun, count: number) => boolean,
): Trial {
  const time_limit = Math.min(LONGEST_TRIAL, TRIAL_SHARE * parent.monitor.secondsLeft());
  return withArena((arena) => {
    const run = sideRun(iteration.form.model, { ...parent, arena }, { time_limit, ...changes });
    let steered: SteeredRun | undefined;
    const ending = interruptible((): RunEnding => {
      iteration.startAt(start);
      steered = new SteeredRun(iteration, run);
      for (;;) {
        const ending = steered.step();
        if (ending || givesUp?.(steered, run.monitor.iterations)) return ending ?? "iteration_limit";
      }
    });
    return {
      ending: ending instanceof Interruption ? ending.stop : ending,
      iterations: run.monitor.iterations,
      rho: steered?.steering.rho ?? NaN,
      alpha: steered?.steering.alpha ?? NaN,
    };
  });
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
