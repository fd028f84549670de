import type { Arena } from "../../linalg/heap";
import type { Monitor } from "../monitor/monitor";
import { IterativeHessian, productCostOf, WideHessian } from "./column-hessians";
import { DENSE_SHARE, exactProducts } from "./cross-products";
import type { Design } from "./design";
import { GramHessian } from "./gram-hessian";
import { BLOCKED_SPEEDUP, choleskyCost, type Hessian } from "./hessian";
import type { LassoMemory } from "./memory";
import { SparseHessian } from "./sparse-hessian";

/** The order of the largest dense factor: with the Gram matrix and the polish's factor, about 400 MB. */
const LARGEST_FACTOR = 4000;
/** A Gram matrix of this order costs next to nothing, whatever the data. */
const SMALL_GRAM = 200;
/** How many factorisations a round is expected to take. */
const SOLVES_IN_ROUND = 5;
/** Each time that conjugate gradients exhaust a round, they and any factor in their place may cost this much more. */
const PATIENCE_GROWTH = 4;
/** With fewer rows, the factors cost more than the Gram matrix, and rounding it saves little. */
const LEAST_ROUNDED_ROWS = 1000;
/** With nearly as many columns as rows, the Gram matrix is too close to singular to be rounded. */
const LARGEST_ROUNDED_SHARE = 0.8;

/** Picks how each working set's linear systems are solved, by what that is expected to cost. */
export class HessianSource {
  private last: Hessian | undefined;

  constructor(
    private readonly design: Design,
    private readonly squaredNorms: Float64Array,
    private readonly memory: LassoMemory,
    private readonly monitor: Monitor,
  ) {
    if (design.rows < LEAST_ROUNDED_ROWS) memory.stopRounding();
  }

  /** The Hessian and the order of its columns. Nothing if the run was stopped meanwhile. */
  create(wanted: Int32Array, arena: Arena): { hessian: Hessian; columns: Int32Array } | undefined {
    const { design, memory, monitor } = this;
    const wasSlow = this.last?.isExhausted === true;
    if (wasSlow) memory.patience *= PATIENCE_GROWTH;
    const columns = arena.adoptIndices(wanted);
    const isDense = design.entriesOf(wanted) >= DENSE_SHARE * design.rows * wanted.length;
    const iterativeCost = memory.patience * productCostOf(design, wanted);
    const triesSparse = !isDense && (wasSlow || memory.hasSparseFactor);
    const sparse = triesSparse
      ? SparseHessian.within(iterativeCost / SOLVES_IN_ROUND, design, columns, arena)
      : undefined;
    memory.hasSparseFactor = sparse !== undefined;

    const side = sparse ? undefined : this.sideToFactor(wanted, isDense ? Infinity : iterativeCost);
    if (side !== "columns" || !isDense || wanted.length > LARGEST_ROUNDED_SHARE * design.rows) memory.stopRounding();
    if (side === "columns") {
      const products = memory.rounded?.productsIn(design) ?? exactProducts(design);
      const gram = memory.gram.of(wanted, products, () => monitor.poll(), arena);
      return gram && { hessian: (this.last = new GramHessian(gram.matrix, arena)), columns: gram.columns };
    }
    if (side === "rows") this.last = new WideHessian(design, columns, arena);
    else
      this.last = sparse ?? new IterativeHessian(design, columns, this.squaredNorms, monitor, memory.patience, arena);
    return { hessian: this.last, columns };
  }

  /** The side with the cheaper dense factor, if that fits and a round with it costs no more than the limit. */
  private sideToFactor(columns: Int32Array, limit: number): "columns" | "rows" | undefined {
    const { rows } = this.design;
    const size = columns.length;
    if (size <= SMALL_GRAM) return "columns";
    const isWide = size > 2 * rows;
    const order = isWide ? rows : size;
    const forming = isWide
      ? (SOLVES_IN_ROUND * size * rows ** 2) / (2 * BLOCKED_SPEEDUP)
      : size * (this.design.entriesOf(columns) / 2 + rows);
    if (rows === 0 || order > LARGEST_FACTOR || forming + SOLVES_IN_ROUND * choleskyCost(order) > limit)
      return undefined;
    return isWide ? "rows" : "columns";
  }
}
