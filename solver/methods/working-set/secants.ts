import type { Arena } from "../../linalg/heap";
import { axpy, dot, multiplyEntries, scaleInto } from "../../linalg/vector";

const MEMORY = 10;

/** The limited-memory BFGS estimate of an inverse Hessian, from the last few steps and their changes of the gradient. */
export class Secants {
  private readonly pairs: { step: Float64Array; change: Float64Array; curvature: number; share: number }[] = [];
  private readonly work: Float64Array;

  constructor(
    private readonly size: number,
    private readonly arena: Arena,
  ) {
    this.work = arena.vector(size);
  }

  get isEmpty(): boolean {
    return this.pairs.length === 0;
  }

  clear(): void {
    this.pairs.length = 0;
  }

  add(step: Float64Array, change: Float64Array): void {
    const curvature = dot(step, change);
    if (!(curvature > 0)) return;
    const { pairs, arena, size } = this;
    const reused = pairs.length === MEMORY ? pairs.shift() : undefined;
    const pair = {
      step: reused?.step ?? arena.vector(size),
      change: reused?.change ?? arena.vector(size),
      curvature,
      share: 0,
    };
    scaleInto(1, step, pair.step);
    scaleInto(1, change, pair.change);
    pairs.push(pair);
  }

  /** Multiplies in place, starting from a multiple of this diagonal. Where that is zero, the entry counts as held. */
  apply(diagonal: Float64Array, vector: Float64Array): void {
    const { pairs, work } = this;
    for (let k = pairs.length - 1; k >= 0; k--) {
      pairs[k].share = dot(pairs[k].step, vector) / pairs[k].curvature;
      axpy(-pairs[k].share, pairs[k].change, vector);
    }
    multiplyEntries(diagonal, vector, vector);
    const last = pairs.at(-1);
    if (!last) return;
    multiplyEntries(diagonal, last.change, work);
    scaleInto(last.curvature / dot(last.change, work), vector, vector);
    for (const { step, change, curvature, share } of pairs) axpy(share - dot(change, vector) / curvature, step, vector);
  }
}
