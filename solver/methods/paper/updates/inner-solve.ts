import type { Arena } from "../../../linalg/heap";
import { combine, dot, multiplyEntries, scaleInto } from "../../../linalg/vector";
import { entryCount } from "../../../model/matrix";
import { AcceleratedDescent, type CompositeFunction } from "../accelerated-descent";
import type { LiveBlock } from "../live-block";
import { ActiveSetJump } from "./active-set-jump";
import type { BlockUpdate } from "./block-update";
import type { StepLengths } from "./step-lengths";

/** The exact update where there is no formula: an iteration of its own, from the block's last answer. */
export class InnerSolve implements BlockUpdate, CompositeFunction {
  readonly steps: Float64Array;
  readonly inner: AcceleratedDescent;
  private readonly offset: Float64Array;
  private readonly jump: ActiveSetJump | undefined;
  private rho = NaN;

  constructor(
    private readonly live: LiveBlock,
    private readonly lengths: StepLengths,
    arena: Arena,
  ) {
    const { block, penalty, objective, isQuadratic, views } = live;
    this.steps = lengths.steps;
    this.offset = arena.vector(block.size);
    this.inner = new AcceleratedDescent(this, views.target, arena);
    const isPiecewiseLinear = block.h?.proxEntrywise !== undefined && block.h.traits.errorBound === "polyhedral";
    if (isQuadratic && isPiecewiseLinear && block.size <= ActiveSetJump.LARGEST_SIZE)
      this.jump = new ActiveSetJump(this, arena);
    for (const gram of isQuadratic ? [penalty, objective] : [penalty]) {
      const isTall = gram.general.some(({ map }) => map.kind === "dense" && entryCount(map) >= block.size ** 2);
      if (isTall) gram.generalMatrix();
    }
  }

  setPenalty(rho: number): void {
    this.rho = rho;
    this.lengths.setPenalty(rho);
    this.jump?.setHessian(this.live, rho);
  }

  compute(): void {
    if (this.live.isQuadratic) this.live.findSlope();
    else this.live.findLinearSlope();
  }

  finish(): void {
    const { slope } = this.live.views;
    multiplyEntries(this.steps, slope, this.offset);
    this.inner.restart(dot(slope, this.offset));
  }

  /** Written in the offset from x, so that rounding shrinks with the step. */
  gradient(point: Float64Array, out: Float64Array): void {
    const { views, penalty, objective, smooth, isQuadratic } = this.live;
    combine(1, point, -1, views.x, this.offset);
    scaleInto(1, views.slope, out);
    penalty.addTo(this.rho, this.offset, out);
    if (isQuadratic) objective.addTo(1, this.offset, out);
    else smooth.addGradient(point, out);
  }

  improve(point: Float64Array): boolean {
    return this.jump?.improve(point) ?? false;
  }

  prox(point: Float64Array, out: Float64Array): void {
    this.lengths.prox(point, out);
  }
}
