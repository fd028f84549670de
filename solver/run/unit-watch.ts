import type { Method, Outcome, Run } from "../methods/method";
import type { Composite } from "../reduce/composite";
import type { ModelUnits } from "../reduce/epigraphs/units";
import type { WrittenModel } from "../verify/written-model";

/** Sooner than this, the iterates say more about the start than about the answer. */
const PATIENCE = 100;

/**
 * Solves, but gives up once the iterates show that the model's functions were written in units far from their sizes.
 * It then returns better units, in which to start again.
 */
export function solveWatchingUnits(
  method: Method,
  model: Composite,
  run: Run,
  written: WrittenModel | undefined,
): { outcome: Outcome; units?: ModelUnits } {
  if (!written?.hasUnits) return { outcome: method.solve(model, run) };
  const { monitor, settings } = run;
  const firstLook = monitor.iterations + PATIENCE;
  let units: ModelUnits | undefined;
  const verify: Run["verify"] = (candidate) => {
    const verdict = run.verify(candidate);
    if (!verdict.solved && monitor.iterations >= firstLook) units ??= written.betterUnits();
    if (units) monitor.endBudget();
    return verdict;
  };
  const outcome = monitor.withBudget(Infinity, () => method.solve(model, { ...run, verify }));
  const wasCutShort = outcome.status === "iteration_limit" && monitor.iterations < settings.max_iterations;
  return { outcome, units: wasCutShort ? units : undefined };
}
