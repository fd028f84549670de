import { exponentials } from "../linalg/exponential";
import type { Arena } from "../linalg/heap";
import { distance, scaleInto } from "../linalg/vector";
import type { WeightedCall } from "./atom";
import type { ConvexFunction, FunctionTraits, Recession, Smoothness } from "./convex-function";
import { logOmega } from "./entry-prox";
import { membersOfGroups } from "./group-sum";

/** Σ w_J · log Σ_{i ∈ J} exp e_i. With p the shares exp(e_i) / Σ exp e, a group's Hessian is w · (diag(p) − pp'). */
export class SoftMaximum implements ConvexFunction, Smoothness {
  /** It is linear along the direction in which a whole group rises. */
  readonly traits: FunctionTraits = { errorBound: "none", strictlyConvex: false };
  readonly smooth: Smoothness = this;
  readonly quadratic = false;
  private readonly groupOf: Int32Array;
  private readonly weights: Float64Array;
  private readonly perGroup: Float64Array;
  private readonly sums: Float64Array;
  /** The point for which `shares` and `total` hold. A Newton step asks for many products at one point. */
  private readonly at: Float64Array;
  private readonly shares: Float64Array;
  private total = NaN;
  private members: Int32Array[] | undefined;

  constructor(
    { function: { groups }, weight, weights }: WeightedCall,
    readonly size: number,
    arena: Arena,
  ) {
    this.groupOf = groups?.groupOf ?? new Int32Array(size);
    this.weights = new Float64Array(groups?.count ?? 1).map((_, group) => weight * (weights?.[group] ?? 1));
    [this.perGroup, this.sums] = [this.weights.slice(), this.weights.slice()];
    [this.at, this.shares] = [arena.vector(size), arena.vector(size)];
  }

  value(point: Float64Array): number {
    this.moveTo(point);
    return this.total;
  }

  gradient(point: Float64Array, out: Float64Array): void {
    const { groupOf, weights, shares } = this;
    this.moveTo(point);
    for (let i = 0; i < this.size; i++) out[i] = weights[groupOf[i]] * shares[i];
  }

  hessianTimes(point: Float64Array, direction: Float64Array, out: Float64Array): void {
    const { groupOf, weights, shares } = this;
    this.moveTo(point);
    const means = this.perGroup.fill(0);
    for (let i = 0; i < this.size; i++) means[groupOf[i]] += shares[i] * direction[i];
    for (let i = 0; i < this.size; i++) out[i] = weights[groupOf[i]] * shares[i] * (direction[i] - means[groupOf[i]]);
  }

  lipschitz(): number {
    return this.weights.reduce((most, weight) => Math.max(most, weight), 0) / 2;
  }

  strongConvexity(): number {
    return 0;
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    this.members ??= membersOfGroups({ groupOf: this.groupOf, count: this.weights.length });
    this.members.forEach((members, group) => proxOfGroup(point, members, step * this.weights[group], out));
  }

  recession(direction: Float64Array): Recession {
    const slope = this.largestOf(direction).reduce((total, top, group) => total + this.weights[group] * top, 0);
    return { slope, offDomain: 0 };
  }

  private largestOf(point: Float64Array): Float64Array {
    const { groupOf } = this;
    const tops = this.perGroup.fill(-Infinity);
    for (let i = 0; i < this.size; i++) tops[groupOf[i]] = Math.max(tops[groupOf[i]], point[i]);
    return tops;
  }

  private moveTo(point: Float64Array): void {
    if (!Number.isNaN(this.total) && distance(point, this.at) === 0) return;
    const { groupOf, weights, shares } = this;
    scaleInto(1, point, this.at);
    const [tops, sums] = [this.largestOf(point), this.sums.fill(0)];
    for (let i = 0; i < this.size; i++) shares[i] = point[i] - tops[groupOf[i]];
    exponentials(shares, shares);
    for (let i = 0; i < this.size; i++) sums[groupOf[i]] += shares[i];
    for (let i = 0; i < this.size; i++) shares[i] /= sums[groupOf[i]];
    let total = 0;
    for (let group = 0; group < weights.length; group++)
      total += weights[group] * (tops[group] + Math.log(sums[group]));
    this.total = total;
  }
}

/**
 * u = v − pulls, where the pulls add up to the step, and each has pull + log(pull) = v_i + log(step) − level for the
 * level log Σ exp u. Their sum is convex and falls with the level, so Newton's method rises to it from below.
 */
function proxOfGroup(point: Float64Array, members: Int32Array, step: number, out: Float64Array): void {
  if (step === 0) return members.forEach((i) => (out[i] = point[i]));
  let [top, sum] = [-Infinity, 0];
  for (const i of members) top = Math.max(top, point[i]);
  for (const i of members) sum += Math.exp(point[i] - top);
  // Until the end, `out` holds the logarithms of the pulls. Levels are counted from the top entry.
  for (let offset = Math.log(step / sum) + step, isFirst = true; ; isFirst = false) {
    let [total, slope] = [0, 0];
    for (const i of members) {
      const target = point[i] - top + offset;
      out[i] = logOmega(target, isFirst ? undefined : Math.min(out[i], target));
      const pull = Math.exp(out[i]);
      total += pull;
      slope += pull / (1 + pull);
    }
    const rise = (total - step) / slope;
    offset -= rise;
    if (rise > 1e-8 * Math.max(1, 1e-6 * step)) continue;
    for (const i of members) {
      const pull = Math.exp(out[i]);
      out[i] = point[i] - pull + (rise * pull) / (1 + pull);
    }
    return;
  }
}
