import { Cholesky } from "../../../linalg/cholesky";
import type { Arena } from "../../../linalg/heap";
import { addProducts, fill, scaleInto } from "../../../linalg/vector";
import type { CompositeFunction } from "../accelerated-descent";
import type { BlockHessian } from "../block-gram";

const MOST_JUMPS = 6;
/** A relative nudge that tells whether the prox holds an entry at a kink or a bound. */
const NUDGE = 1e-10;
/** Keeps the factor finite when the free columns are dependent. */
const SHIFT = 1e-12;
/** Jumps are kept if they cut the squared step by this much, and end when it is this small. */
const WORTHWHILE = 1e-6;
const SETTLED = 1e-20;

/**
 * Newton's method for a small quadratic plus a piecewise linear h. Once it is known which entries sit at a kink or a
 * bound, one solve on the others gives the minimiser, and between sweeps that set seldom changes.
 */
export class ActiveSetJump {
  static readonly LARGEST_SIZE = 200;
  private readonly matrix: Float64Array;
  private readonly cholesky: Cholesky;
  private readonly isFree: Uint8Array;
  private readonly trial: Float64Array;
  private readonly slope: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private isFactored = false;

  constructor(
    private readonly f: CompositeFunction,
    arena: Arena,
  ) {
    const size = f.steps.length;
    this.matrix = arena.vector(size * size);
    this.cholesky = new Cholesky(size, arena);
    this.isFree = new Uint8Array(size);
    [this.trial, this.slope, this.input, this.output] = [0, 1, 2, 3].map(() => arena.vector(size));
  }

  setHessian({ penalty, objective }: BlockHessian, rho: number): void {
    const { matrix, input: axis } = this;
    fill(0, matrix);
    fill(0, axis);
    for (let j = 0; j < axis.length; j++) {
      const column = matrix.subarray(j * axis.length, (j + 1) * axis.length);
      axis[j] = 1;
      penalty.addTo(rho, axis, column);
      objective.addTo(1, axis, column);
      axis[j] = 0;
    }
    this.isFactored = false;
  }

  /** Moves the point, and says so, only if that brings it much closer to the minimiser. */
  improve(point: Float64Array): boolean {
    scaleInto(1, point, this.trial);
    const first = this.stepFromTrial();
    let step = first;
    for (let jumps = 0; jumps < MOST_JUMPS && step > SETTLED * first; jumps++) {
      const isSameSet = this.findFreeEntries();
      if (jumps > 1 && isSameSet) break;
      if (!this.isFactored && !this.factor()) return false;
      this.jump();
      step = this.stepFromTrial();
    }
    if (!(step < WORTHWHILE * first)) return false;
    scaleInto(1, this.output, point);
    return true;
  }

  /** One proximal-gradient step, from `trial` through `input` to `output`, and its squared length. */
  private stepFromTrial(): number {
    const { f, trial, slope, input, output } = this;
    f.gradient(trial, slope);
    scaleInto(1, trial, input);
    addProducts(-1, f.steps, slope, input);
    f.prox(input, output);
    let total = 0;
    for (let j = 0; j < trial.length; j++) total += (trial[j] - output[j]) ** 2 / f.steps[j];
    return total;
  }

  private findFreeEntries(): boolean {
    const { f, trial: nudged, slope: answer, input, output, isFree } = this;
    for (let j = 0; j < input.length; j++) nudged[j] = input[j] + NUDGE * (Math.abs(input[j]) + Math.abs(output[j]));
    f.prox(nudged, answer);
    let isSame = true;
    for (let j = 0; j < input.length; j++) {
      const free = answer[j] === output[j] ? 0 : 1;
      isSame &&= free === isFree[j];
      isFree[j] = free;
    }
    this.isFactored &&= isSame;
    return isSame;
  }

  /** The Hessian on the free entries, and the identity on the others. */
  private factor(): boolean {
    const { matrix, isFree, cholesky } = this;
    const { values, rows } = cholesky.matrix;
    for (let j = 0; j < rows; j++) {
      for (let i = j + 1; i < rows; i++) values[i + j * rows] = isFree[i] & isFree[j] ? matrix[i + j * rows] : 0;
      values[j + j * rows] = isFree[j] ? (1 + SHIFT) * matrix[j + j * rows] : 1;
    }
    return (this.isFactored = cholesky.factor());
  }

  /** On a free entry, the slope of h is (input − output) / step. */
  private jump(): void {
    const { f, trial, slope, input, output, isFree } = this;
    f.gradient(output, slope);
    for (let j = 0; j < slope.length; j++) slope[j] = isFree[j] ? slope[j] + (input[j] - output[j]) / f.steps[j] : 0;
    this.cholesky.solve(slope);
    for (let j = 0; j < slope.length; j++) trial[j] = output[j] - slope[j];
  }
}
