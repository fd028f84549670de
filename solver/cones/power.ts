import type { Pair, Side } from "./barrier";
import { SurfaceBarrier } from "./surface-barrier";
import { ThreeEntries } from "./three-entries";

/** Of the logarithm of r / (|z| − r). */
const LARGEST_ODDS = 300;

/**
 * (x, y, z) with |z| ≤ x^α · y^(1 − α). If the nearest point has the height r, its first entry solves
 * p · (p − x) = α · r · (|z| − r), and its second the same with y and 1 − α. That it lies on the surface is then an
 * equation for r (Hien). The unknown is the logarithm of r / (|z| − r), which keeps the digits of both.
 */
export class Power extends ThreeEntries {
  constructor(private readonly exponent: number) {
    super();
  }

  protected shortfall(x: number, y: number, z: number): number {
    return x >= 0 && y >= 0 ? Math.abs(z) - this.mean(x, y) : Infinity;
  }

  protected projectPoint(): void {
    const { x, y, z, exponent } = this;
    if (Math.abs(z) < Number.EPSILON ** 2) return this.moveTo(Math.max(x, 0), Math.max(y, 0), 0);
    if (this.shortfall(-x / exponent, -y / (1 - exponent), z) <= 0) return this.moveTo(0, 0, 0);
    const odds = Math.exp(this.findRoot(-LARGEST_ODDS, LARGEST_ODDS, 0));
    const removed = Math.abs(z) / (1 + odds);
    const height = odds * removed;
    const first = positiveRoot(x, exponent * height * removed);
    const second = positiveRoot(y, (1 - exponent) * height * removed);
    this.moveTo(first, second, Math.sign(z) * Math.min(height, this.mean(first, second)));
  }

  protected equation(logOdds: number): number {
    const { x, y, exponent } = this;
    const odds = Math.exp(logOdds);
    const removed = Math.abs(this.z) / (1 + odds);
    const height = odds * removed;
    const product = height * removed;
    const first = positiveRoot(x, exponent * product);
    const second = positiveRoot(y, (1 - exponent) * product);
    const response = exponent ** 2 / (first * (2 * first - x)) + (1 - exponent) ** 2 / (second * (2 * second - y));
    this.slope = (1 - (1 - odds) * product * response) / (1 + odds);
    return exponent * Math.log(height / first) + (1 - exponent) * Math.log(height / second);
  }

  private mean(x: number, y: number): number {
    return x ** this.exponent * y ** (1 - this.exponent);
  }
}

/** The p ≥ 0 with p · (p − entry) = product, without cancellation. */
function positiveRoot(entry: number, product: number): number {
  const root = Math.sqrt(entry * entry + 4 * product);
  return entry >= 0 ? (entry + root) / 2 : (2 * product) / (root - entry);
}

/** The point e with −∇f(e) = e, which is inside both the cone and its dual. */
export function powerCentre(exponent: number): number[] {
  return [Math.sqrt(1 + exponent), Math.sqrt(2 - exponent), 0];
}

/** Beyond this margin a multiplier's last entry is as good as zero. */
const LARGEST_MARGIN = 80;
const MOST_STEPS = 30;

/** Chares's barrier, in which log x and log y have the weights 1 − α and α. */
export class PowerBarrier extends SurfaceBarrier {
  constructor(
    private readonly exponents: Float64Array,
    pair: Pair,
    leader: Side,
  ) {
    super(pair, leader, [0, 1, 2], true);
  }

  protected evaluate(k: number, p: number, q: number): void {
    const alpha = this.exponents[k];
    const beta = 1 - alpha;
    this.height = q * Math.exp(alpha * Math.log(p / q));
    this.slopeP = (alpha * this.height) / p;
    this.slopeQ = (beta * this.height) / q;
    this.bend = alpha * beta * this.height;
    this.bendP = alpha * beta * this.slopeP;
    this.bendQ = alpha * beta * this.slopeQ;
    this.weightP = beta;
    this.weightQ = alpha;
  }

  protected isInside(k: number, side: Side, p: number, q: number, w: number): boolean {
    const alpha = this.exponents[k];
    return (side === "slack" ? marginOf(alpha, p, q, w) : marginOf(alpha, p / alpha, q / (1 - alpha), w)) > 0;
  }

  /** With τ = −1 / (w · w̃), the equations come down to one, which is nearly linear in log τ. */
  protected findShadow(k: number, p: number, q: number, w: number): boolean {
    const alpha = this.exponents[k];
    const beta = 1 - alpha;
    const margin = 2 * marginOf(alpha, p / alpha, q / beta, w);
    if (!(margin > 0)) return false;
    let tau = margin < LARGEST_MARGIN ? Math.expm1(margin) / 4 : Infinity;
    for (let i = 0, step = 1; i < MOST_STEPS && tau < Infinity && Math.abs(step) > 1e-7; i++) {
      const a = (tau * (1 + alpha)) / alpha;
      const b = (tau * (1 + beta)) / beta;
      const value = 2 * alpha * Math.log1p(a) + 2 * beta * Math.log1p(b) - Math.log1p(2 * tau);
      step = (margin - value) / (2 * ((alpha * a) / (1 + a) + (beta * b) / (1 + b) - tau / (1 + 2 * tau)));
      tau *= Math.exp(step);
    }
    const { shadow } = this;
    shadow[0] = (alpha / tau + 1 + alpha) / p;
    shadow[1] = (beta / tau + 1 + beta) / q;
    shadow[2] = tau < Infinity ? -1 / (tau * w) : 0;
    return true;
  }
}

/** log(p^α · q^(1 − α) / |w|) */
function marginOf(alpha: number, p: number, q: number, w: number): number {
  return p > 0 && q > 0 ? alpha * Math.log(p / q) + Math.log(q / Math.abs(w)) : NaN;
}
