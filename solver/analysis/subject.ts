import { AutoMethod } from "../methods/auto";
import type { Composite } from "../reduce/composite";
import type { Outcome, Run } from "../methods/method";
import { RhoRule } from "../methods/paper/control/rho-rule";
import { BlockIteration, schemeOf } from "../methods/paper/block-iteration";
import type { Iterate } from "../methods/paper/lagrangian";
import { lowerToBlocks } from "../methods/paper/lower";
import { coldStart, copyOf, pointAt } from "../methods/paper/points";
import { sideRun } from "../methods/paper/side-run";
import { roundDown, runTrial, type Trial } from "../methods/paper/working-alpha";
import type { Settings } from "../model/settings";
import type { Budget } from "./budget";
import { found, Missing } from "./finding";
import { cheapIterations, clamp, significant } from "./work";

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
  /** A run from the start with alpha = auto, if it solved the model. */
  adaptive: Trial | undefined;
  /** Whether a run with the settings as they are, rules and all, solved the model. Absent if both are fixed. */
  solvesAsSet: boolean | undefined;
  cheapIterations: number;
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
  const cheap = cheapIterations(iteration);
  const trial = (share: number, changes: Partial<Settings>): Trial | undefined =>
    found(
      budget.spend("Running the method", share, () => {
        const limits = { max_iterations: TRIAL_ITERATIONS, time_limit: budget.secondsLeft() };
        return runTrial(iteration, start, run, { ...limits, ...changes });
      }),
    );

  // A short run settles most models. For the rest, method = auto tells a slow model from one with no solution.
  let adaptive = trial(0.1, { alpha: "auto", max_iterations: Math.ceil(clamp(cheap / 10, 100, 5000)) });
  let status: Outcome["status"] = "solved";
  let solution: Iterate | undefined;
  if (adaptive?.ending !== "solved") {
    const quick = found(budget.spend("Finding the solution", 0.25, () => solveQuickly(model, run, budget)));
    status = quick?.status ?? "time_limit";
    solution = quick?.status === "solved" ? pointAt(form, quick.point, arena) : undefined;
    adaptive = status === "infeasible" || status === "unbounded" ? undefined : trial(0.15, { alpha: "auto" });
  }
  const hasNoSolution = status === "infeasible" || status === "unbounded";
  // Among many solutions, the method's own is the one to study.
  if (adaptive?.ending === "solved") [status, solution] = ["solved", copyOf(iteration, arena)];

  const adaptsRhoAlone = !hasNoSolution && settings.rho === "auto" && settings.alpha !== "auto";
  const asSet = adaptsRhoAlone ? trial(0.1, {}) : adaptive;
  // Rounded, so that what the report shows, and Apply writes, is exactly what was run.
  const rho = settings.rho === "auto" ? roundDown(asSet?.rho || new RhoRule(iteration).rho) : settings.rho;
  const ratio = adaptive?.alpha ? adaptive.alpha / adaptive.rho : 1;
  const alpha = settings.alpha === "auto" ? significant(ratio * rho, 3) : settings.alpha;

  return {
    ...{ run, budget, iteration, start, rho, alpha, status, solution },
    adaptive: adaptive?.ending === "solved" ? adaptive : undefined,
    solvesAsSet: settings.rho === "auto" || settings.alpha === "auto" ? asSet?.ending === "solved" : undefined,
    cheapIterations: cheap,
    isAffine: iteration.blocks.every((live) => live.isQuadratic && !live.block.h),
    obstacle: hasNoSolution
      ? new Missing(`The model is ${status}, so a run has nothing to converge to.`)
      : inexactness(iteration, solution ?? start, rho, budget),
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
