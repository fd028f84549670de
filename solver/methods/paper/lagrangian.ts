import type { Arena } from "../../linalg/heap";
import { Batch } from "../../linalg/parallel/batch";
import { addAbs, combine, dot, fill, scaleInto } from "../../linalg/vector";
import { totalEntryCount } from "../../model/matrix";
import type { BlockForm } from "./block-form";
import { createLiveBlocks, type LiveBlock, type FlatVectors } from "./live-block";

/** A primal and dual point of the block form. */
export interface Iterate {
  x: Float64Array;
  y: Float64Array;
}

function moveSmoothPart({ smooth, views }: LiveBlock): void {
  smooth.moveTo(views.x);
}

/** L(x; y) = f(x) + <y, q − Ex> + (ρ/2)‖q − Ex‖², as in (1.3), with the current x and y. */
export class Lagrangian implements Iterate {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly space: FlatVectors;
  readonly blocks: LiveBlock[];
  rho = NaN;
  private readonly batch: Batch<LiveBlock>;

  constructor(
    readonly form: BlockForm,
    arena: Arena,
  ) {
    const { space, blocks } = createLiveBlocks(form, arena);
    [this.space, this.blocks, this.x] = [space, blocks, space.x];
    this.y = arena.vector(form.q.length);
    this.batch = new Batch(blocks, ({ block }) => totalEntryCount(block.g));
  }

  moveTo({ x, y }: Iterate): void {
    scaleInto(1, x, this.x);
    scaleInto(1, x, this.space.target);
    scaleInto(1, y, this.y);
    this.findResidual();
  }

  /** f(x), without the model's constant. */
  objective(): number {
    this.batch.each(moveSmoothPart);
    let total = dot(this.form.linear, this.x);
    for (const live of this.blocks) total += live.value();
    return total;
  }

  /** L at the current x, for the current y or another. */
  value(y = this.y): number {
    const { residual } = this.space;
    return this.objective() + dot(y, residual) + (this.rho / 2) * dot(residual, residual);
  }

  /** The gradient in x of L without h. */
  findSlope(): Float64Array {
    this.findMultiplier();
    for (const live of this.blocks) live.findSlope();
    return this.space.slope;
  }

  /** The absolute sum of what makes up each entry of that gradient. */
  findSlopeSizes(): Float64Array {
    this.findMultiplier();
    fill(0, this.space.slopeSizes);
    this.batch.each(moveSmoothPart);
    for (const live of this.blocks) live.addSlopeSizes();
    return this.space.slopeSizes;
  }

  /** out = (rho · E'E + share · G) · v, where G is the Hessian of g, or the bound on it if g is not quadratic. */
  curvatureTimes(rho: number, share: number, v: Float64Array, out: Float64Array): void {
    const { change, multiplier, slope } = this.space;
    scaleInto(1, v, change);
    fill(0, multiplier);
    fill(0, slope);
    for (const live of this.blocks) live.addChangeToMultiplier(rho);
    for (const live of this.blocks) {
      live.addPull(1);
      if (share !== 0) live.objective.addTo(share, live.views.change, live.views.slope);
    }
    scaleInto(1, slope, out);
  }

  protected findMultiplier(): void {
    combine(1, this.y, this.rho, this.space.residual, this.space.multiplier);
  }

  /** From x itself rather than from its changes, so that no rounding piles up. */
  protected findResidual(): void {
    const { residual, rowSizes } = this.space;
    scaleInto(1, this.form.q, residual);
    fill(0, rowSizes);
    addAbs(1, residual, rowSizes);
    for (const live of this.blocks) live.subtractFromResidual();
  }
}
