import { recedingEntry, residentBounds } from "../../cones/interval";
import { sumOfHinges } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { KERNEL_SIZE } from "../../linalg/vector";
import type { Bounds } from "../../model/cone";
import { type ConvexFunction, POLYHEDRAL, type Recession } from "../convex-function";
import { followingEntries, type ProxDerivative } from "../prox-derivative";
import type { HingeTable } from "./hinge-table";

/** A sum of hinges on single entries, in a box. In one dimension, clipping a prox gives the prox in an interval. */
export class PiecewiseLinear implements ConvexFunction {
  readonly traits = POLYHEDRAL;
  readonly size: number;
  /** The kernel takes one hinge an entry. */
  private readonly usesKernel: boolean;

  constructor(
    readonly hinges: HingeTable,
    readonly bounds: Bounds,
    arena: Arena,
  ) {
    this.size = bounds.lower.length;
    this.usesKernel = this.size >= KERNEL_SIZE && hinges.kink.length === this.size;
    if (!this.usesKernel) return;
    const { kink, left, right } = hinges;
    this.hinges = { ...hinges, kink: arena.adopt(kink), left: arena.adopt(left), right: arena.adopt(right) };
    this.bounds = residentBounds(bounds, arena);
  }

  value(point: Float64Array): number {
    const { start, kink, left, right } = this.hinges;
    return this.hinges.constant + sumOfHinges(point, start, kink, left, right);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    if (this.usesKernel) return this.proxByKernel(point, step, 0, out);
    for (let i = 0; i < this.size; i++) out[i] = this.proxEntry(i, point[i], step);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    if (this.usesKernel) return this.proxByKernel(point, 0, address(steps), out);
    for (let i = 0; i < this.size; i++) out[i] = this.proxEntry(i, point[i], steps[i]);
  }

  /** Walks along the pieces until value − step · slope lands on its own piece, or jumps over a kink. */
  proxEntry(i: number, value: number, step: number): number {
    const { start, kink, left, right } = this.hinges;
    const end = start[i + 1];
    let slope = 0;
    for (let at = start[i]; at < end; at++) slope += left[at];
    let result = value - step * slope;
    for (let at = start[i]; at < end && result > kink[at]; at++) {
      slope += right[at] - left[at];
      result = Math.max(kink[at], value - step * slope);
    }
    return Math.min(Math.max(result, this.bounds.lower[i]), this.bounds.upper[i]);
  }

  proxDerivative(point: Float64Array, steps: Float64Array, arena: Arena): ProxDerivative {
    const { hinges, bounds } = this;
    const follows = (i: number): boolean => {
      const result = this.proxEntry(i, point[i], steps[i]);
      const isAtKink = hinges.kink.subarray(hinges.start[i], hinges.start[i + 1]).includes(result);
      return !isAtKink && result > bounds.lower[i] && result < bounds.upper[i];
    };
    return followingEntries(this.size, follows, arena);
  }

  recession(direction: Float64Array): Recession {
    const { start, left, right } = this.hinges;
    let slope = 0;
    let offDomain = 0;
    for (let i = 0, at = 0; i < this.size; i++) {
      const speed = recedingEntry(this.bounds, i, direction[i]);
      offDomain = Math.max(offDomain, Math.abs(direction[i] - speed));
      for (; at < start[i + 1]; at++) slope += speed * (speed > 0 ? right[at] : left[at]);
    }
    return { slope, offDomain };
  }

  private proxByKernel(point: Float64Array, step: number, stepsAddress: number, out: Float64Array): void {
    const { hinges, bounds } = this;
    kernels().shrinkAndClip(
      this.size,
      address(point),
      step,
      stepsAddress,
      address(hinges.kink),
      address(hinges.left),
      address(hinges.right),
      address(bounds.lower),
      address(bounds.upper),
      address(out),
    );
  }
}
