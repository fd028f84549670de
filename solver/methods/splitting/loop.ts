import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import {
  addProducts,
  axpy,
  combine,
  divideEntries,
  fill,
  multiplyEntries,
  scaleInto,
  squareRoots,
} from "../../linalg/vector";
import { maxOver, type Reductions } from "../../model/ranks";
import { Anderson } from "./anderson";
import type { PenaltyRule } from "./penalty-rule";
import type { TwoBlocks } from "./two-blocks";

const RELAXATION = 1.4;
const ANDERSON_MEMORY = 12;
/** Beyond this many entries, a long history costs more memory traffic than it saves iterations. */
const LARGE_STATE = 50_000;
const SHORT_ANDERSON_MEMORY = 5;
/** A large run that ends within this many iterations gains less from a history than it pays for one. */
const LARGE_STATE_PLAIN_STEPS = 80;
/** When z or u tends to zero, its residual is measured against this share of the largest size that it had. */
const FADED_SHARE = 1e-3;
/** The work for each entry in the vector operations of one iteration. */
export const FLOPS_PER_ENTRY = 60;

/**
 * Two-block ADMM in its Douglas–Rachford form, a fixed-point iteration on the one vector s = z + u / penalty:
 *
 *     h = argmin f(h) + ½‖h − (2z − s)‖²,    s ← s + relaxation · (h − z),    z = prox(s).
 *
 * u = penalty · (s − z) is always an exact subgradient at z. The map is nonexpansive in the norm weighted by the
 * penalties, so Anderson's method is given vectors that are scaled by their square roots.
 */
export class SplittingLoop {
  /** Since the last start. */
  count = 0;
  /** ‖h − z‖ in the last iteration, over the size of z and over that of u. */
  primalResidual = NaN;
  dualResidual = NaN;
  private largestCopy = 0;
  private largestDual = 0;
  private readonly roots: Float64Array;
  private readonly scaledState: Float64Array;
  private readonly sums: Float64Array;
  private readonly anderson: Anderson;
  private readonly plainSteps: number;
  private readonly stepCost: number;

  /** With `ranks`, the blocks are this rank's part of the vectors, and all ranks take the same decisions. */
  constructor(
    private readonly blocks: TwoBlocks,
    readonly rule: PenaltyRule,
    arena: Arena,
    private readonly ranks?: Reductions,
  ) {
    const size = blocks.vectors.state.length;
    [this.roots, this.scaledState, this.sums] = [arena.vector(size), arena.vector(size), arena.vector(3)];
    const isLarge = this.agreed(size) > LARGE_STATE;
    this.anderson = new Anderson(size, isLarge ? SHORT_ANDERSON_MEMORY : ANDERSON_MEMORY, arena, ranks);
    this.plainSteps = isLarge ? LARGE_STATE_PLAIN_STEPS : 0;
    this.stepCost = blocks.cost.solve + FLOPS_PER_ENTRY * size;
  }

  /** Starts from the image and this multiplier u, which may be the target. */
  start(dual: Float64Array): void {
    const { blocks } = this;
    const { image, copy, target } = blocks.vectors;
    this.count = this.largestCopy = this.largestDual = 0;
    scaleInto(1, dual, target);
    this.placeState(image, target);
    blocks.updateCopy();
    this.rule.begin(copy, this.dual(target), this.agreed(blocks.cost.factor) / this.agreed(this.stepCost));
    blocks.adoptPenalties();
  }

  /** With `alpha`, it takes the paper's plain step, in which u moves by α / ρ of the usual amount. */
  step(alpha?: number): void {
    const { blocks, roots, scaledState, sums } = this;
    const { state, copy, target, image } = blocks.vectors;
    if (this.rule.isDue(this.count)) this.adapt();
    combine(2, copy, -1, state, target);
    blocks.updateImage();
    const [s, z, h] = [address(state), address(copy), address(image)];
    kernels().relaxedStep(state.length, address(roots), s, z, h, RELAXATION, address(target), address(sums));
    const residual = this.measure();
    this.count++;
    if (alpha !== undefined) return this.stepPlainly(alpha / this.rule.rho);
    if (this.count < this.plainSteps) scaleInto(1, target, scaledState);
    else this.anderson.advance(scaledState, target, RELAXATION * residual);
    divideEntries(scaledState, roots, state);
    blocks.updateCopy();
  }

  /** out = u */
  dual(out: Float64Array): Float64Array {
    const { state, copy, penalty } = this.blocks.vectors;
    combine(1, state, -1, copy, out);
    multiplyEntries(penalty, out, out);
    return out;
  }

  private agreed(value: number): number {
    return this.ranks ? maxOver(this.ranks, value) : value;
  }

  private measure(): number {
    const { sums } = this;
    this.ranks?.sum(sums);
    const [residual, copy, dual] = [Math.sqrt(sums[0]), Math.sqrt(sums[1]), Math.sqrt(sums[2])];
    this.largestCopy = Math.max(this.largestCopy, copy, residual);
    this.largestDual = Math.max(this.largestDual, dual, residual);
    this.primalResidual = residual === 0 ? 0 : residual / Math.max(copy, residual, FADED_SHARE * this.largestCopy);
    this.dualResidual = residual === 0 ? 0 : residual / Math.max(dual, residual, FADED_SHARE * this.largestDual);
    return residual;
  }

  /** A change of the penalties keeps z and u. */
  private adapt(): void {
    const { copy, target } = this.blocks.vectors;
    if (!this.rule.adapt(copy, this.dual(target), this.count)) return;
    this.placeState(copy, target);
    this.blocks.adoptPenalties();
  }

  private placeState(point: Float64Array, dual: Float64Array): void {
    const { state, penalty, step } = this.blocks.vectors;
    squareRoots(penalty, this.roots);
    fill(1, step);
    divideEntries(step, penalty, step);
    scaleInto(1, point, state);
    addProducts(1, step, dual, state);
    multiplyEntries(this.roots, state, this.scaledState);
    this.anderson.reset();
  }

  private stepPlainly(ratio: number): void {
    const { state, copy, target: scaledDual, image } = this.blocks.vectors;
    combine(1, state, -1, copy, scaledDual);
    combine(1, image, 1, scaledDual, state);
    this.blocks.updateCopy();
    combine(ratio, image, 1 - ratio, copy, state);
    axpy(1, scaledDual, state);
  }
}
