import type { Method, Outcome, Run } from "../methods/method";
import type { Composite } from "../reduce/composite";
import type { ModelUnits } from "../reduce/epigraphs/units";
import type { WrittenModel } from "../verify/written-model";

/**
 * The iterations before a look. Sooner, the iterates say more about the start than about the answer. A term gets longer,
 * since its prox copes with most sizes, and is cheaper than its cones.
 */
const PATIENCE = { cones: 100, terms: 500 };

/** A method that gives up once the iterates show that the model's functions were written in units far from their sizes. */
export class UnitWatch implements Method {
  /** If it gave up: better units, in which to start again. */
  units: ModelUnits | undefined;

  constructor(
    private readonly method: Method,
    private readonly written: WrittenModel | undefined,
  ) {}

  /** No frame changes the proportions within a cone, so better units come before another round. */
  readonly findsUnits = (): boolean =>
    (this.units ??= this.written?.hasUnits ? this.written.betterUnits(false) : undefined) !== undefined;

  solve(model: Composite, run: Run): Outcome {
    const { method, written } = this;
    if (!written?.hasUnits) return method.solve(model, run);
    const { monitor, settings } = run;
    const first = monitor.iterations;
    let units: ModelUnits | undefined;
    const verify: Run["verify"] = (candidate) => {
      const verdict = run.verify(candidate);
      const count = monitor.iterations - first;
      if (!verdict.solved && count >= PATIENCE.cones) units ??= written.betterUnits(count >= PATIENCE.terms);
      if (units) monitor.endBudget();
      return verdict;
    };
    const outcome = monitor.withBudget(Infinity, () => method.solve(model, { ...run, verify }));
    const wasCutShort = outcome.status === "iteration_limit" && monitor.iterations < settings.max_iterations;
    if (wasCutShort) this.units = units;
    return outcome;
  }
}
