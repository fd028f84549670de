import type { Arena } from "../../linalg/heap";
import { dot, multiplyEntries, scaleInto } from "../../linalg/vector";
import { AcceleratedDescent, type CompositeFunction } from "./accelerated-descent";
import type { BlockForm } from "./block-form";
import { largestEigenvalue } from "./products";
import { Lagrangian, type Iterate } from "./lagrangian";
import { partOf } from "./live-block";
import { StepLengths } from "./updates/step-lengths";

/** d(y) = min_x L(x; y), as in (1.4), by minimising over all blocks at once. */
export class DualFunction implements CompositeFunction {
  /** Stands at the minimiser x̄ after `valueAt`. */
  readonly at: Lagrangian;
  readonly steps: Float64Array;
  private readonly minimiser: Float64Array;
  private readonly descent: AcceleratedDescent;
  private readonly proxes: { lengths: StepLengths; input: Float64Array; output: Float64Array }[];

  constructor(
    form: BlockForm,
    private readonly arena: Arena,
    private readonly poll: () => void,
  ) {
    this.at = new Lagrangian(form, arena);
    this.steps = arena.vector(form.linear.length);
    this.minimiser = arena.vector(form.linear.length);
    this.descent = new AcceleratedDescent(this, this.minimiser, arena);
    this.proxes = this.at.blocks.map((live) => ({
      lengths: new StepLengths(live, partOf(this.steps, live.block)),
      input: live.views.change,
      output: live.views.target,
    }));
  }

  /** d(y), searched from x. NaN if the minimum was not found to full accuracy, as when there is none. */
  valueAt({ x, y }: Iterate, rho: number): number {
    const { at, descent, minimiser } = this;
    if (rho !== at.rho) this.setPenalty(rho);
    at.moveTo({ x, y });
    scaleInto(1, x, minimiser);
    descent.restart(this.cancellingSize());
    descent.finish(this.poll);
    at.moveTo({ x: minimiser, y });
    return descent.converged ? at.value() : NaN;
  }

  gradient(point: Float64Array, out: Float64Array): void {
    this.at.moveTo({ x: point, y: this.at.y });
    scaleInto(1, this.at.findSlope(), out);
  }

  prox(point: Float64Array, out: Float64Array): void {
    const { change, target } = this.at.space;
    scaleInto(1, point, change);
    for (const { lengths, input, output } of this.proxes) lengths.prox(input, output);
    scaleInto(1, target, out);
  }

  /** Each block's own steps are too long for all to take at once, by the norm of the Hessian in those steps. */
  private setPenalty(rho: number): void {
    const { at, steps, arena } = this;
    for (const { lengths } of this.proxes) lengths.setPenalty(rho);
    const roots = arena.copy(steps.map(Math.sqrt));
    const scaled = arena.vector(steps.length);
    const product = (v: Float64Array, out: Float64Array): void => {
      this.poll();
      multiplyEntries(roots, v, scaled);
      at.curvatureTimes(rho, 1, scaled, out);
      multiplyEntries(roots, out, out);
    };
    scaleInto(1 / Math.max(1, largestEigenvalue(steps.length, product)), steps, steps);
    at.rho = rho;
  }

  private cancellingSize(): number {
    const sizes = this.at.findSlopeSizes();
    multiplyEntries(this.steps, sizes, this.at.space.change);
    return dot(sizes, this.at.space.change);
  }
}
