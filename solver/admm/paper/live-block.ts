import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { addAbs, combine, scaleInto } from "../../linalg/vector";
import type { Block, BlockForm, RowGroup } from "./block-form";
import { Gram, penaltyTerms } from "./gram";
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
export type Workspace = EntryVectors & RowVectors;

/** Gives every block its operators and its views of one flat workspace. */
export function bringToLife(form: BlockForm, arena: Arena): { space: Workspace; blocks: LiveBlock[] } {
  const entries = vectorsOf(ENTRY_VECTORS, () => arena.vector(form.linear.length));
  const rows = vectorsOf(ROW_VECTORS, () => arena.vector(form.q.length));
  const rowViews = new Map<RowGroup, RowVectors>();
  const rowsOf = (group: RowGroup): RowVectors => {
    const views = rowViews.get(group) ?? vectorsOf(ROW_VECTORS, (name) => partOf(rows[name], group));
    rowViews.set(group, views);
    return views;
  };
  const blocks = form.blocks.map((block) => {
    const views = vectorsOf(ENTRY_VECTORS, (name) => partOf(entries[name], block));
    return new LiveBlock(block, views, partOf(form.linear, block), rowsOf, arena);
  });
  return { space: { ...entries, ...rows }, blocks };
}

export function partOf(flat: Float64Array, { offset, size }: { offset: number; size: number }): Float64Array {
  return flat.subarray(offset, offset + size);
}

function vectorsOf<Name extends string>(
  names: readonly Name[],
  make: (name: Name) => Float64Array,
): Record<Name, Float64Array> {
  const vectors = {} as Record<Name, Float64Array>;
  for (const name of names) vectors[name] = make(name);
  return vectors;
}

/** A block at work. It touches only its own entries and its own rows, so it costs what its columns cost. */
export class LiveBlock {
  readonly smooth: SmoothPart;
  /** E_k'E_k */
  readonly penalty: Gram;
  /** Above the Hessian of g_k, and equal to it if `isQuadratic`. */
  readonly objective: Gram;
  readonly isQuadratic: boolean;
  private readonly links: { operator: Operator; scale: number; rows: RowVectors }[];

  constructor(
    readonly block: Block,
    readonly views: EntryVectors,
    readonly linear: Float64Array,
    rowsOf: (group: RowGroup) => RowVectors,
    arena: Arena,
  ) {
    const { size, links, g } = block;
    const bounds = g.map(hessianBound);
    this.smooth = new SmoothPart(g, arena);
    this.penalty = new Gram(size, penaltyTerms(block), arena);
    this.objective = new Gram(size, bounds, arena);
    this.isQuadratic = bounds.every((bound) => bound.exact);
    this.links = links.map(({ map, scale, rows }) => ({
      operator: createOperator(map, arena),
      scale,
      rows: rowsOf(rows),
    }));
  }

  /** ν_k = L_k‖A_k‖² + ρ‖E_k‖², the Lipschitz constant of the block's gradient. */
  lipschitz(rho: number): number {
    return this.objective.norm() + rho * this.penalty.norm();
  }

  /** slope = c_k − E_k'(y + ρ(q − Ex)), the gradient of L without g_k and h_k. */
  findLinearSlope(): void {
    scaleInto(1, this.linear, this.views.slope);
    this.addPull(-1);
  }

  /** slope += sign · E_k' · multiplier */
  addPull(sign: 1 | -1): void {
    const { slope } = this.views;
    for (const { operator, scale, rows } of this.links) operator.addTransposeTo(sign * scale, rows.multiplier, slope);
  }

  /** slope = the gradient of L without h_k. */
  findSlope(): void {
    this.findLinearSlope();
    this.smooth.addGradient(this.views.x, this.views.slope);
  }

  /** Adds the absolute sum of the gradient's summands to `slopeSizes`, and spoils `slope`. */
  addSlopeSizes(): void {
    const { x, slope, slopeSizes } = this.views;
    addAbs(1, this.linear, slopeSizes);
    for (const { operator, scale, rows } of this.links) operator.addAbsTransposeTo(scale, rows.multiplier, slopeSizes);
    this.smooth.addGradient(x, slope, slopeSizes);
  }

  /** Lets later blocks see this one at its target. */
  shiftMultiplier(rho: number): void {
    const { x, target, change } = this.views;
    combine(1, target, -1, x, change);
    this.addChangeToMultiplier(-rho);
  }

  /** multiplier += factor · E_k · change */
  addChangeToMultiplier(factor: number): void {
    const { change } = this.views;
    for (const { operator, scale, rows } of this.links) operator.addTo(factor * scale, change, rows.multiplier);
  }

  subtractFromResidual(): void {
    const { x } = this.views;
    for (const { operator, scale, rows } of this.links) operator.addWithAbsTo(-scale, x, rows.residual, rows.rowSizes);
  }

  /** g_k + h_k */
  value(): number {
    const { x } = this.views;
    return this.smooth.value(x) + (this.block.h?.value(x) ?? 0);
  }
}
