import { holdUphill, scaleFreeEntries, stopAtKinks } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { pick } from "../../linalg/subsets";
import { addProducts, axpy, combine, dot, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { Design } from "./design";
import type { RowFunction } from "./losses";
import type { Anchor, Round, RoundEnding, RoundHooks } from "./round";
import { Secants } from "./secants";
import type { Restriction } from "./restriction";

const SUFFICIENT_DECREASE = 1e-4;
const MOST_TRIALS = 40;
/** Objectives that differ by this share of their size cannot be told apart. */
const ROUNDING = 16 * Number.EPSILON;

/**
 * Solves one working set's problem when it has losses other than squares, whose Hessian would have to be formed anew at
 * every step. Each step is a limited-memory BFGS step in the entries that are free to move. An entry that it would carry
 * past a kink or a bound stops there, and the step is shortened until the objective falls.
 */
export class QuasiNewtonRound implements Round {
  readonly description = "quasi-Newton steps";
  private readonly secants: Secants;
  private readonly point: Float64Array;
  private readonly gradient: Float64Array;
  private readonly direction: Float64Array;
  private readonly trial: Float64Array;
  private readonly move: Float64Array;
  /** The inverse of the metric, or zero where the entry is held. */
  private readonly scaling: Float64Array;
  /** The slope of the ridge and the linear costs. */
  private readonly ownSlope: Float64Array;
  private rows: Float64Array;
  private trialRows: Float64Array;
  private readonly rowSlopes: Float64Array;
  /** The rows' function plus the shrinkage, and the whole objective. */
  private partialValue = NaN;
  private objective = NaN;

  constructor(
    readonly problem: Restriction,
    private readonly design: Design,
    private readonly rowFunction: RowFunction,
    private readonly hooks: RoundHooks,
    arena: Arena,
  ) {
    const vector = (): Float64Array => arena.vector(problem.size);
    [this.point, this.gradient, this.direction, this.trial] = [vector(), vector(), vector(), vector()];
    [this.move, this.scaling, this.ownSlope] = [vector(), vector(), vector()];
    [this.rows, this.trialRows, this.rowSlopes] = [0, 1, 2].map(() => arena.vector(design.rows));
    this.secants = new Secants(problem.size, arena);
  }

  solve(anchor: Anchor, target: number, iterations: number): RoundEnding {
    const { problem, point, gradient, secants } = this;
    this.start(anchor);
    for (let count = 0; ; count++) {
      const violation = problem.violation(point, gradient);
      const stop = count > 0 && this.hooks.monitor.step(NaN, violation / anchor.scale, this.objective);
      if (count > 0) this.hooks.record(point);
      if (stop) return { point, reason: stop };
      if (violation <= target && count > 0) return { point, reason: "converged" };
      if (count === iterations) return { point, reason: "budget" };
      while (!this.descend()) {
        if (secants.isEmpty) return { point, reason: "budget" };
        secants.clear();
      }
    }
  }

  private start({ x, gradient, ownSlope, rows, rowValue, objective }: Anchor): void {
    const { columns, shrinkage } = this.problem;
    pick(x, columns, this.point);
    pick(gradient, columns, this.gradient);
    pick(ownSlope, columns, this.ownSlope);
    scaleInto(1, rows, this.rows);
    this.partialValue = rowValue + shrinkage.value(this.point);
    this.objective = objective;
  }

  /** The optimality must have been measured at the point. Says whether it found a better one. */
  private descend(): boolean {
    const { problem, move, trial, ownSlope } = this;
    const { residual } = problem.optimality;
    this.findDirection();
    for (let count = 0, length = 1; count < MOST_TRIALS; count++) {
      this.tryLength(length);
      const promised = dot(residual, move);
      if (!(promised < 0)) {
        length /= 4;
        continue;
      }
      scaleInto(1, this.rows, this.trialRows);
      this.design.addColumns(problem.columns, move, this.trialRows);
      const partialValue = this.rowFunction.value(this.trialRows) + problem.shrinkage.value(trial);
      multiplyEntries(problem.ridge, move, this.scaling);
      const change = partialValue - this.partialValue + dot(move, ownSlope) + dot(move, this.scaling) / 2;
      // The summands may nearly cancel, as a determinant's logarithms do, and the whole objective then shows their size.
      const noise = ROUNDING * (Math.abs(partialValue) + Math.abs(this.objective));
      if (change <= SUFFICIENT_DECREASE * promised + noise && change < Infinity) {
        this.partialValue = partialValue;
        this.objective += change;
        this.accept();
        return true;
      }
      // The least point of the parabola through what is known, but no great leap on its word.
      length *= Math.min(0.5, Math.max(change < Infinity ? 0.02 : 0.3, promised / (2 * (promised - change)) || 0));
    }
    return false;
  }

  private findDirection(): void {
    const { direction, scaling } = this;
    const { optimality, metric } = this.problem;
    const { residual, below, above } = optimality;
    scaleFreeEntries(residual, below, above, metric, scaling);
    scaleInto(-1, residual, direction);
    this.secants.apply(scaling, direction);
    holdUphill(residual, below, above, direction);
  }

  private tryLength(length: number): void {
    const { point, direction, trial } = this;
    const { hinges, bounds } = this.problem.tables;
    combine(1, point, length, direction, trial);
    stopAtKinks(hinges.start, hinges.kink, hinges.left, hinges.right, bounds.lower, bounds.upper, point, trial);
    combine(1, trial, -1, point, this.move);
  }

  private accept(): void {
    const { problem, gradient, move, ownSlope, direction: change } = this;
    [this.rows, this.trialRows] = [this.trialRows, this.rows];
    scaleInto(1, this.trial, this.point);
    addProducts(1, problem.ridge, move, ownSlope);
    scaleInto(-1, gradient, change);
    this.rowFunction.slopes(this.rows, this.rowSlopes);
    this.design.dots(problem.columns, this.rowSlopes, gradient);
    axpy(1, ownSlope, gradient);
    axpy(1, gradient, change);
    this.secants.add(move, change);
  }
}
