import { address } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import {
  type Barrier,
  type FactoredMetric,
  type LowRankMetric,
  MOST_FACTORED_ENTRIES,
  otherSide,
  type Pair,
  type Side,
} from "./barrier";
import type { LikeCones } from "./convex-set";

/** (t, u) with ‖u‖₂ ≤ t. It is its own dual. */
export class SecondOrder implements LikeCones {
  constructor(private readonly size: number) {}

  project(points: Float64Array): void {
    kernels().projectSecondOrder(points.length / this.size, this.size, address(points));
  }

  projectDual(points: Float64Array): void {
    this.project(points);
  }

  /** ‖u‖ − t, over the floor and the sizes of both. */
  violation(points: Float64Array, sizes: Float64Array, floor: number, at: number): number {
    const excess = radiusOf(points, at, this.size) - points[at];
    return excess <= 0 ? 0 : excess / (floor + Math.abs(sizes[at]) + radiusOf(sizes, at, this.size));
  }
}

/** ‖u‖ */
function radiusOf(points: Float64Array, at: number, size: number): number {
  let squares = 0;
  for (let i = at + 1; i < at + size; i++) squares += points[i] * points[i];
  return Math.sqrt(squares);
}

/**
 * Nesterov and Todd's scaling: the symmetric W with W · follower = W⁻¹ · leader = λ, so that G = W⁻². It is η times
 * the hyperbolic rotation that takes (1, 0) to w. Products are Jordan's: (t, u) ∘ (t', u') = (tt' + u'u, tu' + t'u).
 */
export class SecondOrderBarrier implements Barrier {
  readonly degree: number;
  readonly metric: FactoredMetric | LowRankMetric;
  private readonly etas: Float64Array;
  /** λ₀² − ‖λ₁‖², which λ itself would give only with cancellation. */
  private readonly determinants: Float64Array;
  private readonly w: Float64Array;
  private readonly lambda: Float64Array;
  /** For one cone at a time. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(
    private readonly size: number,
    private readonly pair: Pair,
    private readonly leader: Side,
  ) {
    const { length } = pair.slack;
    this.degree = length / size;
    [this.etas, this.determinants] = [new Float64Array(this.degree), new Float64Array(this.degree)];
    [this.w, this.lambda] = [new Float64Array(length), new Float64Array(length)];
    [this.first, this.second] = [new Float64Array(size), new Float64Array(size)];
    this.metric =
      size <= MOST_FACTORED_ENTRIES
        ? { kind: "factored", factors: new Float64Array(length * size) }
        : { kind: "low-rank", scales: this.etas, u: new Float64Array(length), v: new Float64Array(length) };
  }

  scale(): boolean {
    const { size, w, lambda, metric } = this;
    const [s, z] = [this.pair[this.leader], this.pair[otherSide(this.leader)]];
    for (let k = 0, at = 0; at < s.length; k++, at += size) {
      const sNorm = hyperbolicNorm(s, at, size);
      const zNorm = hyperbolicNorm(z, at, size);
      if (!(sNorm > 0 && zNorm > 0)) return false;
      let product = 0;
      for (let i = at; i < at + size; i++) product += s[i] * z[i];
      const gamma = Math.sqrt((1 + Math.max(1, product / (sNorm * zNorm))) / 2);
      const sHeight = s[at] / sNorm;
      const zHeight = z[at] / zNorm;
      const length = Math.sqrt(sNorm * zNorm);
      const share = length / (sHeight + zHeight + 2 * gamma);
      let squares = 0;
      for (let i = at + 1; i < at + size; i++) {
        const sUnit = s[i] / sNorm;
        const zUnit = z[i] / zNorm;
        w[i] = (sUnit - zUnit) / (2 * gamma);
        squares += w[i] * w[i];
        lambda[i] = share * ((gamma + zHeight) * sUnit + (gamma + sHeight) * zUnit);
      }
      w[at] = Math.sqrt(1 + squares);
      lambda[at] = gamma * length;
      this.etas[k] = Math.sqrt(sNorm / zNorm);
      this.determinants[k] = sNorm * zNorm;
      if (metric.kind === "factored") this.writeFactor(k, metric.factors);
      else this.writeVectors(at, Math.sqrt(squares), metric);
    }
    return true;
  }

  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    const { size, lambda, first, second } = this;
    const [ds, dz] = [predicted?.[this.leader], predicted?.[otherSide(this.leader)]];
    out.fill(0);
    for (let k = 0, at = 0; at < out.length; k++, at += size) {
      if (ds && dz) {
        this.rotate(k, -1, ds, at, first);
        this.rotate(k, 1, dz, at, second);
        this.multiply(-1);
      } else {
        for (let i = 0; i < size; i++) first[i] = 0;
      }
      first[0] += target;
      this.divide(k);
      for (let i = 0; i < size; i++) first[i] -= lambda[at + i];
      this.addPull(k, out);
    }
  }

  recentre(step: Pair, lengths: Record<Side, number>, low: number, high: number, out: Float64Array): void {
    const { size, lambda, first, second, leader } = this;
    const [ds, dz] = [step[leader], step[otherSide(leader)]];
    const [sLength, zLength] = [lengths[leader], lengths[otherSide(leader)]];
    for (let k = 0, at = 0; at < out.length; k++, at += size) {
      this.rotate(k, -1, ds, at, first);
      this.rotate(k, 1, dz, at, second);
      for (let i = 0; i < size; i++) {
        first[i] = lambda[at + i] + sLength * first[i];
        second[i] = lambda[at + i] + zLength * second[i];
      }
      this.multiply(1);
      const radius = radiusOf(first, 0, size);
      const outer = moveIntoRange(first[0] + radius, low, high);
      const inner = moveIntoRange(first[0] - radius, low, high);
      if (outer === 0 && inner === 0) continue;
      first[0] = (outer + inner) / 2;
      for (let i = 1; i < size; i++) first[i] *= radius && (outer - inner) / (2 * radius);
      this.divide(k);
      this.addPull(k, out);
    }
  }

  /** The rotation that takes the point to a multiple of (1, 0) makes the distance to the surface plain. */
  longestStep(side: Side, step: Float64Array, limit: number): number {
    const { size } = this;
    const point = this.pair[side];
    for (let at = 0; at < point.length; at += size) {
      const height = point[at] + limit * step[at];
      let squares = 0;
      for (let i = at + 1; i < at + size; i++) squares += (point[i] + limit * step[i]) ** 2;
      if (height > 0 && height * height > squares) continue;
      const norm = hyperbolicNorm(point, at, size);
      let rise = point[at] * step[at];
      for (let i = at + 1; i < at + size; i++) rise -= point[i] * step[i];
      rise /= norm;
      const share = (rise + step[at]) / (point[at] + norm);
      squares = 0;
      for (let i = at + 1; i < at + size; i++) squares += (step[i] - share * point[i]) ** 2;
      const speed = (Math.sqrt(squares) - rise) / norm;
      if (speed * limit > 1) limit = 1 / speed;
    }
    return limit;
  }

  /** Q = W⁻¹ */
  private writeFactor(k: number, factors: Float64Array): void {
    const { size, w } = this;
    const at = k * size;
    const corner = at * size;
    const inverse = 1 / this.etas[k];
    const bend = inverse / (1 + w[at]);
    factors[corner] = inverse * w[at];
    for (let j = 1; j < size; j++) {
      factors[corner + j] = factors[corner + j * size] = -inverse * w[at + j];
      for (let i = 1; i < size; i++) factors[corner + i + j * size] = bend * w[at + i] * w[at + j];
      factors[corner + j + j * size] += inverse;
    }
  }

  /** (W / η)² differs from I only along (1, ±w₁ / ‖w₁‖), where its eigenvalues are (w₀ + ‖w₁‖)^±2. */
  private writeVectors(at: number, radius: number, { u, v }: LowRankMetric): void {
    const { size, w } = this;
    u[at] = Math.sqrt(radius * (w[at] + radius));
    v[at] = Math.sqrt(radius / (w[at] + radius));
    for (let i = at + 1; i < at + size; i++) {
      u[i] = radius && (u[at] * w[i]) / radius;
      v[i] = radius && (-v[at] * w[i]) / radius;
    }
  }

  /** out = W^sign · (the entries from `from` on). It may work in place. */
  private rotate(k: number, sign: number, values: Float64Array, from: number, out: Float64Array): void {
    const { size, w } = this;
    const at = k * size;
    const factor = sign > 0 ? this.etas[k] : 1 / this.etas[k];
    let along = 0;
    for (let i = 1; i < size; i++) along += w[at + i] * values[from + i];
    const shift = sign * values[from] + along / (1 + w[at]);
    out[0] = factor * (w[at] * values[from] + sign * along);
    for (let i = 1; i < size; i++) out[i] = factor * (values[from + i] + shift * w[at + i]);
  }

  /** first = sign · first ∘ second */
  private multiply(sign: number): void {
    const { size, first, second } = this;
    let product = first[0] * second[0];
    for (let i = 1; i < size; i++) {
      product += first[i] * second[i];
      first[i] = sign * (first[0] * second[i] + second[0] * first[i]);
    }
    first[0] = sign * product;
  }

  /** Replaces `first` by the x with λ ∘ x = first. */
  private divide(k: number): void {
    const { size, lambda, first } = this;
    const at = k * size;
    let height = lambda[at] * first[0];
    for (let i = 1; i < size; i++) height -= lambda[at + i] * first[i];
    first[0] = height / this.determinants[k];
    for (let i = 1; i < size; i++) first[i] = (first[i] - first[0] * lambda[at + i]) / lambda[at];
  }

  /** `first` holds W · pull. */
  private addPull(k: number, out: Float64Array): void {
    const { size, first } = this;
    if (this.metric.kind === "low-rank") this.rotate(k, 1, first, 0, first);
    for (let i = 0; i < size; i++) out[k * size + i] += first[i];
  }
}

/** √(t² − ‖u‖²), or NaN outside the cone. */
function hyperbolicNorm(points: Float64Array, at: number, size: number): number {
  const radius = radiusOf(points, at, size);
  return points[at] > radius ? Math.sqrt((points[at] - radius) * (points[at] + radius)) : NaN;
}

/** Gondzio's wanted change of a product: up to the range, or down towards it. */
function moveIntoRange(product: number, low: number, high: number): number {
  if (product < low) return low - product;
  return product > high ? Math.max(high - product, -high) : 0;
}
