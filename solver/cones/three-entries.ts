import type { LikeCones } from "./convex-set";

const MOST_STEPS = 100;
const SETTLED = 4 * Number.EPSILON;

/** What the exponential and the power cone share: three entries, and a projection that comes down to one equation. */
export abstract class ThreeEntries implements LikeCones {
  /** The point that is being projected. */
  protected x = 0;
  protected y = 0;
  protected z = 0;
  /** Of the equation, where it was last evaluated. */
  protected slope = 0;

  /** Replaces (x, y, z) by the nearest point of the cone. */
  protected abstract projectPoint(): void;
  /** A rising function whose root gives the projection. It sets `slope`. */
  protected abstract equation(unknown: number): number;
  /** How far the last entry alone must move for the point to be in the cone. Infinite if it cannot get there. */
  protected abstract shortfall(x: number, y: number, z: number): number;

  project(points: Float64Array): void {
    for (let at = 0; at < points.length; at += 3) {
      this.projectFrom(points, at, 1);
      points[at] = this.x;
      points[at + 1] = this.y;
      points[at + 2] = this.z;
    }
  }

  /** Moreau: the projection of v onto the dual cone is v plus that of −v onto the cone. */
  projectDual(points: Float64Array): void {
    for (let at = 0; at < points.length; at += 3) {
      this.projectFrom(points, at, -1);
      points[at] += this.x;
      points[at + 1] += this.y;
      points[at + 2] += this.z;
    }
  }

  /** The largest relative move of an entry on the way to the cone: along the last entry, or to the nearest point. */
  violation(points: Float64Array, sizes: Float64Array, floor: number, at: number): number {
    const shortfall = this.shortfall(points[at], points[at + 1], points[at + 2]);
    if (shortfall <= 0) return 0;
    this.projectFrom(points, at, 1);
    const nearest = Math.max(
      share(points[at] - this.x, sizes[at], floor),
      share(points[at + 1] - this.y, sizes[at + 1], floor),
      share(points[at + 2] - this.z, sizes[at + 2], floor),
    );
    return Math.min(nearest, share(shortfall, sizes[at + 2], floor));
  }

  protected moveTo(x: number, y: number, z: number): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /** Newton's method, which bisects where a step would leave the bracket or fail to shrink. */
  protected findRoot(low: number, high: number, start: number): number {
    let root = start;
    for (let k = 0, last = Infinity, beforeLast = Infinity; k < MOST_STEPS; k++) {
      const value = this.equation(root);
      if (value > 0) high = root;
      else low = root;
      let step = -value / this.slope;
      const precision = SETTLED * (1 + Math.abs(root));
      if (Math.abs(step) <= precision || high - low <= precision) break;
      if (!(root + step > low && root + step < high && Math.abs(step) < beforeLast / 2)) step = (low + high) / 2 - root;
      root += step;
      beforeLast = last;
      last = Math.abs(step);
    }
    return root;
  }

  /** Works at unit size, where no power of an entry overflows. */
  private projectFrom(points: Float64Array, at: number, sign: number): void {
    const x = sign * points[at];
    const y = sign * points[at + 1];
    const z = sign * points[at + 2];
    const isInside = this.shortfall(x, y, z) <= 0;
    const size = isInside ? 1 : Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    this.moveTo(x / size, y / size, z / size);
    if (isInside) return;
    this.projectPoint();
    this.moveTo(size * this.x, size * this.y, size * this.z);
  }
}

function share(move: number, size: number, floor: number): number {
  return move === 0 ? 0 : Math.abs(move) / (floor + Math.abs(size));
}
