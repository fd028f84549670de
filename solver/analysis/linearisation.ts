import type { Iterate } from "../methods/paper/lagrangian";
import { copyOf } from "../methods/paper/points";
import { scatter } from "../methods/paper/scatter";
import { axpy, combine, divideEntries, multiplyEntries, norm2, scaleInto } from "../linalg/vector";
import { proxTangents, type StandIns, withStandIns } from "./prox-tangents";
import type { Subject } from "./subject";

/** The finite-difference step, beside the size of the solution. */
const STEP = 1e-6;
/** Opposite steps whose effects fail to cancel by this share have crossed a kink. */
const KINK = 1e-3;
/** The base point is moved off a kink by this many finite-difference steps. */
const STEPS_OFF_KINK = 1000;
const RANDOM_SHARE = 0.03;

/**
 * The derivative of one sweep, by differences of the sweep with each prox replaced by its tangent. If that leaves an
 * affine map, the differences are exact. It works on one vector (u, v) with
 * u = √metric · δx and v = δy / √ρ, in which the iteration is close to a normal matrix.
 */
export class Linearisation {
  readonly size: number;
  /** √metric */
  readonly scales: Float64Array;
  /** Whether the sweep has no derivative at the solution, so that one of the pieces that meet there is used. */
  readonly isAtKink: boolean;
  /** Whether the differences are exact, whatever their step. */
  readonly isExact: boolean;
  private readonly base: Iterate;
  private readonly moved: Iterate;
  private readonly baseImage: Float64Array;
  private readonly step: number;
  private readonly tangents: StandIns = new Map();

  constructor(
    private readonly subject: Subject,
    at: Iterate,
    /** An iterate on the way to `at`, which shows from what side of a kink the run comes. */
    private readonly approach = at,
  ) {
    const { iteration, rho, run, isAffine } = subject;
    const { arena } = run;
    iteration.setPenalty(rho);
    this.size = iteration.x.length + iteration.y.length;
    this.scales = arena.copy(iteration.space.metric.map((weight) => Math.sqrt(weight) || 1));
    [this.base, this.moved] = [copyOf(at, arena), copyOf(at, arena)];
    this.baseImage = arena.vector(this.size);
    this.image(this.base, this.baseImage);
    const slopes = arena.vector(iteration.x.length);
    divideEntries(iteration.findSlopeSizes(), this.scales, slopes);
    const length = norm2(this.baseImage) + norm2(slopes) || 1;
    this.step = isAffine ? length : STEP * length;

    const [direction, forward, backward] = [0, 1, 2].map(() => arena.vector(this.size));
    this.isAtKink = !isAffine && this.crossesKink(scatter(direction, 1), forward, backward);
    if (this.isAtKink) this.moveOffKink(direction, forward);

    this.tangents = proxTangents(iteration.blocks, () => this.image(this.base, this.baseImage), arena);
    this.isExact = iteration.blocks.every((live) => live.isQuadratic && (!live.block.h || this.tangents.has(live)));
    if (this.isExact) this.step = length;
  }

  /** Moves the base into the piece through which the iterates arrive, and a little at random where that is a tie. */
  private moveOffKink(random: Float64Array, direction: Float64Array): void {
    const { base, scales, approach } = this;
    const { rho } = this.subject;
    combine(1, approach.x, -1, base.x, direction);
    multiplyEntries(scales, direction, direction);
    combine(1 / Math.sqrt(rho), approach.y, -1 / Math.sqrt(rho), base.y, direction.subarray(scales.length));
    combine(1 / (norm2(direction) || 1), direction, RANDOM_SHARE / norm2(random), random, direction);
    this.displace(STEPS_OFF_KINK * this.step, direction, base);
  }

  /** out = (u⁺, √ρ · δ(q − Ex⁺)). The dual step would then give v⁺ = v + (α / ρ) times the second part. */
  sweep(direction: Float64Array, out: Float64Array): void {
    const step = this.step / (norm2(direction) || 1);
    this.displace(step, direction, this.moved);
    this.image(this.moved, out);
    combine(1 / step, out, -1 / step, this.baseImage, out);
  }

  private displace(step: number, direction: Float64Array, out: Iterate): void {
    const { base, scales } = this;
    const { change } = this.subject.iteration.space;
    divideEntries(direction.subarray(0, scales.length), scales, change);
    combine(1, base.x, step, change, out.x);
    combine(1, base.y, step * Math.sqrt(this.subject.rho), direction.subarray(scales.length), out.y);
  }

  private image(point: Iterate, out: Float64Array): void {
    const { iteration, rho, budget } = this.subject;
    budget.poll();
    iteration.setPenalty(rho);
    iteration.moveTo(point);
    withStandIns(this.tangents, () => iteration.sweep());
    multiplyEntries(this.scales, iteration.x, out);
    scaleInto(Math.sqrt(rho), iteration.ascent, out.subarray(this.scales.length));
  }

  private crossesKink(direction: Float64Array, forward: Float64Array, backward: Float64Array): boolean {
    this.sweep(direction, forward);
    scaleInto(-1, direction, direction);
    this.sweep(direction, backward);
    axpy(1, forward, backward);
    return norm2(backward) > KINK * norm2(direction);
  }
}
