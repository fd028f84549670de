import type { Metric } from "../../cones/barrier";
import type { Arena } from "../../linalg/heap";
import type { Pattern } from "./pattern";

/** What one group of cones adds to the matrix of Newton's equations. F is its part of the layout's links. */
export interface Block<Kind extends Metric = Metric> {
  /** The most entries that it adds, and how many unknowns. */
  readonly entries: number;
  readonly extras: number;
  /** Of loading it, and the least that its part of a factorisation costs, and what a solve with it adds. */
  readonly cost: { load: number; factor: number; solve: number };
  /** `unknownOf` numbers the entries (x, Ax) in the matrix. It sets the signs of its extras. */
  declare(pattern: Pattern, unknownOf: Int32Array, signs: Float64Array, firstExtra: number): void;
  /** `places` are those of the entries that it declared. */
  create(places: Int32Array, arena: Arena): LiveBlock<Kind>;
}

/**
 * A block at work on the equations Δfollower + G · Δleader = pull and Δleader = offset + F·u + proximal · Δfollower,
 * where u is the step of the neighbours. All vectors are over the group's own entries.
 */
export interface LiveBlock<Kind extends Metric = Metric> {
  /** Adds its share to the matrix's values. */
  load(metric: Kind, proximal: number, values: Float64Array): void;
  /** Takes the offset of the next solves, which it may round. `leader` is the point that it belongs to. */
  setOffset?(metric: Kind, offset: Float64Array, leader: Float64Array): void;
  /** `out` is the right side of its own unknowns, or if it has none, what F' adds to that of the neighbours. */
  writeRightSide(metric: Kind, pull: Float64Array, offset: Float64Array, out: Float64Array): void;
  /** From the solution's own unknowns, and from F·u. */
  findFollower(metric: Kind, own: Float64Array, linked: Float64Array, out: Float64Array): void;
}
