// What the command line's warnings and the panel's verdict share, so that they cannot disagree.
import type { AnalysisReport, BoundName, TrialRun } from "./analysis-report";

/** The reason under `missing` for a figure that an analysis under way has still to find. */
export const PENDING = "The analysis has not come to this yet.";

/** To follow "the run". */
export function describeOutcome({ outcome, iterations }: TrialRun): string {
  const count = `${iterations.toLocaleString("en-US")} iteration${iterations === 1 ? "" : "s"}`;
  return {
    solved: `solved the model in ${count}`,
    diverged: iterations > 0 ? `diverged within ${count}` : "overflowed at once",
    circling: `was still circling after ${count}`,
    unfinished: `had not finished after ${count}`,
  }[outcome];
}

export function isUnstable({ outcome }: TrialRun): boolean {
  return outcome === "diverged" || outcome === "circling";
}

/** The run at the report's own ρ and α, once it has been made. */
export function ownTrial({
  trials,
  rho,
  alpha,
}: Pick<AnalysisReport, "trials" | "rho" | "alpha">): TrialRun | undefined {
  return trials.find((trial) => trial.rho === rho && trial.alpha === alpha);
}

/** The smaller of the limit near the solution and the limit for runs from the start, if a run beyond that fell short. */
export function workingLimit({
  stepsize: { stability, fromStart },
  trials,
  rho,
}: Pick<AnalysisReport, "stepsize" | "trials" | "rho">): number | undefined {
  const isLimit =
    fromStart &&
    trials.some((trial) => trial.rho === rho && trial.alpha > fromStart.value && trial.outcome !== "solved");
  return isLimit ? Math.min(stability?.value ?? Infinity, fromStart.value) : stability?.value;
}

/** The proved bound that promises convergence at the report's α, if there is one. */
export function guaranteeOf({
  alpha,
  stepsize,
  coverage,
}: Pick<AnalysisReport, "alpha" | "stepsize" | "coverage">): BoundName | "coverage" | undefined {
  if (alpha <= (coverage.provedUpTo ?? 0)) return "coverage";
  // Proved stability is about the whole, affine iteration, so it needs no theorem behind it.
  const names: BoundName[] =
    coverage.result === "none" ? ["stability"] : ["theorem", "descent", "twoBlock", "stability"];
  return names.find((name) => stepsize[name]?.basis === "proved" && alpha < stepsize[name].value);
}
