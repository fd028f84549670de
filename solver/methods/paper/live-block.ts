import { type Action, NO_OUTPUT } from "../../linalg/actions/action";
import { address, type Arena } from "../../linalg/heap";
import { createAction } from "../../linalg/operator";
import { kernels } from "../../linalg/runtime";
import { addAbs, scaleInto } from "../../linalg/vector";
import type { Block, BlockForm } from "./block-form";
import { BlockGram, penaltyTerms } from "./block-gram";
import { hessianBound, SmoothPart } from "./smooth-part";

const ENTRY_VECTORS = ["x", "target", "change", "slope", "slopeSizes", "metric"] as const;
const ROW_VECTORS = ["multiplier", "residual", "rowSizes"] as const;

/**
 * With one number for each entry of x: the point; where each block's update would put it; their difference; the
 * gradient of L's smooth part and the size of its summands; and the weights in which steps are measured.
 */
type EntryVectors = Record<(typeof ENTRY_VECTORS)[number], Float64Array>;
/** With one number for each row: y + ρ(q − Ex); q − Ex; and |q| + |E||x|. */
type RowVectors = Record<(typeof ROW_VECTORS)[number], Float64Array>;
export type BlockProx = (point: Float64Array, steps: Float64Array, out: Float64Array) => void;
export type FlatVectors = EntryVectors & RowVectors;

/** Gives every block its operators and its views of one flat workspace. */
export function createLiveBlocks(form: BlockForm, arena: Arena): { space: FlatVectors; blocks: LiveBlock[] } {
  const entries = recordOf(ENTRY_VECTORS, () => arena.vector(form.linear.length));
  const rows = recordOf(ROW_VECTORS, () => arena.vector(form.q.length));
  const blocks = form.blocks.map((block) => {
    const views = recordOf(ENTRY_VECTORS, (name) => partOf(entries[name], block));
    return new LiveBlock(block, views, partOf(form.linear, block), rows, arena);
  });
  return { space: { ...entries, ...rows }, blocks };
}

export function partOf(flat: Float64Array, { offset, size }: { offset: number; size: number }): Float64Array {
  return flat.subarray(offset, offset + size);
}

function recordOf<Name extends string, Value>(
  names: readonly Name[],
  make: (name: Name) => Value,
): Record<Name, Value> {
  const record = {} as Record<Name, Value>;
  for (const name of names) record[name] = make(name);
  return record;
}

/** A block with its operators and its views of the flat vectors. It touches only its own entries and rows. */
export class LiveBlock {
  readonly smooth: SmoothPart;
  /** E_k'E_k */
  readonly penalty: BlockGram;
  /** Above the Hessian of g_k, and equal to it if `isQuadratic`. */
  readonly objective: BlockGram;
  readonly isQuadratic: boolean;
  /** While set, the block's updates call this in place of the prox of h_k. The analysis linearises a sweep so. */
  proxStandIn: BlockProx | undefined;
  /** Addresses are kept, since for a small block looking one up costs more than the arithmetic. */
  readonly at: Record<keyof EntryVectors, number>;
  private readonly linearAt: number;
  private readonly links: { action: Action; scale: number; at: Record<keyof RowVectors, number> }[];

  constructor(
    readonly block: Block,
    readonly views: EntryVectors,
    private readonly linear: Float64Array,
    allRows: RowVectors,
    arena: Arena,
  ) {
    const { size, links, g } = block;
    const bounds = g.map((summand) => hessianBound(summand, arena));
    this.smooth = new SmoothPart(g, arena);
    this.penalty = new BlockGram(size, penaltyTerms(block), arena);
    this.objective = new BlockGram(size, bounds, arena);
    this.isQuadratic = bounds.every((bound) => bound.exact);
    this.at = recordOf(ENTRY_VECTORS, (name) => address(views[name]));
    this.linearAt = address(linear);
    this.links = links.map(({ map, scale, rows }) => ({
      action: createAction(map, arena),
      scale,
      at: recordOf(ROW_VECTORS, (name) => address(allRows[name]) + rows.offset * Float64Array.BYTES_PER_ELEMENT),
    }));
  }

  /** ν_k = L_k‖A_k‖² + ρ‖E_k‖², the Lipschitz constant of the block's gradient. */
  lipschitz(rho: number): number {
    return this.objective.norm() + rho * this.penalty.norm();
  }

  /** slope = c_k − E_k'(y + ρ(q − Ex)), the gradient of L without g_k and h_k. */
  findLinearSlope(): void {
    kernels().scaleInto(this.block.size, 1, this.linearAt, this.at.slope);
    this.addPull(-1);
  }

  /** slope += sign · E_k' · multiplier */
  addPull(sign: 1 | -1): void {
    for (const { action, scale, at } of this.links) action.addTranspose(sign * scale, at.multiplier, this.at.slope);
  }

  /** slope = the gradient of L without h_k. */
  findSlope(): void {
    this.findLinearSlope();
    this.smooth.addGradient(this.views.x, this.views.slope);
  }

  /** Adds the absolute sum of the gradient's summands to `slopeSizes`. `smooth` must stand at x. */
  addSlopeSizes(): void {
    const { slopeSizes } = this.views;
    addAbs(1, this.linear, slopeSizes);
    for (const { action, scale, at } of this.links) {
      action.addTransposeWithAbs(scale, at.multiplier, NO_OUTPUT, this.at.slopeSizes);
    }
    this.smooth.addGradientSizes(slopeSizes);
  }

  /** Lets later blocks see this one at its target. */
  shiftMultiplier(rho: number): void {
    const { x, target, change } = this.at;
    kernels().combine(this.block.size, 1, target, -1, x, change);
    this.addChangeToMultiplier(-rho);
  }

  /** multiplier += factor · E_k · change */
  addChangeToMultiplier(factor: number): void {
    for (const { action, scale, at } of this.links) action.add(factor * scale, this.at.change, at.multiplier);
  }

  subtractFromResidual(): void {
    for (const { action, scale, at } of this.links) action.addWithAbs(-scale, this.at.x, at.residual, at.rowSizes);
  }

  /** The prox of h_k. Unless that is a sum over entries, the steps must all be equal. */
  prox(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    const { h } = this.block;
    if (!h) scaleInto(1, point, out);
    else if (h.proxEntrywise) h.proxEntrywise(point, steps, out);
    else h.prox(point, steps[0], out);
  }

  /** g_k + h_k. `smooth` must stand at x. */
  value(): number {
    return this.smooth.value() + (this.block.h?.value(this.views.x) ?? 0);
  }
}
