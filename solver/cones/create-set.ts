import type { Arena } from "../linalg/heap";
import { axpy, combine, scaleInto } from "../linalg/vector";
import { type Cone, coneSize, type Region } from "../model/cone";
import type { ConvexSet, SingleCone, Violation } from "./convex-set";
import { Interval } from "./interval";
import { Semidefinite } from "./semidefinite";

export function createSet(region: Region, arena: Arena): ConvexSet {
  return region.cone ? new ConeRow(region.cone, region.lower, arena) : new Interval(region, arena);
}

export function createCone(cone: Cone, arena: Arena): SingleCone {
  if (cone.kind === "semidefinite") return new Semidefinite(cone.order, arena);
  throw new Error(`The ${cone.kind} cone has no projection.`);
}

/** Like cones in consecutive entries, with their tips at a given point. */
class ConeRow implements ConvexSet {
  readonly isEntrywise = false;
  readonly size: number;
  private readonly tip: Float64Array;
  private readonly shifted: Float64Array;
  private readonly width: number;
  /** Each may keep a warm start of its own. */
  private readonly cones: SingleCone[];

  constructor(cone: Cone, tip: Float64Array, arena: Arena) {
    this.size = tip.length;
    this.width = coneSize(cone);
    [this.tip, this.shifted] = [arena.adopt(tip), arena.vector(this.size)];
    this.cones = Array.from({ length: this.size / this.width }, () => createCone(cone, arena));
  }

  project(point: Float64Array, out: Float64Array): void {
    combine(1, point, -1, this.tip, out);
    this.cones.forEach((cone, k) => cone.project(this.partOf(out, k)));
    axpy(1, this.tip, out);
  }

  projectDual(multipliers: Float64Array, out: Float64Array): void {
    scaleInto(1, multipliers, out);
    this.cones.forEach((cone, k) => cone.projectDual(this.partOf(out, k)));
  }

  projectDirection(direction: Float64Array, out: Float64Array): void {
    scaleInto(1, direction, out);
    this.cones.forEach((cone, k) => cone.project(this.partOf(out, k)));
  }

  violation(point: Float64Array, sizes: Float64Array, floor: number): Violation {
    combine(1, point, -1, this.tip, this.shifted);
    const amounts = this.cones.map((cone, k) =>
      cone.violation(this.partOf(this.shifted, k), this.partOf(sizes, k), floor),
    );
    const amount = amounts.reduce((worst, each) => Math.max(worst, each), 0);
    return { amount, entry: this.width * Math.max(0, amounts.indexOf(amount)) };
  }

  private partOf(vector: Float64Array, k: number): Float64Array {
    return vector.subarray(k * this.width, (k + 1) * this.width);
  }
}
