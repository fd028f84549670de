/** Points of the cones and of their duals, or steps from such points. */
export interface Pair {
  slack: Float64Array;
  multiplier: Float64Array;
}

export type Side = keyof Pair;

export const SIDES = ["slack", "multiplier"] as const;

export function otherSide(side: Side): Side {
  return side === "slack" ? "multiplier" : "slack";
}

/**
 * The inside of a row of like cones, at a pair that the interior method moves. On the central path, the multiplier is
 * −μ times the barrier's gradient at the slack. Linearised, that says
 *
 *     Δfollower + G · Δleader = pull
 *
 * for a positive definite G with G · leader = follower. Either side may lead: it is the one whose step the program's
 * linear equations give.
 */
export interface Barrier {
  /** On the central path, slack'multiplier is μ times this. */
  readonly degree: number;
  /** G, as of the last `scale`. */
  readonly metric: Metric;
  /** Finds G at the pair as it now is. False if that is not strictly inside. */
  scale(): boolean;
  /** Writes the pull towards the central point of this μ, corrected for the curvature along a predicted step. */
  aim(target: number, predicted: Pair | undefined, out: Float64Array): void;
  /** Adds a pull that brings the products of a trial step, which may leave the cones, within a range. */
  recentre?(step: Pair, lengths: Record<Side, number>, low: number, high: number, out: Float64Array): void;
  /** How far one side can go along a step and stay inside, up to the limit. */
  longestStep(side: Side, step: Float64Array, limit: number): number;
}

export type Metric = FactoredMetric | LowRankMetric | ProductMetric;

/** G = QQ', with each cone's square Q stored by columns. A pull is written as Q⁻¹ · pull. */
export interface FactoredMetric {
  kind: "factored";
  factors: Float64Array;
}

/** G⁻¹ = scale² · (I + uu' − vv') for each cone, with ‖v‖ < 1. A pull is written as G⁻¹ · pull. */
export interface LowRankMetric {
  kind: "low-rank";
  scales: Float64Array;
  u: Float64Array;
  v: Float64Array;
}

/** G · D is the symmetric part of left · D · right for each cone, and is never written out. */
export interface ProductMetric {
  kind: "product";
  order: number;
  left: Float64Array;
  right: Float64Array;
  /** out −= G · step */
  subtractTimes(step: Float64Array, out: Float64Array): void;
}

/** Up to this many entries, a cone's G is cheaper to use whole than as a diagonal and two vectors. */
export const MOST_FACTORED_ENTRIES = 5;
