/** A closed convex cone, as plain data. solver/cones has a file for each. Equations and intervals need none. */
export type Cone =
  /** The symmetric matrices with no negative eigenvalue, stored whole and column by column. */
  | { kind: "semidefinite"; order: number }
  /** (t, u) with ‖u‖₂ ≤ t. The size counts t. */
  | { kind: "second-order"; size: number }
  /** (x, y, z) with y · exp(x / y) ≤ z and y > 0, and the limits of those. */
  | { kind: "exponential" }
  /** (x, y, z) with |z| ≤ x^exponent · y^(1 − exponent) and x, y ≥ 0. */
  | { kind: "power"; exponent: number };

/** The entries of a vector from `first` on, less their lower ends, lie in the cone. */
export interface PlacedCone {
  first: number;
  cone: Cone;
}

/** The number of entries of a point in the cone. */
export function coneSize(cone: Cone): number {
  if (cone.kind === "semidefinite") return cone.order ** 2;
  return cone.kind === "second-order" ? cone.size : 3;
}

export function isSameCone(a: Cone | undefined, b: Cone | undefined): boolean {
  if (!a || !b) return a === b;
  if (a.kind === "power" && b.kind === "power") return a.exponent === b.exponent;
  return a.kind === b.kind && coneSize(a) === coneSize(b);
}

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

/** The points between the bounds, or with a cone, those points v for which v − lower is in a row of such cones. */
export interface Region extends Bounds {
  cone?: Cone;
}
