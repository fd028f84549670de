import type { Arena } from "../linalg/heap";
import { type Cone, coneSize } from "../model/cone";
import { type Barrier, type Metric, MOST_FACTORED_ENTRIES, type Pair, type Side } from "./barrier";
import { SecondOrderBarrier } from "./second-order";
import { SemidefiniteBarrier, semidefiniteCentre } from "./semidefinite";
import { SurfaceBarrier } from "./surface-barrier";
import { EXPONENTIAL_CENTRE, powerCentre } from "./three-entries";

/** For cones of one kind and size, whose entries fill the pair. */
export function createBarrier(cones: Cone[], pair: Pair, leader: Side, arena: Arena): Barrier {
  const [cone] = cones;
  switch (cone.kind) {
    case "semidefinite":
      return new SemidefiniteBarrier(cone.order, pair, leader, arena);
    case "second-order":
      return new SecondOrderBarrier(cone.size, pair, leader, arena);
    default:
      return new SurfaceBarrier(cones, pair, leader, arena);
  }
}

/** The form in which its barrier gives G. */
export function metricKindOf(cone: Cone): Metric["kind"] {
  if (cone.kind === "semidefinite") return "product";
  return coneSize(cone) <= MOST_FACTORED_ENTRIES ? "factored" : "low-rank";
}

/** For cones of one size. */
export function writeCentres(cones: Cone[], out: Float64Array): void {
  const width = coneSize(cones[0]);
  for (let k = 0; k < cones.length;) {
    const [cone, first] = [cones[k], k * width];
    writeCentre(cone, out, first);
    while (cones[k] === cone) k++;
    for (let done = width; first + done < k * width; done *= 2)
      out.copyWithin(first + done, first, Math.min(first + done, k * width - done));
  }
}

/** A point well inside both the cone and its dual. As both slack and multiplier, it is central for μ = 1. */
export function writeCentre(cone: Cone, out: Float64Array, at: number): void {
  if (cone.kind === "second-order") out.fill(0, at, at + cone.size)[at] = 1;
  else if (cone.kind === "semidefinite") out.set(semidefiniteCentre(cone.order), at);
  else out.set(cone.kind === "power" ? powerCentre(cone.exponent) : EXPONENTIAL_CENTRE, at);
}
