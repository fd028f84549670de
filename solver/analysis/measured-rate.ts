import { fitRate } from "../methods/monitor/fit-rate";
import { ThinnedCurve } from "../methods/monitor/thinned-curve";
import { dot } from "../linalg/vector";
import type { TrialRun } from "../model/analysis-report";
import { Missing, type OrMissing } from "./finding";
import type { Subject } from "./subject";

const MOST_ITERATIONS = 100_000;
/** Inner solves start cold and may fall short at first. Later that would spoil the steps, so it ends the run. */
const OPENING_SWEEPS = 3;
/** The run ends when its step has fallen or grown by this factor, or is this small beside the iterate. */
const RANGE = 1e10;

/** Runs the method from its start at the subject's ρ and α, and fits the length of its steps over the later half. */
export function measuredRate(subject: Subject, trial: TrialRun | undefined): OrMissing<number> {
  const { iteration, start, rho, alpha, budget } = subject;
  if (subject.obstacle) return subject.obstacle;
  // A run that goes nowhere would show nothing new after the iterations that its trial took.
  const isEndless = trial?.outcome === "circling" || trial?.outcome === "unfinished";
  const limit = Math.min(MOST_ITERATIONS, isEndless ? trial.iterations : Infinity);
  const steps = new ThinnedCurve("step", "all");
  const outcome = budget.spend("Measuring the rate", 0.3, () => {
    iteration.setPenalty(rho);
    iteration.startAt(start);
    const { x, y } = iteration;
    for (let count = 1, first = 0; count <= limit; count++) {
      budget.poll();
      iteration.inexact.clear();
      iteration.sweep();
      if (count > OPENING_SWEEPS && iteration.inexact.size > 0) return;
      iteration.ascend(alpha);
      const step = Math.sqrt(iteration.merit(alpha));
      first ||= step;
      const size = Math.sqrt(iteration.squaredLength(x) + dot(y, y) / rho);
      if (!(step * RANGE > Math.max(first, size) && step < RANGE * first)) return;
      steps.add(count, step);
    }
  });
  const factor = fitRate(steps.snapshot())?.factor;
  if (factor !== undefined) return factor;
  return outcome instanceof Missing ? outcome : new Missing("The run was over in too few iterations to fit a rate to.");
}
