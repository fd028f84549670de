import { denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { dense, type DenseMatrix, type Matrix } from "../../model/matrix";
import { ALONE, sumOver } from "../../model/ranks";
import { planFactorisation } from "../../systems/choose";
import { isDenseEnough, productCost } from "../../systems/costs";
import { planIndependent } from "../../systems/independent";
import { planIterative } from "../../systems/iterative";
import type { SystemPlan } from "../../systems/linear-system";
import { type Bands, splitByBand } from "./bands";
import { exactProducts, summedOver } from "./cross-products";
import type { Design } from "./design";
import { Gram } from "./gram";
import { Hessian } from "./hessian";
import type { Memory } from "./memory";

/** A Gram matrix of this order costs next to nothing, whatever the data. */
const SMALL_GRAM = 200;
/** What a round is expected to take. */
const ROUND = { factorisations: 5, solves: 100 };
/** Each time that conjugate gradients exhaust a round, they and any factor in their place may cost this much more. */
const PATIENCE_GROWTH = 4;
/** A dense Gram matrix is mostly at hand from the round before, so it is worth this many times its price. */
const KEPT_GRAM_WORTH = 4;
/** With fewer rows, the factors cost more than the Gram matrix, and rounding it saves little. */
const LEAST_ROUNDED_ROWS = 1000;
/** With nearly as many columns as rows, the Gram matrix is too close to singular to be rounded. */
const LARGEST_ROUNDED_SHARE = 0.8;

/** Makes each working set's Hessian, in the form that its linear systems are cheapest in. */
export class HessianSource {
  private last: Hessian | undefined;

  constructor(
    private readonly design: Design,
    private readonly memory: Memory,
  ) {
    if (design.whole.rows < LEAST_ROUNDED_ROWS) memory.stopRounding();
  }

  /** The Hessian and the order of its columns. */
  create(wanted: Int32Array, arena: Arena): { hessian: Hessian; columns: Int32Array } {
    const { design, memory } = this;
    const { ranks, whole } = design;
    if (this.last?.isExhausted) memory.patience *= PATIENCE_GROWTH;
    const banded = design.bands && this.byBands(design.bands, wanted, arena);
    if (banded) return banded;
    const isDense = isDenseEnough(sumOver(ranks, design.entriesOf(wanted)), whole.rows, wanted.length);
    let columns = arena.adoptIndices(wanted);
    // Across ranks, no one has whole columns.
    let plan = wanted.length > SMALL_GRAM && ranks === ALONE ? this.planByColumns(columns, isDense, arena) : undefined;
    if (plan || !isDense || wanted.length > LARGEST_ROUNDED_SHARE * whole.rows) memory.stopRounding();
    if (!plan) {
      const products = memory.rounded?.productsIn(design) ?? exactProducts(design);
      const gram = memory.gram.of(wanted, summedOver(ranks, products), arena);
      columns = gram.columns;
      plan = planByGrams([gram.matrix], arena);
    }
    return { hessian: (this.last = new Hessian(plan, memory.patience, arena)), columns };
  }

  /** Columns of different bands are at right angles. Nothing if a band has too few rows for its Gram matrix to pay. */
  private byBands(
    bands: Bands,
    wanted: Int32Array,
    arena: Arena,
  ): { hessian: Hessian; columns: Int32Array } | undefined {
    const { design, memory } = this;
    const lists = splitByBand(bands, wanted);
    if (bands.all.some(({ top, bottom }, k) => lists[k].length > Math.max(SMALL_GRAM, 2 * (bottom - top))))
      return undefined;
    memory.stopRounding();
    const grams = bands.all.flatMap((band, k) =>
      lists[k].length > 0
        ? (memory.bandGrams[k] ??= new Gram(memory.arena, 0)).of(lists[k], exactProducts(design, band), arena)
        : [],
    );
    const columns = arena.indices(wanted.length);
    grams.reduce((at, gram) => (columns.set(gram.columns, at), at + gram.columns.length), 0);
    const plan = planByGrams(
      grams.map(({ matrix }) => matrix),
      arena,
    );
    return { hessian: (this.last = new Hessian(plan, memory.patience, arena)), columns };
  }

  /** Nothing where the Gram matrix, which grows column by column from round to round, serves better. */
  private planByColumns(columns: Int32Array, isDense: boolean, arena: Arena): SystemPlan | undefined {
    const { design, memory } = this;
    // A plan looks only at a dense matrix's size, so its entries are gathered once they are known to be needed.
    const map: Matrix = isDense
      ? dense(design.rows, columns.length, new Float64Array(0))
      : design.sparseColumns(columns);
    const groups = [{ parts: [{ offset: 0, scale: 1, map }], weights: arena.vector(design.rows).fill(1) }];
    const patience = memory.patience * (isDense ? KEPT_GRAM_WORTH : 1);
    const matrix = { diagonal: arena.vector(columns.length), forms: [], groups };
    const plan = planFactorisation(matrix, ROUND, patience * productCost(matrix)) ?? planIterative(matrix);
    if (plan.backEnd === "dense" || (plan.backEnd === "dense by rows" && columns.length <= 2 * design.rows))
      return undefined;
    if (map.kind === "dense") {
      map.values = denseIn(arena, map.rows, map.cols).values;
      design.gather(columns, 0, map);
    }
    return plan;
  }
}

function planByGrams(grams: DenseMatrix[], arena: Arena): SystemPlan {
  let size = 0;
  const forms = grams.map((map) => ({ offset: (size += map.cols) - map.cols, scale: 1, map }));
  const matrix = { diagonal: arena.vector(size), forms, groups: [] };
  return planIndependent(matrix) ?? planIterative(matrix);
}
