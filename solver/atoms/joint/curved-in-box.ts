import { recedingEntry } from "../../cones/interval";
import type { Arena } from "../../linalg/heap";
import { fill } from "../../linalg/vector";
import type { Bounds } from "../../model/cone";
import type { Term } from "../../model/problem";
import type { ConvexFunction, FunctionTraits, Recession } from "../convex-function";
import { createFunction, traitsOf } from "../terms";
import { type Picks, picksOf } from "./picks";

/** A sum such as Σ log(1 + g_i · x_i), in which each entry of the variable appears at most once. */
export interface CurvedPicks {
  term: Term;
  picks: Picks;
}

export function curvedPicksOf(term: Term): CurvedPicks | undefined {
  const picks = traitsOf(term).isCurvedByEntry ? picksOf(term.argument) : undefined;
  if (!picks || picks.scale.includes(0)) return undefined;
  const isTaken = new Uint8Array(term.argument.parts[0].map.cols);
  return picks.entry.every((j) => isTaken[j]++ === 0) ? { term, picks } : undefined;
}

/** Such a sum in a box. In one dimension, clipping a prox gives the prox in an interval. */
export class CurvedInBox implements ConvexFunction {
  readonly size: number;
  readonly traits: FunctionTraits;
  private readonly inner: ConvexFunction;
  private readonly picks: Picks;
  private readonly argument: Float64Array;
  private readonly innerSteps: Float64Array;
  private readonly nearby: Float64Array;
  private readonly sameSteps: Float64Array;

  constructor(
    { term, picks }: CurvedPicks,
    private readonly bounds: Bounds,
    arena: Arena,
  ) {
    this.size = bounds.lower.length;
    this.inner = createFunction(term, term.argument.shape, arena);
    this.traits = { ...this.inner.traits, strictlyConvex: this.inner.size === this.size };
    this.picks = picks;
    [this.argument, this.innerSteps, this.nearby] = [0, 1, 2].map(() => arena.vector(this.inner.size));
    this.sameSteps = arena.vector(this.size);
  }

  value(point: Float64Array): number {
    return this.inner.value(this.argumentAt(point));
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    fill(step, this.sameSteps);
    this.proxEntrywise(point, this.sameSteps, out);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    const { innerSteps, nearby } = this;
    const { entry, scale, constant } = this.picks;
    const { lower, upper } = this.bounds;
    for (let i = 0; i < entry.length; i++) innerSteps[i] = steps[entry[i]] * scale[i] * scale[i];
    this.inner.proxEntrywise?.(this.argumentAt(point), innerSteps, nearby);
    out.set(point);
    for (let i = 0; i < entry.length; i++) out[entry[i]] = (nearby[i] - constant[i]) / scale[i];
    for (let j = 0; j < this.size; j++) out[j] = Math.min(Math.max(out[j], lower[j]), upper[j]);
  }

  recession(direction: Float64Array): Recession {
    const { entry, scale } = this.picks;
    const speeds = direction.map((speed, j) => recedingEntry(this.bounds, j, speed));
    entry.forEach((j, i) => (this.argument[i] = scale[i] * speeds[j]));
    const { slope, offDomain } = this.inner.recession(this.argument);
    return {
      slope,
      offDomain: speeds.reduce((most, speed, j) => Math.max(most, Math.abs(direction[j] - speed)), offDomain),
    };
  }

  private argumentAt(point: Float64Array): Float64Array {
    const { entry, scale, constant } = this.picks;
    for (let i = 0; i < entry.length; i++) this.argument[i] = scale[i] * point[entry[i]] + constant[i];
    return this.argument;
  }
}
