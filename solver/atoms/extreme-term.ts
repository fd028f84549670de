import type { AtomCall } from "../model/problem";
import type { TermTraits } from "./atom";
import { type ConvexFunction, POLYHEDRAL, type Recession } from "./convex-function";
import { sumOverGroups } from "./group-sum";
import { waterLevel } from "./water-level";

/** The traits of the sum of the `number` entries that lie farthest to one side, which without a number is just one. */
export function extremeTerm(side: 1 | -1): TermTraits {
  return {
    create: (term, shape, arena) =>
      sumOverGroups((size, weight) => new LargestSum(size, weight, side, countOf(term.function, size)))(
        term,
        shape,
        arena,
      ),
    isSmooth: false,
    isPiecewiseQuadratic: true,
    isCoercive: false,
    far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
    degree: 1,
  };
}

export function countOf({ number = 1 }: AtomCall, size: number): number {
  return Math.min(number, size);
}

/** The sum of the last `count` of these, where a fraction takes that share of one. */
export function sumOfLast(values: Float64Array, count: number): number {
  let total = 0;
  for (let rank = 0; rank < count; rank++) total += Math.min(1, count - rank) * values[values.length - 1 - rank];
  return total;
}

/** weight · (the sum of the `count` largest entries of side · e) */
class LargestSum implements ConvexFunction {
  readonly traits = POLYHEDRAL;
  private readonly heights: Float64Array;

  constructor(
    readonly size: number,
    private readonly weight: number,
    private readonly side: number,
    private readonly count: number,
  ) {
    this.heights = new Float64Array(size);
  }

  value(point: Float64Array): number {
    const heights = this.heightsOf(point);
    return this.weight * (this.count === 1 ? largestOf(heights) : sumOfLast(heights.sort(), this.count));
  }

  /** Each entry comes down to one level, but by no more than the step, and all together by `count` steps. */
  prox(point: Float64Array, step: number, out: Float64Array): void {
    const { side, count } = this;
    const [most, heights] = [this.weight * step, this.heightsOf(point)];
    const level =
      count <= 1
        ? waterLevel(heights, count * most, largestOf(heights) - most)
        : cappedLevel(heights.sort(), count, most);
    for (let i = 0; i < this.size; i++) {
      const height = side * point[i];
      out[i] = side * Math.min(height, Math.max(level, height - most));
    }
  }

  recession(direction: Float64Array): Recession {
    return { slope: this.value(direction), offDomain: 0 };
  }

  private heightsOf(point: Float64Array): Float64Array {
    for (let i = 0; i < this.size; i++) this.heights[i] = this.side * point[i];
    return this.heights;
  }
}

function largestOf(values: Float64Array): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  return largest;
}

/** The θ with Σ min(max(h − θ, 0), most) = count · most. It falls past each height, and each height less `most`, in turn. */
function cappedLevel(rising: Float64Array, count: number, most: number): number {
  // The entries from `moving` on are above the level, and those from `capped` on have come down as far as they may.
  for (let moving = rising.length, capped = moving, sum = 0; ;) {
    const joins = moving > 0 ? rising[moving - 1] : -Infinity;
    const stops = capped > moving ? rising[capped - 1] - most : -Infinity;
    const next = Math.max(joins, stops);
    const level = (sum - (count - (rising.length - capped)) * most) / (capped - moving);
    if (capped > moving && !(level < next)) return level;
    if (!(next > -Infinity)) return next;
    if (joins >= stops) sum += rising[--moving];
    else sum -= rising[--capped];
  }
}
