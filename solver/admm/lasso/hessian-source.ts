import type { Arena } from "../../linalg/heap";
import type { Run } from "../engine";
import { EXPECTED_CG_STEPS, IterativeHessian, WideHessian } from "./column-hessians";
import { type CrossProducts, DENSE_SHARE, exactProducts, roundedProducts } from "./cross-products";
import type { Design } from "./design";
import type { Gram } from "./gram";
import { GramHessian } from "./gram-hessian";
import { BLOCKED_SPEEDUP, choleskyCost, type Hessian } from "./hessian";

/** The order of the largest dense factor: with the Gram matrix and the polish's factor, about 400 MB. */
const LARGEST_FACTOR = 4000;
/** A Gram matrix of this order costs next to nothing, whatever the data. */
const SMALL_GRAM = 200;
/** How many factorisations, or solves to full accuracy, a round is expected to take. */
const SOLVES_IN_ROUND = 5;
/** With fewer rows, the factors cost more than the Gram matrix, and rounding it saves little. */
const LEAST_ROUNDED_ROWS = 1000;

/** Picks how each working set's linear systems are solved, by what that is expected to cost. */
export class HessianSource {
  /** Whether the last Hessian was made of rounded columns. */
  isRounded = false;
  private rounded: CrossProducts | undefined;
  /** Once conjugate gradients have cost more than expected, a factor need only beat what they did cost. */
  private iterativeCost = 0;
  private last: Hessian | undefined;

  constructor(
    private readonly design: Design,
    private readonly squaredNorms: Float64Array,
    private readonly gram: Gram,
    private readonly run: Run,
  ) {
    // A sweep pays for its Gram matrix once, but would pay for refining a rounded one in every run.
    if (!run.cache && design.rows >= LEAST_ROUNDED_ROWS) this.rounded = roundedProducts(design, run.arena);
  }

  /** For columns so nearly dependent that rounding them misleads. */
  stopRounding(): void {
    if (this.isRounded) this.gram.clear();
    this.rounded = undefined;
    this.isRounded = false;
  }

  /** The Hessian and the order of its columns. Nothing if the run was stopped meanwhile. */
  create(wanted: Int32Array, arena: Arena): { hessian: Hessian; columns: Int32Array } | undefined {
    const { design, gram } = this;
    if (this.last instanceof IterativeHessian) this.iterativeCost = Math.max(this.iterativeCost, this.last.spent);
    const entries = design.entriesOf(wanted);
    const isDense = entries >= DENSE_SHARE * design.rows * wanted.length;
    const kind = this.cheapest(wanted.length, entries, isDense);
    if (kind !== "gram" || !isDense || 1.5 * wanted.length > design.rows) this.stopRounding();
    if (kind === "gram") {
      this.isRounded = this.rounded !== undefined;
      gram.cover(wanted, this.rounded ?? exactProducts(design), () => this.run.monitor.poll());
      if (gram.columns.length < wanted.length) return undefined;
      return { hessian: (this.last = new GramHessian(gram.matrix, arena)), columns: gram.columns };
    }
    const columns = arena.adoptIndices(wanted);
    this.last =
      kind === "wide"
        ? new WideHessian(design, columns, arena)
        : new IterativeHessian(design, columns, this.squaredNorms, this.run.monitor, arena);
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
