import { recedingEntry } from "../../cones/interval";
import type { Arena } from "../../linalg/heap";
import type { ConvexFunction, Recession } from "../convex-function";
import type { ProxDerivative } from "../prox-derivative";
import { GROUP_NORM, GroupNorm, type Groups } from "./group-norm";
import type { PiecewiseLinear } from "./piecewise-linear";

/** Stands for s → 0. A power of two, so that scaling by it is exact. */
const VANISHING = 2 ** -200;
const MAXIMUM_TRIALS = 400;

/**
 * Σ w_J ‖x_J‖₂ + h(x), for a piecewise linear h in a box. Shrinking and then clipping is not its prox.
 *
 * Where a group of the prox u is not zero, 0 ∈ ∂h(u) + w·u/‖u‖ + (u − v)/t. With s = ‖u‖/(‖u‖ + t·w), that says
 * u = u(s) := prox of s·t·h at s·v, and s solves (1 − s)·‖u(s)‖/s = t·w. The left side falls as s rises, and if it
 * starts below t·w the group is zero.
 */
export class GroupsWithHinges implements ConvexFunction {
  readonly traits = GROUP_NORM;
  readonly size: number;
  private readonly norms: GroupNorm;
  /** Group g is `members` from `start[g]` up to `start[g + 1]`. */
  private readonly start: Int32Array;
  private readonly members: Int32Array;
  private readonly receding: Float64Array;
  /** If h(s·x) = s·h(x) then u(s) = s·u(1), and the prox is that of h followed by that of the norms. */
  private readonly homogeneous: boolean;

  constructor(
    private readonly groups: Groups,
    private readonly entrywise: PiecewiseLinear,
    arena: Arena,
  ) {
    const { groupOf, weights } = groups;
    this.size = groupOf.length;
    this.norms = new GroupNorm(groups, arena);
    this.receding = new Float64Array(this.size);
    this.start = new Int32Array(weights.length + 1);
    for (const group of groupOf) this.start[group + 1]++;
    for (let g = 0; g < weights.length; g++) this.start[g + 1] += this.start[g];
    const next = this.start.slice();
    this.members = new Int32Array(this.size);
    groupOf.forEach((group, i) => (this.members[next[group]++] = i));
    const { hinges, bounds } = entrywise;
    this.homogeneous = [hinges.kink, bounds.lower, bounds.upper].every((corners) =>
      corners.every((corner) => corner === 0 || !Number.isFinite(corner)),
    );
  }

  value(point: Float64Array): number {
    return this.norms.value(point) + this.entrywise.value(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    if (this.homogeneous) {
      this.entrywise.prox(point, step, out);
      return this.norms.prox(out, step, out);
    }
    for (let group = 0; group < this.groups.weights.length; group++) this.proxGroup(group, point, step, out);
  }

  /** The prox with one step an entry, where the entries of a group with any weight have the same step. */
  proxByGroup(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    const { weights } = this.groups;
    this.entrywise.proxEntrywise(point, steps, out);
    for (let group = 0; group < weights.length; group++) {
      const first = this.start[group];
      if (weights[group] > 0 && first < this.start[group + 1])
        this.proxGroup(group, point, steps[this.members[first]], out);
    }
  }

  proxDerivative(point: Float64Array, steps: Float64Array, arena: Arena): ProxDerivative | undefined {
    if (!this.homogeneous) return undefined;
    const between = arena.vector(this.size);
    this.entrywise.prox(point, steps[0], between);
    const [first, second] = [
      this.entrywise.proxDerivative(point, steps, arena),
      this.norms.proxDerivative(between, steps),
    ];
    return (direction, out) => {
      first(direction, between);
      second(between, out);
    };
  }

  recession(direction: Float64Array): Recession {
    for (let i = 0; i < this.size; i++) this.receding[i] = recedingEntry(this.entrywise.bounds, i, direction[i]);
    const { slope, offDomain } = this.entrywise.recession(direction);
    return { slope: slope + this.norms.value(this.receding), offDomain };
  }

  /** Regula falsi with the Illinois rule. Its first trial is the root unless a bound or a kink off zero is met. */
  private proxGroup(group: number, point: Float64Array, step: number, out: Float64Array): void {
    const amount = step * this.groups.weights[group];
    if (amount === 0) {
      this.stretchAt(1, group, point, step, out);
      return;
    }
    let low = 0;
    let high = 1;
    let atLow = this.stretchAt(VANISHING, group, point, step, out) - amount;
    let atHigh = -amount;
    if (atLow <= 0) {
      for (let at = this.start[group]; at < this.start[group + 1]; at++) out[this.members[at]] = 0;
      return;
    }
    for (let trial = 0, lastSign = 0; trial < MAXIMUM_TRIALS; trial++) {
      const secant = low + (high - low) * (atLow / (atLow - atHigh));
      const s = secant > low && secant < high && trial % 8 !== 7 ? secant : (low + high) / 2;
      const stretch = this.stretchAt(s, group, point, step, out);
      const excess = (1 - s) * stretch - amount;
      // Near the root, the excess changes by about `stretch` for each unit of s.
      if (!(Math.abs(excess) > 4 * Number.EPSILON * stretch) || high - low <= 4 * Number.EPSILON * high) return;
      if (excess > 0) {
        low = s;
        atLow = excess;
        if (lastSign > 0) atHigh /= 2;
      } else {
        high = s;
        atHigh = excess;
        if (lastSign < 0) atLow /= 2;
      }
      lastSign = Math.sign(excess);
    }
  }

  /** Writes the group's u(s) and returns ‖u(s)‖ / s. */
  private stretchAt(s: number, group: number, point: Float64Array, step: number, out: Float64Array): number {
    let squares = 0;
    for (let at = this.start[group]; at < this.start[group + 1]; at++) {
      const i = this.members[at];
      out[i] = this.entrywise.proxEntry(i, s * point[i], s * step);
      const stretched = out[i] / s;
      squares += stretched * stretched;
    }
    return Math.sqrt(squares);
  }
}
