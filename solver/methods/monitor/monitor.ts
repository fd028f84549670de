import type { Curve, History, Mark, Phase, Progress } from "../../model/history";
import { formatNumber } from "../../model/naming";
import type { Problem } from "../../model/problem";
import type { Settings } from "../../model/settings";
import { fitRate } from "./fit-rate";
import { ThinnedCurve } from "./thinned-curve";

export type Stop = "iteration_limit" | "time_limit" | "cancelled";

export interface MonitorOptions {
  onProgress?: (progress: Progress) => void;
  isCancelled?: () => boolean;
  detailed?: boolean;
  /** Under `maximize`, the objective is shown negated. */
  maximize?: boolean;
}

type Limits = Pick<Settings, "max_iterations" | "time_limit" | "tolerance">;

const PROGRESS_INTERVAL_MS = 100;
const MAXIMUM_MARKS = 200;
/** Smaller changes of ρ are not marked. */
const MARKED_CHANGE = 2;
/** More curves than this in one chart cannot be told apart. */
const MAXIMUM_CURVES_IN_GROUP = 12;

/** Counts iterations, enforces the limits, keeps the history and reports progress. Its clock starts when it is made. */
export class Monitor {
  iterations = 0;
  /** The iteration at which a round of the run is to end, as if at the limit. */
  roundEnd = Infinity;
  /** What 1 of the objective that the method reports is in the user's. */
  objectiveUnit = 1;
  /** Whether block steps and constraint violations are wanted. They cost time, so methods skip them otherwise. */
  readonly detailed: boolean;
  /** While a method works in other coordinates: the problem that those details are about, and the way back to it. */
  unframed: { problem: Problem; pointOf(x: Float64Array): Float64Array } | undefined;

  private readonly startedAt = performance.now();
  private firstPhaseAt: number | undefined;
  private reportedAt = -Infinity;
  private budgetEnd = Infinity;
  private stage = "Setting up";
  private readonly curves = new Map<Curve["group"], Map<string, ThinnedCurve>>();
  private readonly primal = this.curve("primal", "Primal residual");
  private readonly dual = this.curve("dual", "Dual residual");
  private readonly objective = this.curve("objective", "Objective");
  private readonly marks: Mark[] = [];
  private readonly phaseStarts: { name: string; description: string; iteration: number; at: number }[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly options: MonitorOptions = {},
  ) {
    this.detailed = options.detailed ?? false;
  }

  /** Counts one iteration. Residuals are relative; pass NaN for what was not measured. Stop if it says so. */
  step(primal: number, dual: number, objective: number): Stop | undefined {
    const iteration = ++this.iterations;
    this.primal.add(iteration, primal);
    this.dual.add(iteration, dual);
    this.objective.add(iteration, (this.options.maximize ? -objective : objective) * this.objectiveUnit);
    if (iteration === 1) this.reportedAt = -Infinity;
    return (
      this.poll() ??
      (iteration >= Math.min(this.limits.max_iterations, this.budgetEnd, this.roundEnd) ? "iteration_limit" : undefined)
    );
  }

  /** Runs `work` as if the iteration limit came after this many more, unless it comes sooner. */
  withBudget<Result>(iterations: number, work: () => Result): Result {
    this.budgetEnd = this.iterations + iterations;
    try {
      return work();
    } finally {
      this.budgetEnd = Infinity;
    }
  }

  /** Within `withBudget`: makes the next iteration the last. */
  endBudget(): void {
    this.budgetEnd = this.iterations;
  }

  /** Checks the clock and the Cancel button without counting an iteration: for long work inside one. */
  poll(): Exclude<Stop, "iteration_limit"> | undefined {
    const now = performance.now();
    if (this.options.onProgress && now - this.reportedAt >= PROGRESS_INTERVAL_MS) this.report(now);
    if (this.options.isCancelled?.()) return "cancelled";
    return now - this.startedAt >= 1000 * this.limits.time_limit ? "time_limit" : undefined;
  }

  /** Says what is going on between iterations, such as "Factorising". */
  announce(stage: string): void {
    this.stage = stage;
    this.report(performance.now());
  }

  /** Call before a phase's first iteration. Time before the first phase counts as set-up. */
  beginPhase(name: string, description: string): void {
    const at = performance.now();
    this.firstPhaseAt ??= at;
    if (this.phaseStarts.length > 0) this.mark("phase", name);
    this.phaseStarts.push({ name, description, iteration: this.iterations, at });
    this.stage = name;
  }

  mark(kind: Mark["kind"], label: string): void {
    if (kind === "phase" || this.marks.length < MAXIMUM_MARKS) {
      this.marks.push({ iteration: this.iterations, kind, label });
    }
  }

  /** Marks each new value of ρ that is far from the last one marked. */
  rhoMarker(first: number, unit = 1): (rho: number) => void {
    let marked = first;
    return (rho) => {
      if (Math.max(rho / marked, marked / rho) < MARKED_CHANGE) return;
      marked = rho;
      this.mark("rho", `ρ = ${formatNumber(rho * unit, 3)}`);
    };
  }

  /** The curve with this label, made on first use. Add to it at `iterations`, after `step`. */
  curve(group: Curve["group"], label: string): ThinnedCurve {
    const curves = this.curves.get(group) ?? new Map<string, ThinnedCurve>();
    const curve = curves.get(label) ?? new ThinnedCurve(group, label);
    this.curves.set(group, curves.set(label, curve));
    return curve;
  }

  /**
   * Curves for many named blocks or constraints: `curveOf[i]` says which one shows name i. When there are too many,
   * a family shares one, and then all that remain do.
   */
  curvesFor(group: "step" | "violation", names: string[]): { curves: ThinnedCurve[]; curveOf: number[] } {
    const families = names.length > MAXIMUM_CURVES_IN_GROUP ? names.map((name) => name.replace(/\{.*/, "{…}")) : names;
    const distinct = [...new Set(families)];
    const overflows = distinct.length > MAXIMUM_CURVES_IN_GROUP;
    const labels = overflows ? [...distinct.slice(0, MAXIMUM_CURVES_IN_GROUP - 1), "all others"] : distinct;
    const positions = new Map(labels.map((label, position) => [label, position]));
    return {
      curves: labels.map((label) => this.curve(group, label)),
      curveOf: families.map((family) => positions.get(family) ?? labels.length - 1),
    };
  }

  secondsLeft(): number {
    return this.limits.time_limit - (performance.now() - this.startedAt) / 1000;
  }

  seconds(): { setup: number; solve: number } {
    const now = performance.now();
    const split = this.firstPhaseAt ?? now;
    return { setup: (split - this.startedAt) / 1000, solve: (now - split) / 1000 };
  }

  phases(): Phase[] {
    const end = { iteration: this.iterations, at: performance.now() };
    return this.phaseStarts.map(({ name, description, iteration, at }, k) => {
      const next = this.phaseStarts[k + 1] ?? end;
      return { name, description, iterations: next.iteration - iteration, seconds: (next.at - at) / 1000 };
    });
  }

  history(): History {
    const curves = [...this.curves.values()].flatMap((group) => [...group.values()].map((curve) => curve.snapshot()));
    // The linear rate is ADMM's, so a later phase stays out of the fit; the slower residual is the one that decides.
    const firstPhaseEnd = this.phaseStarts[1]?.iteration;
    const fits = curves.slice(0, 2).flatMap((curve) => fitRate(curve, 0, firstPhaseEnd) ?? []);
    const rate = fits.sort((a, b) => b.atStart - a.atStart).at(0) ?? null;
    return { curves: curves.filter((curve) => curve.values.length > 0), marks: [...this.marks], rate };
  }

  private report(now: number): void {
    this.reportedAt = now;
    this.options.onProgress?.({
      stage: this.stage,
      iteration: this.iterations,
      seconds: (now - this.startedAt) / 1000,
      tolerance: this.limits.tolerance,
      history: this.history(),
    });
  }
}
