import type { Arena } from "../linalg/heap";
import { addAbs, axpy, combine, scaleInto } from "../linalg/vector";
import { type Cone, type Region } from "../model/cone";
import type { ConvexSet, LikeCones, Violation } from "./convex-set";
import { Interval } from "./interval";
import { SecondOrder } from "./second-order";
import { Semidefinite } from "./semidefinite";
import { ThreeEntries } from "./three-entries";

export function createSet(region: Region, arena: Arena): ConvexSet {
  return region.cone ? new ConeRow(region.cone, region.lower, arena) : new Interval(region, arena);
}

export function createCone(cone: Cone, arena: Arena): LikeCones {
  switch (cone.kind) {
    case "semidefinite":
      return new Semidefinite(cone.order, arena);
    case "second-order":
      return new SecondOrder(cone.size);
    case "exponential":
      return new ThreeEntries(0);
    case "power":
      return new ThreeEntries(cone.exponent);
  }
}

/** Like cones in consecutive entries, with their tips at a given point. */
class ConeRow implements ConvexSet {
  readonly isEntrywise = false;
  readonly size: number;
  private readonly tip: Float64Array;
  private readonly shifted: Float64Array;
  private readonly sizes: Float64Array;
  private readonly cones: LikeCones;

  constructor(cone: Cone, tip: Float64Array, arena: Arena) {
    this.size = tip.length;
    [this.tip, this.shifted, this.sizes] = [arena.adopt(tip), arena.vector(this.size), arena.vector(this.size)];
    this.cones = createCone(cone, arena);
  }

  project(point: Float64Array, out: Float64Array): void {
    combine(1, point, -1, this.tip, out);
    this.cones.project(out);
    axpy(1, this.tip, out);
  }

  projectDual(multipliers: Float64Array, out: Float64Array): void {
    scaleInto(1, multipliers, out);
    this.cones.projectDual(out);
  }

  projectDirection(direction: Float64Array, out: Float64Array): void {
    scaleInto(1, direction, out);
    this.cones.project(out);
  }

  violation(point: Float64Array, sizes: Float64Array, floor: number): Violation {
    combine(1, point, -1, this.tip, this.shifted);
    this.sizes.set(sizes);
    addAbs(1, this.tip, this.sizes);
    return this.cones.violation(this.shifted, this.sizes, floor);
  }
}
