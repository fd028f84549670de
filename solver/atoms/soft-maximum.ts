import { exponentials } from "../linalg/exponential";
import {
  invertEntries,
  largestByGroup,
  multiplyByGroup,
  subtractByGroup,
  sumByGroup,
  sumOfSoftMaxima,
} from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { distance, dot, multiplyEntries, normInf, scaleInto } from "../linalg/vector";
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
    const count = groups?.count ?? 1;
    this.groupOf = groups ? arena.adoptIndices(groups.groupOf) : arena.indices(size);
    this.weights = weights ? arena.copy(weights) : arena.vector(count).fill(1);
    scaleInto(weight, this.weights, this.weights);
    [this.perGroup, this.sums] = [arena.vector(count), arena.vector(count)];
    [this.at, this.shares] = [arena.vector(size), arena.vector(size)];
  }

  value(point: Float64Array): number {
    this.moveTo(point);
    return this.total;
  }

  gradient(point: Float64Array, out: Float64Array): void {
    const { groupOf, weights, shares } = this;
    this.moveTo(point);
    multiplyByGroup(shares, groupOf, weights, out);
  }

  hessianTimes(point: Float64Array, direction: Float64Array, out: Float64Array): void {
    const { groupOf, weights, shares } = this;
    this.moveTo(point);
    multiplyEntries(shares, direction, out);
    sumByGroup(out, groupOf, this.perGroup);
    subtractByGroup(direction, groupOf, this.perGroup, out);
    multiplyEntries(shares, out, out);
    multiplyByGroup(out, groupOf, weights, out);
  }

  lipschitz(): number {
    return normInf(this.weights) / 2;
  }

  strongConvexity(): number {
    return 0;
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    this.members ??= membersOfGroups({ groupOf: this.groupOf, count: this.weights.length });
    this.members.forEach((members, group) => proxOfGroup(point, members, step * this.weights[group], out));
  }

  recession(direction: Float64Array): Recession {
    largestByGroup(direction, this.groupOf, this.perGroup);
    return { slope: dot(this.weights, this.perGroup), offDomain: 0 };
  }

  private moveTo(point: Float64Array): void {
    if (!Number.isNaN(this.total) && distance(point, this.at) === 0) return;
    const { groupOf, weights, shares, perGroup: tops, sums } = this;
    scaleInto(1, point, this.at);
    largestByGroup(point, groupOf, tops);
    subtractByGroup(point, groupOf, tops, shares);
    exponentials(shares, shares);
    sumByGroup(shares, groupOf, sums);
    this.total = sumOfSoftMaxima(tops, sums, weights);
    invertEntries(sums, Infinity, sums);
    multiplyByGroup(shares, groupOf, sums, shares);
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
