import type { Arena } from "../linalg/heap";
import { dot, fill, multiplyEntries, normInf, scaleInto } from "../linalg/vector";
import type { Slopes, WeightedCall } from "./atom";
import type { ConvexFunction, FunctionTraits, Interior, Recession, Smoothness } from "./convex-function";

/** out[i] = f(point[i]), for resident arrays. `out` may be `point`. */
type EntryMap = (point: Float64Array, out: Float64Array) => void;

/** A convex function of one number, applied to whole arrays so that it can use the kernels. */
export interface EntryRule {
  traits: FunctionTraits;
  values: EntryMap;
  /** out[i] = the prox of point[i] with steps[i]. `out` is neither of them. */
  prox(point: Float64Array, steps: Float64Array, out: Float64Array): void;
  /** The slopes far out on either side. They are infinite where it grows faster than any line. */
  farSlopes: Slopes;
  /** The first derivative, if there is one inside the domain but it is not Lipschitz. */
  slopes?: EntryMap;
  /** Present if the slope is Lipschitz, with the least and the greatest second derivative. */
  derivatives?: { first: EntryMap; second: EntryMap; least: number; greatest: number };
}

export function mapEntries(map: (entry: number) => number): EntryMap {
  return (point, out) => {
    for (let i = 0; i < point.length; i++) out[i] = map(point[i]);
  };
}

export function proxEntries(prox: (entry: number, step: number) => number): EntryRule["prox"] {
  return (point, steps, out) => {
    for (let i = 0; i < point.length; i++) out[i] = prox(point[i], steps[i]);
  };
}

/** Σ w_i · f(e_i) */
export class EntrywiseSum implements ConvexFunction {
  readonly traits: FunctionTraits;
  readonly smooth?: Smoothness;
  readonly inside?: Interior;
  private readonly weights: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly rule: EntryRule,
    { weight, weights }: WeightedCall,
    readonly size: number,
    arena: Arena,
  ) {
    this.traits = rule.traits;
    this.weights = weights ? arena.copy(weights) : arena.vector(size).fill(1);
    scaleInto(weight, this.weights, this.weights);
    this.work = arena.vector(size);
    if (rule.derivatives) this.smooth = this.smoothness(rule.derivatives);
    const { slopes } = rule;
    if (!slopes) return;
    this.inside = {
      gradient: (point, out) => (slopes(point, out), multiplyEntries(this.weights, out, out)),
      centre: (out) => fill(1, out),
    };
  }

  value(point: Float64Array): number {
    this.rule.values(point, this.work);
    return dot(this.weights, this.work);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    scaleInto(step, this.weights, this.work);
    this.rule.prox(point, this.work, out);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    multiplyEntries(this.weights, steps, this.work);
    this.rule.prox(point, this.work, out);
  }

  recession(direction: Float64Array): Recession {
    const { left, right } = this.rule.farSlopes;
    const recession = { slope: 0, offDomain: 0 };
    direction.forEach((speed, i) => {
      const slope = speed > 0 ? right : left;
      if (Number.isFinite(slope)) recession.slope += this.weights[i] * slope * speed;
      else recession.offDomain = Math.max(recession.offDomain, Math.abs(speed));
    });
    return recession;
  }

  private smoothness({ first, second, least, greatest }: NonNullable<EntryRule["derivatives"]>): Smoothness {
    const { weights, work } = this;
    return {
      quadratic: least === greatest,
      gradient(point, out) {
        first(point, out);
        multiplyEntries(weights, out, out);
      },
      hessianTimes(point, direction, out) {
        second(point, work);
        multiplyEntries(weights, work, work);
        multiplyEntries(work, direction, out);
      },
      lipschitz: () => greatest * normInf(weights),
      strongConvexity: () => least && least * weights.reduce((low, each) => Math.min(low, each)),
    };
  }
}
