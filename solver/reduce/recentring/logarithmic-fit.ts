/** Each is a least-squares fit, with less weight on the equations that the one before missed by most. */
const FITS = 4;
/** A miss beyond this many binary digits counts by its size, not by its square, so that outliers decide nothing. */
const ORDINARY_MISS = 2;
/** A fit ends when no unknown would move by this many binary digits. */
const LEAST_MOVE = 0.01;

/** For a side that an equation does not have. */
export const NONE = -1;

/**
 * Equations v[plus] − factor · v[minus] ≈ target, where v[k] is the mean of the unknowns `left[k]` and `right[k]`,
 * fitted under Huber's loss by conjugate gradients.
 */
export class LogarithmicFit {
  private readonly plus: number[] = [];
  private readonly minus: number[] = [];
  private readonly factors: number[] = [];
  private readonly targets: number[] = [];
  private readonly weights: number[] = [];

  constructor(
    private readonly left: Int32Array,
    private readonly right: Int32Array,
    private readonly unknowns: number,
  ) {}

  /** Asks for unit[plus] ≈ size · unit[minus]^factor. A size that is zero or infinite says nothing. */
  add(plus: number, minus: number, size: number, weight: number, factor = 1): void {
    const target = Math.log2(Math.abs(size));
    if (!Number.isFinite(target)) return;
    this.plus.push(plus);
    this.minus.push(minus === NONE ? plus : minus);
    this.factors.push(minus === NONE ? 0 : factor);
    this.targets.push(target);
    this.weights.push(weight);
  }

  /** `work` bounds how many equations are visited in all, but for a few passes that any fit needs. */
  solve(work: number): Float64Array {
    const { targets } = this;
    const steps = Math.max(3, Math.min(100, work / FITS / targets.length));
    const solution = new Float64Array(this.unknowns);
    const [misses, weights] = [Float64Array.from(targets), Float64Array.from(this.weights)];
    for (let fit = 0; fit < FITS && this.improve(solution, misses, weights, steps); fit++) {
      for (let e = 0; e < misses.length; e++)
        weights[e] = this.weights[e] / Math.max(1, Math.abs(misses[e]) / ORDINARY_MISS);
    }
    return solution;
  }

  /** Keeps `misses` up to date, and says whether anything moved. */
  private improve(solution: Float64Array, misses: Float64Array, weights: Float64Array, steps: number): boolean {
    const [diagonal, slope, direction] = [0, 1, 2].map(() => new Float64Array(this.unknowns));
    const image = new Float64Array(misses.length).fill(1);
    this.spread(weights, image, diagonal, 1);
    for (let step = 0, last = Infinity; step < steps; step++) {
      this.spread(weights, misses, slope.fill(0), -1);
      let [descent, largest] = [0, 0];
      for (let m = 0; m < slope.length; m++) {
        const move = slope[m] && slope[m] / diagonal[m];
        descent += slope[m] * move;
        largest = Math.max(largest, Math.abs(move));
        slope[m] = move;
      }
      if (largest < LEAST_MOVE) return step > 0;
      for (let m = 0; m < slope.length; m++) direction[m] = slope[m] + (descent / last) * direction[m];
      const length = descent / this.gather(weights, direction, image);
      for (let m = 0; m < slope.length; m++) solution[m] += length * direction[m];
      for (let e = 0; e < misses.length; e++) misses[e] -= length * image[e];
      last = descent;
    }
    return true;
  }

  /** Sets `out` to the equations' left sides, and returns their weighted squares. */
  private gather(weights: Float64Array, values: Float64Array, out: Float64Array): number {
    const { left, right, plus, minus, factors } = this;
    let squares = 0;
    for (let e = 0; e < out.length; e++) {
      const p = plus[e];
      const q = minus[e];
      out[e] = (values[left[p]] + values[right[p]] - factors[e] * (values[left[q]] + values[right[q]])) / 2;
      squares += weights[e] * out[e] * out[e];
    }
    return squares;
  }

  /** The transpose of `gather`, or with a `sign` of 1 that of its magnitudes. */
  private spread(weights: Float64Array, values: Float64Array, out: Float64Array, sign: number): void {
    const { left, right, plus, minus, factors } = this;
    for (let e = 0; e < values.length; e++) {
      const half = (weights[e] * values[e]) / 2;
      out[left[plus[e]]] += half;
      out[right[plus[e]]] += half;
      out[left[minus[e]]] += sign * factors[e] * half;
      out[right[minus[e]]] += sign * factors[e] * half;
    }
  }
}
