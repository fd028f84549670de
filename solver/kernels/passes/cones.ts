// Rows of like cones with their tips at zero. An `alpha` of 0 stands for the exponential cone, and any other for a power cone.
import { projectThree, shortfallOf, x, y, z } from "../cones/three-entries";
import { Input, Output } from "../support/arrays";

/** In place. By Moreau, the projection of v onto the dual cone is v plus that of −v onto the cone. */
export function projectThrees(alpha: f64, ontoDual: bool, points: Output<f64>): void {
  const sign = ontoDual ? -1.0 : 1.0;
  for (let at = 0; at < points.length; at += 3) {
    projectThree(alpha, sign * points[at], sign * points[at + 1], sign * points[at + 2]);
    points[at] = ontoDual ? points[at] + x : x;
    points[at + 1] = ontoDual ? points[at + 1] + y : y;
    points[at + 2] = ontoDual ? points[at + 2] + z : z;
  }
}

/** A cone's violation is the largest relative move of an entry on the way to it: along the last entry, or to the nearest point. */
export function findWorstThree(
  alpha: f64,
  points: Input<f64>,
  sizes: Input<f64>,
  floor: f64,
  worst: Output<f64>,
): void {
  for (let at = 0; at < points.length; at += 3) {
    const shortfall = shortfallOf(alpha, points[at], points[at + 1], points[at + 2]);
    if (shortfall <= 0) continue;
    projectThree(alpha, points[at], points[at + 1], points[at + 2]);
    const sideways = max(share(points[at] - x, sizes[at], floor), share(points[at + 1] - y, sizes[at + 1], floor));
    const nearest = max(sideways, share(points[at + 2] - z, sizes[at + 2], floor));
    noteViolation(min(nearest, share(shortfall, sizes[at + 2], floor)), at, worst);
  }
}

/** A cone's violation is ‖u‖ − t, over the floor and the sizes of both. */
export function findWorstSecondOrder(
  size: i32,
  points: Input<f64>,
  sizes: Input<f64>,
  floor: f64,
  worst: Output<f64>,
): void {
  for (let at = 0; at < points.length; at += size) {
    const excess = lengthOfRest(points, at, size) - points[at];
    if (!(excess <= 0)) noteViolation(excess / (floor + abs(sizes[at]) + lengthOfRest(sizes, at, size)), at, worst);
  }
}

function lengthOfRest(points: Input<f64>, at: i32, size: i32): f64 {
  let squares = 0.0;
  for (let i = at + 1; i < at + size; i++) squares += points[i] * points[i];
  return sqrt(squares);
}

function share(move: f64, size: f64, floor: f64): f64 {
  return move == 0 ? 0 : abs(move) / (floor + abs(size));
}

/** `worst` holds the largest amount so far, and the first entry of its cone. */
function noteViolation(amount: f64, at: i32, worst: Output<f64>): void {
  if (amount <= worst[0]) return;
  worst[0] = isNaN(amount) ? Infinity : amount;
  worst[1] = f64(at);
}
