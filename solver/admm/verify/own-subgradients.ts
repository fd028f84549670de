import type { Arena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import { flatSize, sizeOf } from "../../model/problem";
import type { ConvexFunction } from "../../terms/convex-function";
import type { Composite } from "../composite";

/** The long step is this many short ones: enough to reach any kink or bound that a gradient above rounding points at. */
const LONG_STEP = 1e12;
/** Entries with no gradient of their own take their step from the block's largest, shrunk by this. */
const LEAST_SLOPE_SHARE = 1e-9;

type Views = Record<"x" | "gradient" | "sizes" | "input" | "steps" | "near" | "far", Float64Array>;

/**
 * Pairs the gradient g of everything else with subgradients of the own functions h. For any step t, the point
 * z = prox_{th}(x − t·g) has the exact subgradient u = (x − z)/t − g. That leaves the dual residual g + u = (x − z)/t,
 * and the gap h(x) − h(z) − <u, x − z> ≥ 0 for taking u at z instead of x. A short step gives the proximal-gradient
 * residual; a long one moves an entry's whole residual into the gap, which for an LP is complementarity.
 */
export class OwnSubgradients {
  private readonly flat: Views;
  private readonly blocks: (Views & { own: ConvexFunction; offset: number })[];

  constructor(model: Composite, given: Pick<Views, "x" | "gradient" | "sizes">, arena: Arena) {
    const vector = (): Float64Array => arena.vector(flatSize(model.problem.variables));
    const flat = { ...given, input: vector(), steps: vector(), near: vector(), far: vector() };
    this.flat = flat;
    this.blocks = model.problem.variables.map(({ offset, shape }, k) => {
      const views = Object.entries(flat).map(([name, all]) => [name, all.subarray(offset, offset + sizeOf(shape))]);
      return { ...(Object.fromEntries(views) as Views), own: model.own[k].function, offset };
    });
  }

  value(): number {
    let total = 0;
    for (const { own, x } of this.blocks) total += own.value(x);
    return total;
  }

  /** Takes both steps. `length` is a length for x when x itself is zero. */
  step(length: number): void {
    for (const { own, x, gradient, sizes, input, steps, near, far } of this.blocks) {
      const steepest = normInf(sizes) || 1;
      if (own.proxEntrywise) {
        const least = LEAST_SLOPE_SHARE * steepest;
        for (let j = 0; j < x.length; j++) steps[j] = (LONG_STEP * (length + Math.abs(x[j]))) / (least + sizes[j]);
        for (let j = 0; j < x.length; j++) input[j] = x[j] - steps[j] * gradient[j];
        own.proxEntrywise(input, steps, far);
        for (let j = 0; j < x.length; j++) input[j] = x[j] - (steps[j] /= LONG_STEP) * gradient[j];
        own.proxEntrywise(input, steps, near);
      } else {
        steps.fill((length + normInf(x)) / steepest);
        for (let j = 0; j < x.length; j++) input[j] = x[j] - steps[j] * gradient[j];
        own.prox(input, steps[0], near);
      }
    }
  }

  /** The proximal-gradient residual of entry j. */
  shortResidual(j: number): number {
    return (this.flat.x[j] - this.flat.near[j]) / this.flat.steps[j];
  }

  /**
   * Writes each entry's dual residual, by the long step where only that brings it within `allowed`, and returns the
   * gap. `value` is h(x).
   */
  settle(value: number, allowed: Float64Array, residuals: Float64Array): number {
    let gap = value;
    for (const { own, offset, x, gradient, input: chosen, steps, near, far } of this.blocks) {
      for (let j = 0; j < x.length; j++) {
        const short = (x[j] - near[j]) / steps[j];
        const long = own.proxEntrywise ? (x[j] - far[j]) / (LONG_STEP * steps[j]) : Infinity;
        const takeLong = Math.abs(short) > allowed[offset + j] && Math.abs(long) <= allowed[offset + j];
        chosen[j] = takeLong ? far[j] : near[j];
        residuals[offset + j] = takeLong ? long : short;
        gap -= (residuals[offset + j] - gradient[j]) * (x[j] - chosen[j]);
      }
      gap -= own.value(chosen);
    }
    return Math.abs(gap);
  }
}
