import type { Barrier, FactoredMetric, Pair, Side } from "./barrier";

/** Closer than this to the central path, the second secant equation is rounding noise. */
const CENTRED = 1e-7;
const BISECTIONS = 7;
const SHRINK = 0.7;

/**
 * A cone of three entries (p, q, w) under a concave surface of degree one, w ≤ φ(p, q), and if it is two-sided also
 * −w ≤ φ(p, q). Such a surface has the Hessian −κ · vv' with v = (1 / p, −1 / q). The barrier is
 *
 *     f = −Σ log(φ ∓ w) − a · log p − b · log q.
 *
 * These cones are not their own duals, so G is Dahl and Andersen's: the update of μ∇²f, by the rule of Broyden, Fletcher,
 * Goldfarb and Shanno, that maps the slack s to the multiplier z, and the point s̃ with −∇f(s̃) = z to z̃ = −∇f(s).
 */
export abstract class SurfaceBarrier implements Barrier {
  readonly degree: number;
  readonly metric: FactoredMetric;
  /** Of the surface at the last `evaluate`: φ, its slopes, κ and its slopes, and the weights a and b. */
  protected height = 0;
  protected slopeP = 0;
  protected slopeQ = 0;
  protected bend = 0;
  protected bendP = 0;
  protected bendQ = 0;
  protected weightP = 1;
  protected weightQ = 1;
  /** s̃, as (p, q, w). */
  protected readonly shadow = new Float64Array(3);
  /** For each cone, the columns of R and then of T, where RR' maps s to z and T = R⁻ᵀ. Their rows are (p, q, w). */
  private readonly frames: Float64Array;
  /** z̃, and the triangular L with ∇²f = LL': its full column, and then the factor of what is left on (p, q). */
  private readonly gradient = new Float64Array(3);
  private readonly triangle = new Float64Array(6);
  private readonly work = new Float64Array(3);

  /** `places` are those of p, q and w among a cone's entries. */
  constructor(
    private readonly pair: Pair,
    private readonly leader: Side,
    private readonly places: readonly [number, number, number],
    private readonly isTwoSided: boolean,
  ) {
    this.degree = pair.slack.length;
    this.metric = { kind: "factored", factors: new Float64Array(3 * this.degree) };
    this.frames = new Float64Array(6 * this.degree);
  }

  /** Sets the fields that describe cone k's surface above (p, q). */
  protected abstract evaluate(k: number, p: number, q: number): void;
  protected abstract isInside(k: number, side: Side, p: number, q: number, w: number): boolean;
  /** Sets `shadow` for this multiplier. False if it is not strictly inside the dual cone. */
  protected abstract findShadow(k: number, p: number, q: number, w: number): boolean;

  scale(): boolean {
    const { frames, places, metric } = this;
    const chosen = this.leader === "slack" ? 0 : 9;
    for (let k = 0; 3 * k < this.degree; k++) {
      if (!this.differentiate(k) || !this.findFrames(k)) return false;
      for (let j = 0; j < 9; j += 3)
        for (let i = 0; i < 3; i++) metric.factors[9 * k + j + places[i]] = frames[18 * k + chosen + j + i];
    }
    return true;
  }

  /** The multiplier's pull is −z + target · z̃ + ½∇³f[Δs, (∇²f)⁻¹Δz], and Q⁻¹ · pull is T' times that on either side. */
  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    const { frames, gradient, work, places } = this;
    const { multiplier } = this.pair;
    for (let k = 0, at = 0; at < out.length; k++, at += 3) {
      work[0] = work[1] = work[2] = 0;
      if (target > 0 || predicted) this.differentiate(k);
      if (predicted) this.findCurvature(at, predicted);
      for (let i = 0; i < 3; i++) work[i] += target * gradient[i] - multiplier[at + places[i]];
      for (let j = 0, column = 18 * k + 9; j < 3; j++, column += 3)
        out[at + j] = frames[column] * work[0] + frames[column + 1] * work[1] + frames[column + 2] * work[2];
    }
  }

  longestStep(side: Side, step: Float64Array, limit: number): number {
    const point = this.pair[side];
    for (let k = 0; 3 * k < this.degree; k++) {
      if (this.staysInside(k, side, point, step, limit)) continue;
      let outside = limit;
      while (limit > Number.MIN_VALUE && !this.staysInside(k, side, point, step, (limit *= SHRINK))) outside = limit;
      for (let i = 0; i < BISECTIONS; i++) {
        const middle = (limit + outside) / 2;
        if (this.staysInside(k, side, point, step, middle)) limit = middle;
        else outside = middle;
      }
    }
    return limit;
  }

  private staysInside(k: number, side: Side, point: Float64Array, step: Float64Array, length: number): boolean {
    const p = 3 * k + this.places[0];
    const q = 3 * k + this.places[1];
    const w = 3 * k + this.places[2];
    return this.isInside(
      k,
      side,
      point[p] + length * step[p],
      point[q] + length * step[q],
      point[w] + length * step[w],
    );
  }

  /** Sets `gradient` and `triangle`. Eliminating w by hand keeps the digits that a factorisation of ∇²f would lose. */
  private differentiate(k: number): boolean {
    const { gradient, triangle, places } = this;
    const { slack } = this.pair;
    const p = slack[3 * k + places[0]];
    const q = slack[3 * k + places[1]];
    const w = slack[3 * k + places[2]];
    if (!(p > 0 && q > 0)) return false;
    this.evaluate(k, p, q);
    const { slopeP, slopeQ } = this;
    const above = 1 / (this.height - w);
    const below = this.isTwoSided ? 1 / (this.height + w) : 0;
    gradient[0] = (above + below) * slopeP + this.weightP / p;
    gradient[1] = (above + below) * slopeQ + this.weightQ / q;
    gradient[2] = below - above;
    const pivot = Math.sqrt(above * above + below * below);
    const tilt = (below * below - above * above) / pivot;
    triangle[0] = tilt * slopeP;
    triangle[1] = tilt * slopeQ;
    triangle[2] = pivot;
    // What is left, in units of p and q: flat · gg' + curved · (1, −1)(1, −1)' + diag(a, b).
    const flat = ((2 * above * below) / pivot) ** 2;
    const curved = (above + below) * this.bend;
    const gp = slopeP * p;
    const gq = slopeQ * q;
    const first = flat * gp * gp + curved + this.weightP;
    const determinant =
      flat * curved * (gp + gq) ** 2 + this.weightQ * first + this.weightP * (flat * gq * gq + curved);
    const root = Math.sqrt(first);
    triangle[3] = root / p;
    triangle[4] = (flat * gp * gq - curved) / (root * q);
    triangle[5] = Math.sqrt(determinant / first) / q;
    return above > 0 && below >= 0 && pivot < Infinity;
  }

  /** work = L⁻¹ · work */
  private solveLower(): void {
    const { triangle, work } = this;
    work[2] /= triangle[2];
    work[0] = (work[0] - triangle[0] * work[2]) / triangle[3];
    work[1] = (work[1] - triangle[1] * work[2] - triangle[4] * work[0]) / triangle[5];
  }

  /** work = L⁻ᵀ · work */
  private solveUpper(): void {
    const { triangle, work } = this;
    work[1] /= triangle[5];
    work[0] = (work[0] - triangle[4] * work[1]) / triangle[3];
    work[2] = (work[2] - triangle[0] * work[0] - triangle[1] * work[1]) / triangle[2];
  }

  /** R = (z, z − μz̃, a) and T = (s, s − μs̃, b), each column scaled so that R'T = I, with a and b at right angles to the rest. */
  private findFrames(k: number): boolean {
    const { frames, places, shadow, gradient, work } = this;
    const { slack, multiplier } = this.pair;
    const r = 18 * k;
    const t = r + 9;
    for (let i = 0; i < 3; i++) {
      frames[r + i] = multiplier[3 * k + places[i]];
      frames[t + i] = slack[3 * k + places[i]];
    }
    const product = dot(frames, r, t);
    if (!this.findShadow(k, frames[r], frames[r + 1], frames[r + 2]) || !(product > 0)) return false;
    const mu = product / 3;
    for (let i = 0; i < 3; i++) {
      frames[r + 3 + i] = frames[r + i] - mu * gradient[i];
      frames[t + 3 + i] = frames[t + i] - mu * shadow[i];
    }
    // Each difference is at right angles to the other side's point, but for rounding.
    subtractMultiple(frames, dot(frames, r + 3, t) / product, r, r + 3);
    subtractMultiple(frames, dot(frames, t + 3, r) / product, t, t + 3);
    const offCentre = dot(frames, r + 3, t + 3);
    if (!(offCentre > CENTRED * product)) return this.useHessian(r, Math.sqrt(mu));
    cross(frames, t, t + 3, r + 6);
    cross(frames, r, r + 3, t + 6);
    for (let i = 0; i < 3; i++) work[i] = frames[r + 6 + i];
    this.solveLower();
    const third = Math.sqrt(mu / (work[0] ** 2 + work[1] ** 2 + work[2] ** 2));
    const [first, second] = [1 / Math.sqrt(product), 1 / Math.sqrt(offCentre)];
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
  private useHessian(r: number, root: number): boolean {
    const { frames, triangle, work } = this;
    frames.fill(0, r, r + 9);
    frames[r] = root * triangle[3];
    frames[r + 1] = root * triangle[4];
    frames[r + 4] = root * triangle[5];
    for (let j = 0; j < 3; j++) {
      frames[r + 6 + j] = root * triangle[j];
      for (let i = 0; i < 3; i++) work[i] = i === j ? 1 / root : 0;
      this.solveUpper();
      for (let i = 0; i < 3; i++) frames[r + 9 + 3 * j + i] = work[i];
    }
    return true;
  }

  /** work = ½∇³f[a, b], with a = Δs and b = (∇²f)⁻¹Δz. */
  private findCurvature(at: number, step: Pair): void {
    const { work, places, slopeP, slopeQ, bend } = this;
    const { slack } = this.pair;
    for (let i = 0; i < 3; i++) work[i] = step.multiplier[at + places[i]];
    this.solveLower();
    this.solveUpper();
    const p = slack[at + places[0]];
    const q = slack[at + places[1]];
    // The steps of p and q, as shares of them.
    const ap = step.slack[at + places[0]] / p;
    const aq = step.slack[at + places[1]] / q;
    const bp = work[0] / p;
    const bq = work[1] / q;
    const bw = work[2];
    const av = ap - aq;
    const bv = bp - bq;
    let alongSlope = 0;
    let alongV = 0;
    let alongW = 0;
    let inverses = 0;
    for (let sign = this.isTwoSided ? -1 : 1; sign <= 1; sign += 2) {
      const inverse = 1 / (this.height - sign * slack[at + places[2]]);
      const a = inverse * (slopeP * p * ap + slopeQ * q * aq - sign * step.slack[at + places[2]]);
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

function dot(values: Float64Array, a: number, b: number): number {
  return values[a] * values[b] + values[a + 1] * values[b + 1] + values[a + 2] * values[b + 2];
}

function subtractMultiple(values: Float64Array, factor: number, a: number, out: number): void {
  for (let i = 0; i < 3; i++) values[out + i] -= factor * values[a + i];
}

function cross(values: Float64Array, a: number, b: number, out: number): void {
  values[out] = values[a + 1] * values[b + 2] - values[a + 2] * values[b + 1];
  values[out + 1] = values[a + 2] * values[b] - values[a] * values[b + 2];
  values[out + 2] = values[a] * values[b + 1] - values[a + 1] * values[b];
}
