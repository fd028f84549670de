import type { Arena } from "../../../linalg/heap";
import { scaleInto } from "../../../linalg/vector";
import type { ScaledProgram } from "../../../reduce/scaling/scaled-program";

const DEFAULT_RHO = 0.1;
const RHO_RANGE = 1e6;
const LARGEST_RHO_CHANGE = 10;
const WEIGHT_CHANGE = 5;
/** An entry with no bounds needs no penalty, but this much keeps the system quasi-definite. */
const UNBOUNDED_PENALTY = 1e-6;
/** Two-block ADMM converges for α / ρ below the golden ratio. */
const LARGEST_STEP_RATIO = 1.6;

export interface PenaltyOptions {
  rho: number | "auto";
  alpha: number | "auto";
  /** The largest weight, and the inverse of the least. */
  spread: number;
}

/**
 * Entry k's penalty is ρ · weight_k. At a solution an entry that is held at a bound acts as an equation and wants a
 * large penalty, and one that is not acts as no constraint and wants none. So a weight grows while its entry stays
 * held, shrinks while it stays free, and returns towards 1 when it changes sides.
 */
export class Penalties {
  readonly values: Float64Array;
  rho: number;
  private readonly leastRho: number;
  private readonly weights: Float64Array;
  /** Since the last change: the number of looks, how many of them found each entry held, and where it began. */
  private looks = 0;
  private readonly timesHeld: Int32Array;
  private readonly firstValues: Float64Array;
  private readonly firstDuals: Float64Array;

  constructor(
    private readonly program: ScaledProgram,
    private readonly options: PenaltyOptions,
    arena: Arena,
  ) {
    const { entries, lower, upper } = program;
    const { rho, alpha, spread } = options;
    [this.values, this.weights, this.firstValues, this.firstDuals] = Array.from({ length: 4 }, () =>
      arena.vector(entries),
    );
    this.timesHeld = arena.indices(entries);
    this.leastRho = alpha === "auto" ? 0 : alpha / LARGEST_STEP_RATIO;
    this.rho = Math.max(rho === "auto" ? DEFAULT_RHO : rho, this.leastRho);
    for (let k = 0; k < entries; k++) this.weights[k] = lower[k] === upper[k] ? spread : 1;
    this.combine();
  }

  beginStretch(values: Float64Array, duals: Float64Array): void {
    scaleInto(1, values, this.firstValues);
    scaleInto(1, duals, this.firstDuals);
    this.timesHeld.fill(0);
    this.looks = 0;
  }

  look(values: Float64Array): void {
    const { timesHeld } = this;
    const { lower, upper } = this.program;
    for (let k = 0; k < values.length; k++) if (values[k] === lower[k] || values[k] === upper[k]) timesHeld[k]++;
    this.looks++;
  }

  adapt(values: Float64Array, duals: Float64Array): void {
    const { weights, timesHeld, looks } = this;
    const { spread } = this.options;
    const wanted = Math.min(RHO_RANGE, Math.max(1 / RHO_RANGE, this.rho * this.rhoChange(values, duals)));
    this.rho = Math.max(wanted, this.leastRho);
    for (let k = 0; k < weights.length; k++) {
      if (timesHeld[k] === looks) weights[k] = Math.min(spread, weights[k] * WEIGHT_CHANGE);
      else if (timesHeld[k] === 0) weights[k] = Math.max(1 / spread, weights[k] / WEIGHT_CHANGE);
      else weights[k] = Math.sqrt(weights[k]);
    }
    this.combine();
    this.beginStretch(values, duals);
  }

  /** Goes half way, in the logarithm, to the ρ under which z and the dual travelled equally far in ADMM's own norm. */
  private rhoChange(values: Float64Array, duals: Float64Array): number {
    const { weights, firstValues, firstDuals } = this;
    let primalTravel = 0;
    let dualTravel = 0;
    for (let k = 0; k < weights.length; k++) {
      if (this.isUnbounded(k)) continue;
      const primal = values[k] - firstValues[k];
      const dual = duals[k] - firstDuals[k];
      primalTravel += weights[k] * primal * primal;
      dualTravel += (dual * dual) / weights[k];
    }
    const change = Math.sqrt(Math.sqrt(dualTravel / primalTravel) / this.rho);
    return Number.isNaN(change) ? 1 : Math.min(LARGEST_RHO_CHANGE, Math.max(1 / LARGEST_RHO_CHANGE, change));
  }

  private combine(): void {
    const { values, weights, rho } = this;
    for (let k = 0; k < values.length; k++) values[k] = this.isUnbounded(k) ? UNBOUNDED_PENALTY : rho * weights[k];
  }

  private isUnbounded(k: number): boolean {
    return this.program.lower[k] === -Infinity && this.program.upper[k] === Infinity;
  }
}
