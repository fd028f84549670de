import { AutoMethod } from "../methods/auto";
import type { Composite } from "../reduce/composite";
import type { Outcome, Run } from "../methods/method";
import { RhoRule } from "../methods/paper/control/rho-rule";
import { BlockIteration, schemeOf } from "../methods/paper/block-iteration";
import type { Iterate } from "../methods/paper/lagrangian";
import { lowerToBlocks } from "../methods/paper/lower";
import { coldStart, copyOf, pointAt } from "../methods/paper/points";
import { sideRun } from "../methods/paper/side-run";
import { runTrial, type Trial } from "../methods/paper/working-alpha";
import type { Settings } from "../model/settings";
import type { Budget } from "./budget";
import { found, Missing } from "./finding";

/** A linearisation needs the right kinks and bounds to be active, which takes more digits than an answer does. */
const REFINED_TOLERANCE = 1e-9;
const REFINING_ITERATIONS = 20_000;
export const TRIAL_ITERATIONS = 300_000;

/** The model and method under analysis, and what a few runs found out about them. */
export interface Subject {
  run: Run;
  budget: Budget;
  iteration: BlockIteration;
  start: Iterate;
  /** What every figure is for: the settings, or where their adaptive rules ended. */
  rho: number;
  alpha: number;
  status: Outcome["status"];
  solution: Iterate | undefined;
  /** The same before it was refined, which shows from what side the iterates come. */
  approach: Iterate | undefined;
  /** A run from the start with alpha = auto, if it solved the model. */
  adaptive: Trial | undefined;
  /** Quadratic and without bounds, so that a sweep is an affine map. */
  isAffine: boolean;
  /** Why runs and sweeps can show nothing, if so. */
  obstacle: Missing | undefined;
}

export function examine(model: Composite, run: Run, budget: Budget): Subject {
  const { settings, arena } = run;
  const form = lowerToBlocks(model, arena);
  const iteration = new BlockIteration(form, schemeOf(settings), arena, budget.poll);
  const start = coldStart(form, arena);
  const trial = (stage: string, share: number, from: Iterate, changes: Partial<Settings>): Trial | undefined => {
    const limits = { max_iterations: TRIAL_ITERATIONS, time_limit: Infinity };
    return found(budget.spend(stage, share, () => runTrial(iteration, from, run, { ...limits, ...changes })));
  };

  const quick = found(budget.spend("Finding the solution", 0.25, () => solveQuickly(model, run, budget)));
  let status = quick?.status ?? "time_limit";
  let solution = quick?.status === "solved" ? pointAt(form, quick.point, arena) : undefined;
  const hasNoSolution = status === "infeasible" || status === "unbounded";
  const adaptive = hasNoSolution ? undefined : trial("Running the method", 0.15, start, { alpha: "auto" });
  // Among many solutions, the method's own is the one to study.
  if (adaptive?.ending === "solved") [status, solution] = ["solved", copyOf(iteration, arena)];

  const adaptsRhoAlone = !hasNoSolution && settings.rho === "auto" && settings.alpha !== "auto";
  const asSet = adaptsRhoAlone ? trial("Running the method", 0.1, start, {}) : adaptive;
  const rho = settings.rho === "auto" ? asSet?.rho || new RhoRule(iteration).rho : settings.rho;
  const alpha = settings.alpha === "auto" ? adaptive?.alpha || rho : settings.alpha;

  const isAffine = iteration.blocks.every((live) => live.isQuadratic && !live.block.h);
  const obstacle = hasNoSolution
    ? new Missing(`The model is ${status}, so a run has nothing to converge to.`)
    : inexactness(iteration, solution ?? start, rho, budget);
  const approach = solution;
  if (solution && !isAffine && !obstacle) {
    const accuracy = { tolerance: REFINED_TOLERANCE, max_iterations: REFINING_ITERATIONS };
    const refined = trial("Refining the solution", 0.1, solution, { rho, alpha: "auto", ...accuracy });
    if (refined?.ending === "solved") solution = copyOf(iteration, arena);
  }
  const solved = adaptive?.ending === "solved" ? adaptive : undefined;
  return {
    run,
    budget,
    iteration,
    start,
    rho,
    alpha,
    status,
    solution,
    approach,
    adaptive: solved,
    isAffine,
    obstacle,
  };
}

function inexactness(iteration: BlockIteration, at: Iterate, rho: number, budget: Budget): Missing | undefined {
  iteration.inexact.clear();
  budget.spend("Running the method", 0.1, () => {
    iteration.setPenalty(rho);
    iteration.moveTo(at);
    iteration.sweep();
  });
  const [live] = iteration.inexact;
  const reason = "is badly conditioned or has no minimiser, so the sweep cannot be computed exactly.";
  return live && new Missing(`The update of ${live.block.name} ${reason}`);
}

function solveQuickly(model: Composite, run: Run, budget: Budget): Outcome {
  const limits = { time_limit: budget.secondsLeft(), max_iterations: TRIAL_ITERATIONS };
  return new AutoMethod(run.arena).solve(
    model,
    sideRun(model, run, { method: "auto", rho: "auto", alpha: "auto", finish: true, ...limits }),
  );
}
