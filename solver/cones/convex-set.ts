/** How far a point is outside a set, beside its own size. */
export interface Violation {
  amount: number;
  /** Where it is worst. */
  entry: number;
}

/**
 * A region at work: an equation, an interval for each entry, or a row of like cones. All arrays are in WebAssembly
 * memory, and `out` never overlaps an input.
 */
export interface ConvexSet {
  readonly size: number;
  /** It is a product of intervals, so that its projection is the same under any weights on the entries. */
  readonly isEntrywise: boolean;
  /** out = the nearest point of the set. */
  project(point: Float64Array, out: Float64Array): void;
  /** out = the nearest y for which y'v is bounded below on the set. Only those can be multipliers. */
  projectDual(multipliers: Float64Array, out: Float64Array): void;
  /** out = the nearest direction in which a point can move for ever and stay in the set. */
  projectDirection(direction: Float64Array, out: Float64Array): void;
  /** `sizes` are the sums of the magnitudes that make up each entry, and `floor` is added to each. */
  violation(point: Float64Array, sizes: Float64Array, floor: number): Violation;
}

/** A row of like cones with their tips at zero, as `ConvexSet` describes it. The projections work in place. */
export interface LikeCones {
  project(points: Float64Array): void;
  projectDual(points: Float64Array): void;
  /** Of the worst cone, at its first entry. */
  violation(points: Float64Array, sizes: Float64Array, floor: number): Violation;
}
