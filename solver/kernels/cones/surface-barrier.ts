import { Indices, Numbers } from "../support/views";
import { square } from "../support/scalars";
import { findShadow } from "./surfaces";

/** Closer than this to the central path, the second secant equation is rounding noise. */
const CENTRED = 1e-7;

/**
 * A cone of three entries (p, q, w) under a concave surface of degree one, w ≤ φ(p, q), and if it is two-sided also
 * −w ≤ φ(p, q). Such a surface has the Hessian −κ · vv' with v = (1 / p, −1 / q). The barrier is
 *
 *     f = −Σ log(φ ∓ w) − a · log p − b · log q.
 *
 * These cones are not their own duals, so G is Dahl and Andersen's: the update of μ∇²f, by the rule of Broyden, Fletcher,
 * Goldfarb and Shanno, that maps the slack s to the multiplier z, and the point s̃ with −∇f(s̃) = z to z̃ = −∇f(s).
 * solver/cones/surface-barrier.ts lays out this record up to `work`.
 */
@unmanaged
export class SurfaceBarrier {
  count: i32;
  /** Those of p, q and w among a cone's entries. */
  places: Indices;
  exponents: Numbers;
  slack: Numbers;
  multiplier: Numbers;
  /** For each cone, the columns of R and then of T, where RR' maps s to z and T = R⁻ᵀ. Their rows are (p, q, w). */
  frames: Numbers;
  /** s̃ and z̃, and the triangular L with ∇²f = LL': its full column, and then the factor of what is left on (p, q). */
  shadow: Numbers;
  gradient: Numbers;
  triangle: Numbers;
  work: Numbers;
  /** Of the surface at the last `evaluate`: φ, its slopes, κ and its slopes, and the weights a and b. */
  height: f64;
  slopeP: f64;
  slopeQ: f64;
  bend: f64;
  bendP: f64;
  bendQ: f64;
  weightP: f64;
  weightQ: f64;

  /** Writes cone k's R, or else its T, with the rows in the cone's own order. False if the pair is not strictly inside. */
  scale(k: i32, slackLeads: bool, out: Numbers): bool {
    if (!this.differentiate(k) || !this.findFrames(k)) return false;
    const chosen = this.frames.from(18 * k + (slackLeads ? 0 : 9));
    for (let j = 0; j < 9; j += 3) for (let i = 0; i < 3; i++) out[j + this.places[i]] = chosen[j + i];
    return true;
  }

  /** The multiplier's pull is −z + target · z̃ + ½∇³f[Δs, (∇²f)⁻¹Δz], and Q⁻¹ · pull is T' times that on either side. */
  aim(k: i32, target: f64, isPredicted: bool, slackStep: Numbers, multiplierStep: Numbers, out: Numbers): void {
    const work = this.work;
    for (let i = 0; i < 3; i++) work[i] = 0;
    if (target > 0 || isPredicted) this.differentiate(k);
    if (isPredicted) this.findCurvature(k, slackStep, multiplierStep);
    for (let i = 0; i < 3; i++) work[i] += target * this.gradient[i] - this.multiplier[3 * k + this.places[i]];
    for (let j = 0; j < 3; j++) {
      const column = this.frames.from(18 * k + 9 + 3 * j);
      out[j] = column[0] * work[0] + column[1] * work[1] + column[2] * work[2];
    }
  }

  private evaluate(alpha: f64, p: f64, q: f64): void {
    const logarithm = Math.log(q / p);
    if (alpha == 0) {
      this.height = p * logarithm;
      this.slopeP = logarithm - 1;
      this.slopeQ = p / q;
      this.bend = p;
      this.bendP = 1;
      this.bendQ = 0;
      this.weightP = 1;
      this.weightQ = 1;
      return;
    }
    const beta = 1 - alpha;
    this.height = q * Math.exp(-alpha * logarithm);
    this.slopeP = (alpha * this.height) / p;
    this.slopeQ = (beta * this.height) / q;
    this.bend = alpha * beta * this.height;
    this.bendP = alpha * beta * this.slopeP;
    this.bendQ = alpha * beta * this.slopeQ;
    this.weightP = beta;
    this.weightQ = alpha;
  }

  /** Sets `gradient` and `triangle`. Eliminating w by hand keeps the digits that a factorisation of ∇²f would lose. */
  private differentiate(k: i32): bool {
    const gradient = this.gradient;
    const triangle = this.triangle;
    const places = this.places;
    const slack = this.slack;
    const p = slack[3 * k + places[0]];
    const q = slack[3 * k + places[1]];
    const w = slack[3 * k + places[2]];
    if (!(p > 0 && q > 0)) return false;
    this.evaluate(this.exponents[k], p, q);
    const slopeP = this.slopeP;
    const slopeQ = this.slopeQ;
    const above = 1 / (this.height - w);
    const below = this.exponents[k] > 0 ? 1 / (this.height + w) : 0.0;
    gradient[0] = (above + below) * slopeP + this.weightP / p;
    gradient[1] = (above + below) * slopeQ + this.weightQ / q;
    gradient[2] = below - above;
    const pivot = sqrt(above * above + below * below);
    const tilt = (below * below - above * above) / pivot;
    triangle[0] = tilt * slopeP;
    triangle[1] = tilt * slopeQ;
    triangle[2] = pivot;
    // What is left, in units of p and q: flat · gg' + curved · (1, −1)(1, −1)' + diag(a, b).
    const flat = square((2 * above * below) / pivot);
    const curved = (above + below) * this.bend;
    const gp = slopeP * p;
    const gq = slopeQ * q;
    const first = flat * gp * gp + curved + this.weightP;
    const determinant =
      flat * curved * square(gp + gq) + this.weightQ * first + this.weightP * (flat * gq * gq + curved);
    const root = sqrt(first);
    triangle[3] = root / p;
    triangle[4] = (flat * gp * gq - curved) / (root * q);
    triangle[5] = sqrt(determinant / first) / q;
    return above > 0 && below >= 0 && pivot < Infinity;
  }

  /** work = L⁻¹ · work */
  private solveLower(): void {
    const triangle = this.triangle;
    const work = this.work;
    work[2] /= triangle[2];
    work[0] = (work[0] - triangle[0] * work[2]) / triangle[3];
    work[1] = (work[1] - triangle[1] * work[2] - triangle[4] * work[0]) / triangle[5];
  }

  /** work = L⁻ᵀ · work */
  private solveUpper(): void {
    const triangle = this.triangle;
    const work = this.work;
    work[1] /= triangle[5];
    work[0] = (work[0] - triangle[4] * work[1]) / triangle[3];
    work[2] = (work[2] - triangle[0] * work[0] - triangle[1] * work[1]) / triangle[2];
  }

  /** R = (z, z − μz̃, a) and T = (s, s − μs̃, b), each column scaled so that R'T = I, with a and b at right angles to the rest. */
  private findFrames(k: i32): bool {
    const frames = this.frames;
    const places = this.places;
    const shadow = this.shadow;
    const gradient = this.gradient;
    const work = this.work;
    const slack = this.slack;
    const multiplier = this.multiplier;
    const r = 18 * k;
    const t = r + 9;
    for (let i = 0; i < 3; i++) {
      frames[r + i] = multiplier[3 * k + places[i]];
      frames[t + i] = slack[3 * k + places[i]];
    }
    const product = dot(frames, r, t);
    if (!findShadow(this.exponents[k], frames[r], frames[r + 1], frames[r + 2], shadow) || !(product > 0)) return false;
    const mu = product / 3;
    for (let i = 0; i < 3; i++) {
      frames[r + 3 + i] = frames[r + i] - mu * gradient[i];
      frames[t + 3 + i] = frames[t + i] - mu * shadow[i];
    }
    // Each difference is at right angles to the other side's point, but for rounding.
    subtractMultiple(frames, dot(frames, r + 3, t) / product, r, r + 3);
    subtractMultiple(frames, dot(frames, t + 3, r) / product, t, t + 3);
    const offCentre = dot(frames, r + 3, t + 3);
    if (!(offCentre > CENTRED * product)) return this.useHessian(r, sqrt(mu));
    cross(frames, t, t + 3, r + 6);
    cross(frames, r, r + 3, t + 6);
    for (let i = 0; i < 3; i++) work[i] = frames[r + 6 + i];
    this.solveLower();
    const third = sqrt(mu / dot(work, 0, 0));
    const first = 1 / sqrt(product);
    const second = 1 / sqrt(offCentre);
    for (let i = 0; i < 3; i++) {
      frames[r + i] *= first;
      frames[t + i] *= first;
      frames[r + 3 + i] *= second;
      frames[t + 3 + i] *= second;
      frames[r + 6 + i] *= third;
      frames[t + 6 + i] /= third * product * offCentre;
    }
    return third > 0;
  }

  /** R = √μ · L */
  private useHessian(r: i32, root: f64): bool {
    const frames = this.frames;
    const triangle = this.triangle;
    const work = this.work;
    for (let i = 0; i < 9; i++) frames[r + i] = 0;
    frames[r] = root * triangle[3];
    frames[r + 1] = root * triangle[4];
    frames[r + 4] = root * triangle[5];
    for (let j = 0; j < 3; j++) {
      frames[r + 6 + j] = root * triangle[j];
      for (let i = 0; i < 3; i++) work[i] = i == j ? 1 / root : 0;
      this.solveUpper();
      for (let i = 0; i < 3; i++) frames[r + 9 + 3 * j + i] = work[i];
    }
    return true;
  }

  /** work = ½∇³f[a, b], with a = Δs and b = (∇²f)⁻¹Δz. */
  private findCurvature(k: i32, slackStep: Numbers, multiplierStep: Numbers): void {
    const at = 3 * k;
    const work = this.work;
    const places = this.places;
    const slopeP = this.slopeP;
    const slopeQ = this.slopeQ;
    const bend = this.bend;
    const slack = this.slack;
    for (let i = 0; i < 3; i++) work[i] = multiplierStep[at + places[i]];
    this.solveLower();
    this.solveUpper();
    const p = slack[at + places[0]];
    const q = slack[at + places[1]];
    // The steps of p and q, as shares of them.
    const ap = slackStep[at + places[0]] / p;
    const aq = slackStep[at + places[1]] / q;
    const bp = work[0] / p;
    const bq = work[1] / q;
    const bw = work[2];
    const av = ap - aq;
    const bv = bp - bq;
    let alongSlope = 0.0;
    let alongV = 0.0;
    let alongW = 0.0;
    let inverses = 0.0;
    for (let sign = this.exponents[k] > 0 ? -1.0 : 1.0; sign <= 1; sign += 2) {
      const inverse = 1 / (this.height - sign * slack[at + places[2]]);
      const a = inverse * (slopeP * p * ap + slopeQ * q * aq - sign * slackStep[at + places[2]]);
      const b = inverse * (slopeP * p * bp + slopeQ * q * bq - sign * bw);
      const weight = -inverse * (2 * a * b + inverse * bend * av * bv);
      alongSlope += weight;
      alongW -= sign * weight;
      alongV -= inverse * bend * (av * b + bv * a);
      inverses += inverse;
    }
    alongV += inverses * ((this.bendP * p * ap + this.bendQ * q * aq) * bv + bend * (aq * bq - ap * bp));
    const turn = inverses * bend * bv;
    work[0] = (alongSlope * slopeP + (alongV - turn * ap - 2 * this.weightP * ap * bp) / p) / 2;
    work[1] = (alongSlope * slopeQ + (turn * aq - alongV - 2 * this.weightQ * aq * bq) / q) / 2;
    work[2] = alongW / 2;
  }
}

function dot(values: Numbers, a: i32, b: i32): f64 {
  return values[a] * values[b] + values[a + 1] * values[b + 1] + values[a + 2] * values[b + 2];
}

function subtractMultiple(values: Numbers, factor: f64, a: i32, out: i32): void {
  for (let i = 0; i < 3; i++) values[out + i] -= factor * values[a + i];
}

function cross(values: Numbers, a: i32, b: i32, out: i32): void {
  values[out] = values[a + 1] * values[b + 2] - values[a + 2] * values[b + 1];
  values[out + 1] = values[a + 2] * values[b] - values[a] * values[b + 2];
  values[out + 2] = values[a] * values[b + 1] - values[a + 1] * values[b];
}
