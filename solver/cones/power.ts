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
