import type { ConvexSet } from "../cones/convex-set";
import { createSet } from "../cones/create-set";
import { type Arena, withArena } from "../linalg/heap";
import { axpy, normInf } from "../linalg/vector";
import type { Region } from "../model/cone";
import { type ConvexFunction, type FunctionTraits, POLYHEDRAL, type Recession } from "./convex-function";
import { followingEntries, type ProxDerivative } from "./prox-derivative";

const CURVED_SET: FunctionTraits = { errorBound: "none", strictlyConvex: false };

/** The function that is zero on a region and infinite elsewhere. Its prox is the projection, whatever the step. */
export class Indicator implements ConvexFunction {
  readonly size: number;
  readonly traits: FunctionTraits;
  readonly proxEntrywise?: ConvexFunction["proxEntrywise"];
  private readonly set: ConvexSet;

  constructor(region: Region, arena: Arena) {
    this.set = createSet(region, arena);
    this.size = this.set.size;
    this.traits = this.set.isEntrywise ? POLYHEDRAL : CURVED_SET;
    if (this.set.isEntrywise) this.proxEntrywise = this.prox;
  }

  value(): number {
    return 0;
  }

  prox(point: Float64Array, _step: unknown, out: Float64Array): void {
    this.set.project(point, out);
  }

  proxDerivative(point: Float64Array, _steps: unknown, arena: Arena): ProxDerivative | undefined {
    if (!this.set.isEntrywise) return undefined;
    const nearest = arena.vector(this.size);
    this.set.project(point, nearest);
    return followingEntries(this.size, (i) => nearest[i] === point[i], arena);
  }

  recession(direction: Float64Array): Recession {
    return withArena((arena) => {
      const nearest = arena.vector(this.size);
      this.set.projectDirection(direction, nearest);
      axpy(-1, direction, nearest);
      return { slope: 0, offDomain: normInf(nearest) };
    });
  }
}
