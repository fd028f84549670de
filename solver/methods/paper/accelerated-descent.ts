import type { Arena } from "../../linalg/heap";
import { addProducts, axpy, combine, divideEntries, dot, scaleInto } from "../../linalg/vector";

/** A step this small beside the numbers that make it up is rounding. */
const ROUNDING = 4 * Number.EPSILON;
/**
 * Rounding inside a gradient, or a prox with a tolerance of its own, may keep the step above that. A step that has not
 * halved for `patience` steps will do if it is below `noise`.
 */
const STALLS = [
  { patience: 50, noise: 1e-14 },
  { patience: 2000, noise: 1e-10 },
];
const STEPS_BETWEEN_POLLS = 8;
const FIRST_SHORT_CUT = 16;
const MAXIMUM_STEPS = 20_000;
/** After a minimisation that did not end, the next may well not either, and is given less. */
const STEPS_AFTER_FAILURE = 2_500;

/** φ + h, for a smooth φ whose Hessian is below diag(1 / steps). */
export interface CompositeFunction {
  readonly steps: Float64Array;
  gradient(point: Float64Array, out: Float64Array): void;
  /** The prox of h with those steps. */
  prox(point: Float64Array, out: Float64Array): void;
  /** A costly short cut, tried at the start and ever more rarely. It says whether it moved the point. */
  improve?(point: Float64Array): boolean;
}

/**
 * Minimises to full accuracy by Nesterov's accelerated proximal gradient, restarted whenever the momentum points
 * uphill (O'Donoghue and Candès). It compares no function values, so it goes on until the step is rounding.
 */
export class AcceleratedDescent {
  /** Whether the last minimisation reached full accuracy, rather than its limit of steps. */
  converged = true;
  private readonly ahead: Float64Array;
  private readonly slope: Float64Array;
  private readonly next: Float64Array;
  private readonly scratch: Float64Array;
  private size = 0;
  private limit = MAXIMUM_STEPS;
  private count = 0;
  private nextShortCut = 0;
  private momentum = 1;
  private least = Infinity;
  private leastAt = 0;

  /** `point` holds the start, and then the answer. */
  constructor(
    private readonly f: CompositeFunction,
    private readonly point: Float64Array,
    arena: Arena,
  ) {
    [this.ahead, this.slope, this.next, this.scratch] = [0, 1, 2, 3].map(() => arena.vector(point.length));
  }

  /** `size` is the squared length, in the steps' norm, of whatever cancels inside the gradient. */
  restart(size: number): void {
    this.size = size;
    this.limit = this.converged ? MAXIMUM_STEPS : STEPS_AFTER_FAILURE;
    this.f.improve?.(this.point);
    this.nextShortCut = FIRST_SHORT_CUT;
    scaleInto(1, this.point, this.ahead);
    this.momentum = 1;
    this.least = Infinity;
    this.count = this.leastAt = 0;
  }

  /** Steps until it is over. `poll` may throw. */
  finish(poll: () => void): void {
    do {
      if (this.count % STEPS_BETWEEN_POLLS === STEPS_BETWEEN_POLLS - 1) poll();
      this.findGradient();
    } while (!this.advance());
  }

  /** The costly half of a step. */
  findGradient(): void {
    this.f.gradient(this.ahead, this.slope);
  }

  /** The other half; true when the minimisation is over. */
  advance(): boolean {
    const { f, point, ahead, slope, next, scratch } = this;
    scaleInto(1, ahead, scratch);
    addProducts(-1, f.steps, slope, scratch);
    f.prox(scratch, next);
    divideEntries(scratch, f.steps, slope);
    const scale = this.size + dot(scratch, slope);

    axpy(-1, next, ahead);
    divideEntries(ahead, f.steps, slope);
    const step = dot(ahead, slope);
    combine(1, next, -1, point, scratch);
    if (dot(slope, scratch) > 0) this.momentum = 1;
    const following = (1 + Math.sqrt(1 + 4 * this.momentum ** 2)) / 2;
    combine(1, next, (this.momentum - 1) / following, scratch, ahead);
    this.momentum = following;
    scaleInto(1, next, point);
    if (this.isOver(Math.sqrt(step / scale) || 0)) return true;
    if (this.count === this.nextShortCut) this.tryShortCut();
    return false;
  }

  private tryShortCut(): void {
    this.nextShortCut = Math.ceil(1.5 * this.nextShortCut);
    if (!this.f.improve?.(this.point)) return;
    scaleInto(1, this.point, this.ahead);
    this.momentum = 1;
  }

  private isOver(relativeStep: number): boolean {
    this.count++;
    if (relativeStep < this.least / 2) {
      this.least = relativeStep;
      this.leastAt = this.count;
    }
    this.converged = relativeStep <= ROUNDING;
    for (const { patience, noise } of STALLS)
      this.converged ||= this.count - this.leastAt > patience && relativeStep <= noise;
    return this.converged || this.count >= this.limit;
  }
}
