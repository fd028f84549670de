import { copyCandidate } from "../reduce/candidate";
import type { Composite } from "../reduce/composite";
import { DetailCurves } from "./monitor/detail-curves";
import type { Engine, Outcome, Run } from "./method";
import { lassoEngine } from "./working-set/engine";
import { paperEngine } from "./paper/engine";
import { qpEngine } from "./program/engine";
import { Reduction } from "../reduce/substitution/substitution";
import { SplittingEngine } from "./general/splitting-engine";

/** A LASSO that needs more is too ill-conditioned for a Gram matrix, and the general splitting has a finishing phase. */
const WORKING_SET_ITERATIONS = 2000;
const NAMES_LISTED = 3;

/** `method = auto`: picks the splitting that suits the model. */
export const autoEngine: Engine = (model, run) => {
  const forQuadraticProgram = qpEngine(model);
  if (forQuadraticProgram) return forQuadraticProgram(model, run);
  // Acceleration and row penalties leave no one dual stepsize to hold fixed, but the paper's iteration has one.
  if (run.settings.alpha !== "auto")
    return paperEngine(model, { ...run, settings: { ...run.settings, method: "gauss_seidel" } });

  const reduction = new Reduction(model, run.arena);
  let outcome = run.monitor.withBudget(WORKING_SET_ITERATIONS, () => solveAsLasso(model, reduction, run));
  if (!outcome || (outcome.status === "iteration_limit" && run.monitor.iterations < run.settings.max_iterations)) {
    const warmStart = outcome ? copyCandidate(outcome.point, run.arena) : run.warmStart;
    outcome = new SplittingEngine(model, reduction, { ...run, warmStart }).solve();
  }
  return { ...outcome, splitting: describeElimination(reduction.eliminatedNames) + outcome.splitting };
};

function solveAsLasso(model: Composite, reduction: Reduction, run: Run): Outcome | undefined {
  const engine = lassoEngine(reduction.reduced);
  if (!engine) return undefined;
  const details = run.monitor.detailed ? new DetailCurves(model.problem, run.monitor, run.arena) : undefined;
  const outcome = engine(reduction.reduced, {
    ...run,
    verify: (candidate) => run.verify(reduction.restore(candidate)),
    warmStart: run.warmStart && reduction.reduce(run.warmStart),
    recordDetails: details && ((x, firstBlock) => details.record(reduction.restorePrimal({ x }, firstBlock))),
  });
  return { ...outcome, point: reduction.restore(outcome.point, outcome.firstBlock) };
}

function describeElimination(names: string[]): string {
  if (names.length === 0) return "";
  const more = names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "";
  const list = names.slice(0, NAMES_LISTED).join(", ") + more;
  return `${list} ${names.length === 1 ? "was substituted by its equation" : "were substituted by their equations"}. `;
}
