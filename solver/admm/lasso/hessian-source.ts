import type { Arena } from "../../linalg/heap";
import type { Monitor } from "../monitor";
import { EXPECTED_CG_STEPS, IterativeHessian, WideHessian } from "./column-hessians";
import { DENSE_SHARE, exactProducts } from "./cross-products";
import type { Design } from "./design";
import { GramHessian } from "./gram-hessian";
import { BLOCKED_SPEEDUP, choleskyCost, type Hessian } from "./hessian";
import type { LassoMemory } from "./memory";

/** The order of the largest dense factor: with the Gram matrix and the polish's factor, about 400 MB. */
const LARGEST_FACTOR = 4000;
/** A Gram matrix of this order costs next to nothing, whatever the data. */
const SMALL_GRAM = 200;
/** How many factorisations, or solves to full accuracy, a round is expected to take. */
const SOLVES_IN_ROUND = 5;
/** With fewer rows, the factors cost more than the Gram matrix, and rounding it saves little. */
const LEAST_ROUNDED_ROWS = 1000;
/** With nearly as many columns as rows, the Gram matrix is too close to singular to be rounded. */
const LARGEST_ROUNDED_SHARE = 0.8;

/** Picks how each working set's linear systems are solved, by what that is expected to cost. */
export class HessianSource {
  /** Once conjugate gradients have cost more than expected, a factor need only beat what they did cost. */
  private iterativeCost = 0;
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
    if (this.last instanceof IterativeHessian) this.iterativeCost = Math.max(this.iterativeCost, this.last.spent);
    const entries = design.entriesOf(wanted);
    const isDense = entries >= DENSE_SHARE * design.rows * wanted.length;
    const kind = this.cheapest(wanted.length, entries, isDense);
    if (kind !== "gram" || !isDense || wanted.length > LARGEST_ROUNDED_SHARE * design.rows) memory.stopRounding();
    if (kind === "gram") {
      const products = memory.rounded?.productsIn(design) ?? exactProducts(design);
      const gram = memory.gram.of(wanted, products, () => monitor.poll(), arena);
      return gram && { hessian: (this.last = new GramHessian(gram.matrix, arena)), columns: gram.columns };
    }
    const columns = arena.adoptIndices(wanted);
    this.last =
      kind === "wide"
        ? new WideHessian(design, columns, arena)
        : new IterativeHessian(design, columns, this.squaredNorms, monitor, arena);
    return { hessian: this.last, columns };
  }

  private cheapest(size: number, entries: number, isDense: boolean): "gram" | "wide" | "iterative" {
    const { rows } = this.design;
    if (size <= SMALL_GRAM) return "gram";
    const isWide = size > 2 * rows;
    const order = isWide ? rows : size;
    const kind = isWide ? "wide" : "gram";
    if (order > LARGEST_FACTOR || rows === 0) return "iterative";
    if (isDense) return kind;
    const forming = isWide ? (SOLVES_IN_ROUND * size * rows ** 2) / (2 * BLOCKED_SPEEDUP) : size * (entries / 2 + rows);
    const expected = SOLVES_IN_ROUND * EXPECTED_CG_STEPS * (2 * entries + rows + size);
    return forming + SOLVES_IN_ROUND * choleskyCost(order) <= Math.max(expected, this.iterativeCost)
      ? kind
      : "iterative";
  }
}
