import type { Arena } from "../../linalg/heap";
import { combine, divideEntries, fill, multiplyEntries, norm2, scaleInto, squareRoots } from "../../linalg/vector";
import { iterateProx } from "../../atoms/convex-function";
import { Anderson } from "../splitting/anderson";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate } from "../../reduce/composite";
import type { Monitor } from "../monitor/monitor";
import { createLinearStep } from "./linear-step";
import type { SplitCandidate } from "../../reduce/substitution/substitution";
import { createProxStep } from "./prox-step";
import type { CopyBlock, Splitting } from "./splitting";
import type { XStep } from "./x-step";

const RELAXATION = 1.3;
const ANDERSON_MEMORY = 20;
/** Beyond this many copies, a long history costs more memory traffic than it saves iterations. */
const LARGE_STATE = 50_000;
const SHORT_ANDERSON_MEMORY = 5;
/** A large run that ends within this many sweeps gains less from a history than it pays for one. */
const LARGE_STATE_PLAIN_SWEEPS = 80;

/**
 * Two-block ADMM in its Douglas–Rachford form, a fixed-point iteration on the one vector s = z + u/penalty:
 *
 *     z = prox(s),    x = x-step(2z − s),    s ← s + relaxation · (Bx + b − z).
 *
 * u = penalty · (s − z) is always an exact subgradient at z. The map is nonexpansive in the norm weighted by the
 * penalties, so vectors called "scaled" are multiplied by their square roots.
 */
export class Iteration {
  readonly xStep: XStep;
  /** After `sweep`: the scaled z and u/penalty. */
  readonly scaledCopy: Float64Array;
  readonly scaledDual: Float64Array;
  /** The first block. */
  readonly primal: Float64Array;
  private readonly rootPenalty: Float64Array;
  private readonly scaledState: Float64Array;
  private readonly scaledResidual: Float64Array;
  private readonly anderson: Anderson;
  private readonly point: SplitCandidate;
  private readonly constraintBlocks: CopyBlock[];
  private readonly coupledBlocks: CopyBlock[];

  constructor(
    private readonly splitting: Splitting,
    arena: Arena,
    monitor: Monitor,
  ) {
    const { model, blocks, state, keepsOwnFunctions } = splitting;
    const vector = (): Float64Array => arena.vector(state.length);
    [this.scaledCopy, this.scaledDual, this.rootPenalty] = [vector(), vector(), vector()];
    [this.scaledState, this.scaledResidual] = [vector(), vector()];
    this.anderson = new Anderson(
      state.length,
      state.length > LARGE_STATE ? SHORT_ANDERSON_MEMORY : ANDERSON_MEMORY,
      arena,
    );
    this.constraintBlocks = blocks.filter(({ role }) => role === "equation" || role === "inequality");
    this.coupledBlocks = blocks.filter(({ role }) => role === "coupled");
    const point = createCandidate(model, arena);
    this.primal = point.x;
    this.point = {
      ...point,
      // A copy is where the own function's zeros and bounds are exact.
      x: keepsOwnFunctions ? this.primal : splitting.copy.subarray(0, this.primal.length),
      copies: this.coupledBlocks.map(({ copy }) => copy),
    };
    this.xStep = keepsOwnFunctions
      ? createProxStep(splitting, this.primal, arena)
      : createLinearStep(splitting, this.primal, arena, monitor);
  }

  /** Sets the state from a point, or from the variables' starts. False if the run was stopped meanwhile. */
  start(from?: Candidate): boolean {
    const { state, image, inversePenalty } = this.splitting;
    if (from) this.primal.set(from.x);
    this.updateImages();
    const ready = this.adoptPenalties();
    fill(0, state);
    if (from) this.loadDuals(from);
    multiplyEntries(inversePenalty, state, state);
    combine(1, image, 1, state, state);
    multiplyEntries(this.rootPenalty, state, this.scaledState);
    return ready;
  }

  /** Updates z and x, and returns the scaled ‖Bx + b − z‖, which measures both residuals. */
  sweep(): number {
    const { blocks, state, copy, target, image } = this.splitting;
    for (const block of blocks) {
      if (block.function.proxEntrywise) block.function.proxEntrywise(block.state, block.inversePenalty, block.copy);
      else iterateProx(block.function, block.state, block.inversePenalty[0], block.copy);
    }
    combine(2, copy, -1, state, target);
    this.xStep.update();
    this.updateImages();
    multiplyEntries(this.rootPenalty, copy, this.scaledCopy);
    combine(1, this.scaledState, -1, this.scaledCopy, this.scaledDual);
    combine(1, image, -1, copy, this.scaledResidual);
    multiplyEntries(this.rootPenalty, this.scaledResidual, this.scaledResidual);
    return norm2(this.scaledResidual);
  }

  /** The dual step, over-relaxed and extrapolated. */
  advance(sweeps: number): void {
    const isPlain = this.scaledState.length > LARGE_STATE && sweeps < LARGE_STATE_PLAIN_SWEEPS;
    const next = isPlain ? this.scaledState : this.scaledResidual;
    combine(1, this.scaledState, RELAXATION, this.scaledResidual, next);
    if (!isPlain) this.anderson.advance(this.scaledState, next);
    divideEntries(this.scaledState, this.rootPenalty, this.splitting.state);
  }

  /** In place of `advance` when the penalties have just been changed: takes a plain dual step and keeps z and u. */
  advanceToNewPenalties(): boolean {
    const { state, copy, inversePenalty } = this.splitting;
    const dual = this.scaledResidual;
    combine(1, this.scaledDual, 1, this.scaledResidual, dual);
    multiplyEntries(this.rootPenalty, dual, dual);
    const ready = this.adoptPenalties();
    multiplyEntries(inversePenalty, dual, state);
    combine(1, copy, 1, state, state);
    multiplyEntries(this.rootPenalty, state, this.scaledState);
    return ready;
  }

  /** The point of the last sweep. It is valid until the next one. */
  candidate(): SplitCandidate {
    const { y, subgradients } = this.point;
    const dual = this.splitting.target;
    multiplyEntries(this.rootPenalty, this.scaledDual, dual);
    this.coupledBlocks.forEach(({ target }, k) => scaleInto(1, target, subgradients[k]));
    const { constraints } = this.splitting.model.problem;
    this.constraintBlocks.forEach(({ target }, k) => y.set(target, constraints[k].offset));
    scaleInto(-1, y, y);
    return this.point;
  }

  private loadDuals({ y, subgradients }: Candidate): void {
    const { model, blocks } = this.splitting;
    this.coupledBlocks.forEach(({ state }, k) => state.set(subgradients[k]));
    this.constraintBlocks.forEach(({ state }, k) => {
      const { offset } = model.problem.constraints[k];
      scaleInto(-1, y.subarray(offset, offset + state.length), state);
    });
    for (const block of blocks) if (block.role === "smooth") block.function.smooth?.gradient(block.image, block.state);
  }

  private updateImages(): void {
    for (const { operator, constant, image } of this.splitting.blocks) {
      if (constant) scaleInto(1, constant, image);
      else fill(0, image);
      operator.addTo(1, this.primal, image);
    }
  }

  private adoptPenalties(): boolean {
    const { penalty, inversePenalty } = this.splitting;
    squareRoots(penalty, this.rootPenalty);
    fill(1, inversePenalty);
    divideEntries(inversePenalty, penalty, inversePenalty);
    this.anderson.reset();
    return this.xStep.prepare();
  }
}
