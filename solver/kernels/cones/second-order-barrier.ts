import { Numbers } from "../support/views";

/**
 * Nesterov and Todd's scaling: the symmetric W with W · follower = W⁻¹ · leader = λ, so that G = W⁻². It is η times
 * the hyperbolic rotation that takes (1, 0) to w. Products are Jordan's: (t, u) ∘ (t', u') = (tt' + u'u, tu' + t'u).
 * solver/cones/second-order.ts lays out this record.
 */
@unmanaged
export class SecondOrderBarrier {
  count: i32;
  size: i32;
  isLowRank: i32;
  leader: Numbers;
  follower: Numbers;
  etas: Numbers;
  /** λ₀² − ‖λ₁‖², which λ itself would give only with cancellation. */
  determinants: Numbers;
  w: Numbers;
  lambda: Numbers;
  /** For one cone at a time. */
  first: Numbers;
  second: Numbers;

  /** Finds cone k's w, η and λ. False if the pair is not strictly inside. */
  scale(k: i32): bool {
    const size = this.size;
    const at = k * size;
    const s = this.leader;
    const z = this.follower;
    const w = this.w;
    const lambda = this.lambda;
    const sNorm = hyperbolicNorm(s, at, size);
    const zNorm = hyperbolicNorm(z, at, size);
    if (!(sNorm > 0 && zNorm > 0)) return false;
    let product = 0.0;
    for (let i = at; i < at + size; i++) product += s[i] * z[i];
    const gamma = sqrt((1 + max(1, product / (sNorm * zNorm))) / 2);
    const sHeight = s[at] / sNorm;
    const zHeight = z[at] / zNorm;
    const length = sqrt(sNorm * zNorm);
    const share = length / (sHeight + zHeight + 2 * gamma);
    let squares = 0.0;
    for (let i = at + 1; i < at + size; i++) {
      const sUnit = s[i] / sNorm;
      const zUnit = z[i] / zNorm;
      w[i] = (sUnit - zUnit) / (2 * gamma);
      squares += w[i] * w[i];
      lambda[i] = share * ((gamma + zHeight) * sUnit + (gamma + sHeight) * zUnit);
    }
    w[at] = sqrt(1 + squares);
    lambda[at] = gamma * length;
    this.etas[k] = sqrt(sNorm / zNorm);
    this.determinants[k] = sNorm * zNorm;
    return true;
  }

  /** Q = W⁻¹ */
  writeFactor(k: i32, factors: Numbers): void {
    const size = this.size;
    const w = this.w;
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
  writeVectors(at: i32, radius: f64, u: Numbers, v: Numbers): void {
    const size = this.size;
    const w = this.w;
    u[at] = sqrt(radius * (w[at] + radius));
    v[at] = sqrt(radius / (w[at] + radius));
    for (let i = at + 1; i < at + size; i++) {
      u[i] = radius > 0 ? (u[at] * w[i]) / radius : 0;
      v[i] = radius > 0 ? (-v[at] * w[i]) / radius : 0;
    }
  }

  /** out = W^sign · (the entries from `from` on). It may work in place. */
  rotate(k: i32, sign: f64, values: Numbers, from: i32, out: Numbers): void {
    const size = this.size;
    const w = this.w;
    const at = k * size;
    const factor = sign > 0 ? this.etas[k] : 1 / this.etas[k];
    let along = 0.0;
    for (let i = 1; i < size; i++) along += w[at + i] * values[from + i];
    const shift = sign * values[from] + along / (1 + w[at]);
    out[0] = factor * (w[at] * values[from] + sign * along);
    for (let i = 1; i < size; i++) out[i] = factor * (values[from + i] + shift * w[at + i]);
  }

  /** first = sign · first ∘ second */
  multiply(sign: f64): void {
    const size = this.size;
    const first = this.first;
    const second = this.second;
    let product = first[0] * second[0];
    for (let i = 1; i < size; i++) {
      product += first[i] * second[i];
      first[i] = sign * (first[0] * second[i] + second[0] * first[i]);
    }
    first[0] = sign * product;
  }

  /** Replaces `first` by the x with λ ∘ x = first. */
  divide(k: i32): void {
    const size = this.size;
    const lambda = this.lambda;
    const first = this.first;
    const at = k * size;
    let height = lambda[at] * first[0];
    for (let i = 1; i < size; i++) height -= lambda[at + i] * first[i];
    first[0] = height / this.determinants[k];
    for (let i = 1; i < size; i++) first[i] = (first[i] - first[0] * lambda[at + i]) / lambda[at];
  }

  /** `first` holds W · pull. */
  addPull(k: i32, out: Numbers): void {
    const size = this.size;
    const first = this.first;
    if (this.isLowRank) this.rotate(k, 1, first, 0, first);
    for (let i = 0; i < size; i++) out[k * size + i] += first[i];
  }
}

/** √(t² − ‖u‖²), or NaN outside the cone. */
export function hyperbolicNorm(points: Numbers, at: i32, size: i32): f64 {
  const radius = radiusOf(points, at, size);
  return points[at] > radius ? sqrt((points[at] - radius) * (points[at] + radius)) : NaN;
}

/** ‖u‖ */
export function radiusOf(points: Numbers, at: i32, size: i32): f64 {
  let squares = 0.0;
  for (let i = at + 1; i < at + size; i++) squares += points[i] * points[i];
  return sqrt(squares);
}
