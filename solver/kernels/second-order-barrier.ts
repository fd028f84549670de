// The interior method's passes over second-order cones. Steps are given as the leader's and then the follower's.
import { hyperbolicNorm, radiusOf, SecondOrderBarrier } from "./cones/second-order-barrier";
import { numbersAt } from "./support/views";
import { moveIntoRange, square } from "./support/scalars";

/** Writes the factors to `first`, or for a low rank u to that and v to `second`. */
export function scaleSecondOrder(record: usize, first: usize, second: usize): bool {
  const cones = changetype<SecondOrderBarrier>(record);
  for (let k = 0, at = 0; k < cones.count; k++, at += cones.size) {
    if (!cones.scale(k)) return false;
    if (cones.isLowRank) cones.writeVectors(at, radiusOf(cones.w, at, cones.size), numbersAt(first), numbersAt(second));
    else cones.writeFactor(k, numbersAt(first));
  }
  return true;
}

/** Adds to `out`. Without a predicted step, both of its addresses are 0. */
export function aimSecondOrder(record: usize, target: f64, ds: usize, dz: usize, out: usize): void {
  const cones = changetype<SecondOrderBarrier>(record);
  const size = cones.size;
  const first = cones.first;
  for (let k = 0, at = 0; k < cones.count; k++, at += size) {
    if (ds) {
      cones.rotate(k, -1, numbersAt(ds), at, first);
      cones.rotate(k, 1, numbersAt(dz), at, cones.second);
      cones.multiply(-1);
    } else {
      for (let i = 0; i < size; i++) first[i] = 0;
    }
    first[0] += target;
    cones.divide(k);
    for (let i = 0; i < size; i++) first[i] -= cones.lambda[at + i];
    cones.addPull(k, numbersAt(out));
  }
}

export function recentreSecondOrder(
  record: usize,
  ds: usize,
  sLength: f64,
  dz: usize,
  zLength: f64,
  low: f64,
  high: f64,
  out: usize,
): void {
  const cones = changetype<SecondOrderBarrier>(record);
  const size = cones.size;
  const first = cones.first;
  const second = cones.second;
  for (let k = 0, at = 0; k < cones.count; k++, at += size) {
    cones.rotate(k, -1, numbersAt(ds), at, first);
    cones.rotate(k, 1, numbersAt(dz), at, second);
    for (let i = 0; i < size; i++) {
      first[i] = cones.lambda[at + i] + sLength * first[i];
      second[i] = cones.lambda[at + i] + zLength * second[i];
    }
    cones.multiply(1);
    const radius = radiusOf(first, 0, size);
    const outer = moveIntoRange(first[0] + radius, low, high);
    const inner = moveIntoRange(first[0] - radius, low, high);
    if (outer == 0 && inner == 0) continue;
    first[0] = (outer + inner) / 2;
    for (let i = 1; i < size; i++) first[i] *= radius > 0 ? (outer - inner) / (2 * radius) : 0;
    cones.divide(k);
    cones.addPull(k, numbersAt(out));
  }
}

/** The rotation that takes the point to a multiple of (1, 0) makes the distance to the surface plain. */
export function longestSecondOrderStep(count: i32, size: i32, points: usize, steps: usize, limit: f64): f64 {
  const point = numbersAt(points);
  const step = numbersAt(steps);
  for (let at = 0; at < count * size; at += size) {
    const height = point[at] + limit * step[at];
    let squares = 0.0;
    for (let i = at + 1; i < at + size; i++) squares += square(point[i] + limit * step[i]);
    if (height > 0 && height * height > squares) continue;
    const norm = hyperbolicNorm(point, at, size);
    let rise = point[at] * step[at];
    for (let i = at + 1; i < at + size; i++) rise -= point[i] * step[i];
    rise /= norm;
    const share = (rise + step[at]) / (point[at] + norm);
    squares = 0;
    for (let i = at + 1; i < at + size; i++) squares += square(step[i] - share * point[i]);
    const speed = (sqrt(squares) - rise) / norm;
    if (speed * limit > 1) limit = 1 / speed;
  }
  return limit;
}
