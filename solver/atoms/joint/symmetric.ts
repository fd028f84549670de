import { isBounded } from "../../linalg/bounds";
import { mirrorBounds } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { axpy, normInf } from "../../linalg/vector";
import type { Bounds } from "../../model/cone";
import type { ConvexFunction, FunctionTraits, Recession } from "../convex-function";

/**
 * f on the symmetric n × n matrices, for an f with f(X') = f(X). The prox of such an f keeps a symmetric point
 * symmetric, so the joint prox is that of f at the point's symmetric part.
 */
export class OnSymmetric implements ConvexFunction {
  readonly size: number;
  readonly traits: FunctionTraits;
  private readonly symmetric: Float64Array;

  constructor(
    private readonly order: number,
    private readonly inner: ConvexFunction,
    arena: Arena,
  ) {
    this.size = inner.size;
    this.traits = inner.traits;
    this.symmetric = arena.vector(this.size);
  }

  value(point: Float64Array): number {
    return this.inner.value(point);
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    this.symmetrize(point);
    this.inner.prox(this.symmetric, step, out);
  }

  recession(direction: Float64Array): Recession {
    const { symmetric } = this;
    this.symmetrize(direction);
    const { slope, offDomain } = this.inner.recession(symmetric);
    axpy(-1, direction, symmetric);
    return { slope, offDomain: offDomain + normInf(symmetric) };
  }

  private symmetrize(point: Float64Array): void {
    kernels().symmetricPart(this.order, address(point), address(this.symmetric));
  }
}

export function symmetrizeBounds(bounds: Bounds, order: number, arena: Arena): Bounds {
  if (!isBounded(bounds)) return bounds;
  const [lower, upper] = [arena.vector(order ** 2), arena.vector(order ** 2)];
  mirrorBounds(order, bounds.lower, bounds.upper, lower, upper);
  return { lower, upper };
}
