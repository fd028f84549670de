import type { Arena } from "../linalg/heap";
import { combine, fill, multiplyEntries, normInf, scaleInto } from "../linalg/vector";
import type { ConvexFunction } from "../atoms/convex-function";
import type { Composite } from "../reduce/composite";
import { EXCUSE_MARGIN } from "./excuses";
import { beyondNoise, CancellingSum, ROUNDING } from "./rounding";

/**
 * A small gap says nothing about entries that cost little beside the others. So each entry must also be stationary,
 * with the multipliers of slack rows dropped, to this many times the tolerance.
 */
export const COMPLEMENTARITY_MARGIN = 1000;
/** The long step is this many short ones: enough to reach any kink or bound that a gradient above rounding points at. */
const LONG_STEP = 1e12;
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
  private needsFloors = false;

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
    this.needsFloors = false;
    const residualGap = { counted: new CancellingSum(), forgiven: new CancellingSum() };
    let gap = value;
    for (const { own, offset, end, steps } of this.blocks) {
      const block = x.subarray(offset, end);
      takeSteps(own, block, gradient.values.subarray(offset, end), gradient.sizes.subarray(offset, end), length, steps);
      gap -= this.chooseSteps(block, offset, gradient, steps, own, residualGap);
      gap -= own.value(steps.near);
    }
    return {
      gap: Math.abs(gap) + residualGap.counted.magnitude(gradient.noiseAlongX),
      forgiven: residualGap.forgiven.magnitude(),
      needsFloors: this.needsFloors,
    };
  }

  /** Takes the long step where only that brings an entry within the tolerance. Leaves z in `near`; returns <u, x − z>. */
  private chooseSteps(
    x: Float64Array,
    offset: number,
    gradient: Gradient,
    steps: Steps,
    own: ConvexFunction,
    residualGap: Record<"counted" | "forgiven", CancellingSum>,
  ): number {
    const { values, sizes, noise, stray, floor, floorShares } = gradient;
    const { lengths, near, far } = steps;
    const { tolerance } = this;
    const isEntrywise = own.proxEntrywise !== undefined;
    // Where h curves, the gap is the square of the residual, so a long step would halve the digits of the duals.
    const hasLongStep = isEntrywise && !own.traits.strictlyConvex;
    const isTied = !isEntrywise && own.traits.errorBound === "none";
    const leastSize = isTied ? TIED_SHARE * normInf(sizes.subarray(offset, offset + x.length)) : 0;
    let product = 0;
    for (let i = 0, j = offset; i < x.length; i++, j++) {
      const rounding = ROUNDING * sizes[j] + (noise ? noise[j] : 0);
      const allowed = tolerance * (sizes[j] + (floorShares ? floor * floorShares[j] : 0)) + rounding;
      const short = (x[i] - near[i]) / lengths[i];
      let residual = short;
      if (hasLongStep && Math.abs(short) > allowed) {
        const long = (x[i] - far[i]) / (LONG_STEP * lengths[i]);
        if (Math.abs(long) <= allowed) {
          residual = long;
          near[i] = far[i];
        }
      }
      product += (residual - values[j]) * (x[i] - near[i]);
      const counted = beyondNoise(residual, rounding);
      residualGap.counted.add(x[i] * beyondNoise(residual, ROUNDING * sizes[j]), x[i] * counted);
      residualGap.forgiven.add(x[i] * (residual - counted));
      const worse = Math.max(Math.abs(residual), (Math.abs(short) + (stray ? stray[j] : 0)) / COMPLEMENTARITY_MARGIN);
      if (worse > EXCUSE_MARGIN * (tolerance * Math.max(sizes[j], leastSize) + rounding)) this.needsFloors = true;
      values[j] = worse === 0 ? 0 : (tolerance * worse) / allowed;
    }
    return product;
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
  const least = LEAST_SLOPE_SHARE * steepest;
  for (let i = 0; i < x.length; i++) lengths[i] = (LONG_STEP * (length + Math.abs(x[i]))) / (least + sizes[i]);
  own.proxEntrywise(descend(), lengths, far);
  scaleInto(1 / LONG_STEP, lengths, lengths);
  own.proxEntrywise(descend(), lengths, near);
}
