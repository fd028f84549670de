import { findLongSteps, LONG_STEP, weighResiduals } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { ABSENT } from "../linalg/subsets";
import { combine, fill, multiplyEntries, normInf, scaleInto } from "../linalg/vector";
import type { ConvexFunction } from "../atoms/convex-function";
import type { Composite } from "../reduce/composite";
import { afterCancelling } from "./rounding";

/** Entries with no gradient of their own take their step from the block's largest, shrunk by this. */
const LEAST_SLOPE_SHARE = 1e-9;

/** The entries of a spectral function share their units, so a slope below this share of the largest is small by chance. */
const TIED_SHARE = 0.01;

/** The Lagrangian's gradient without the own functions, and what to measure it by. All are flat vectors. */
export interface Gradient {
  values: Float64Array;
  /** The absolute sum of what makes up each entry. */
  sizes: Float64Array;
  /** What rounding in the smooth pieces' arguments can add, at most. */
  noise?: Float64Array;
  /** The same for the gradient's product with x. */
  noiseAlongX?: number;
  /** What the multipliers of slack rows add, at most. */
  stray?: Float64Array;
  /** Entry j's floor is `floor` · `floorShares[j]`. */
  floor: number;
  floorShares?: Float64Array;
}

type Steps = Record<"input" | "lengths" | "near" | "far", Float64Array>;

/**
 * Pairs the gradient g of everything else with subgradients of the own functions h. For any step t, the point
 * z = prox_{th}(x − t·g) has the exact subgradient u = (x − z)/t − g. That leaves the dual residual g + u = (x − z)/t,
 * and the gap h(x) − h(z) − <u, x − z> ≥ 0 for taking u at z instead of x. A short step gives the proximal-gradient
 * residual; a long one moves an entry's whole residual into the gap, which for an LP is complementarity.
 */
export class Stationarity {
  private readonly blocks: { own: ConvexFunction; offset: number; end: number; steps: Steps }[];
  /** As `weighResiduals` keeps them. */
  private readonly totals = new Float64Array(6);

  constructor(
    { problem, own }: Composite,
    private readonly tolerance: number,
    arena: Arena,
  ) {
    const largest = own.reduce((size, { function: { size: ownSize } }) => Math.max(size, ownSize), 0);
    const shared = [0, 1, 2, 3].map(() => arena.vector(largest));
    const stepsOfSize = new Map<number, Steps>();
    this.blocks = problem.variables.map(({ offset }, k) => {
      const { size } = own[k].function;
      if (!stepsOfSize.has(size)) {
        const [input, lengths, near, far] = shared.map((vector) => vector.subarray(0, size));
        stepsOfSize.set(size, { input, lengths, near, far });
      }
      return { own: own[k].function, offset, end: offset + size, steps: stepsOfSize.get(size) as Steps };
    });
  }

  /** h(x) */
  value(x: Float64Array): number {
    let total = 0;
    for (const { own, offset, end } of this.blocks) total += own.value(x.subarray(offset, end));
    return total;
  }

  /**
   * Replaces the gradient's values by each entry's relative dual residual, and returns the gap, r'x included but for
   * the part that is forgiven as rounding. `value` is h(x), and `length` stands in where x itself is zero.
   */
  measure(
    x: Float64Array,
    value: number,
    length: number,
    gradient: Gradient,
  ): { gap: number; forgiven: number; needsFloors: boolean } {
    const totals = this.totals.fill(0);
    let gap = value;
    for (const { own, offset, end, steps } of this.blocks) {
      const block = x.subarray(offset, end);
      takeSteps(own, block, gradient.values.subarray(offset, end), gradient.sizes.subarray(offset, end), length, steps);
      this.chooseSteps(block, offset, gradient, steps, own);
      gap -= own.value(steps.near);
    }
    const [product, counted, countedSizes, forgiven, forgivenSizes, byFloors] = totals;
    return {
      gap: Math.abs(gap - product) + afterCancelling(counted, countedSizes, gradient.noiseAlongX),
      forgiven: afterCancelling(forgiven, forgivenSizes),
      needsFloors: byFloors > 0,
    };
  }

  /** Leaves z in `near`. */
  private chooseSteps(x: Float64Array, offset: number, gradient: Gradient, steps: Steps, own: ConvexFunction): void {
    const { values, sizes, noise = ABSENT, stray = ABSENT, floor, floorShares = ABSENT } = gradient;
    const { lengths, near, far } = steps;
    const isEntrywise = own.proxEntrywise !== undefined;
    // Where h curves, the gap is the square of the residual, so a long step would halve the digits of the duals.
    const hasLongStep = isEntrywise && !own.traits.strictlyConvex;
    const isTied = !isEntrywise && own.traits.errorBound === "none";
    const leastSize = isTied ? TIED_SHARE * normInf(sizes.subarray(offset, offset + x.length)) : 0;
    const ofGradient = [offset, values, sizes, noise, stray, floorShares, floor] as const;
    weighResiduals(x, lengths, near, hasLongStep ? far : ABSENT, ...ofGradient, leastSize, this.tolerance, this.totals);
  }
}

function takeSteps(
  own: ConvexFunction,
  x: Float64Array,
  gradient: Float64Array,
  sizes: Float64Array,
  length: number,
  steps: Steps,
): void {
  const { input, lengths, near, far } = steps;
  const steepest = normInf(sizes) || 1;
  const descend = (): Float64Array => {
    multiplyEntries(lengths, gradient, input);
    combine(1, x, -1, input, input);
    return input;
  };
  if (!own.proxEntrywise) {
    fill((length + normInf(x)) / steepest, lengths);
    own.prox(descend(), lengths[0], near);
    return;
  }
  findLongSteps(x, sizes, length, LEAST_SLOPE_SHARE * steepest, lengths);
  own.proxEntrywise(descend(), lengths, far);
  scaleInto(1 / LONG_STEP, lengths, lengths);
  own.proxEntrywise(descend(), lengths, near);
}
