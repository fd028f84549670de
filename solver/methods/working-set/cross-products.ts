import { denseIn, multiply } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { dense, type DenseMatrix } from "../../model/matrix";
import { ALONE, type Reductions } from "../../model/ranks";
import { isDenseEnough } from "../../systems/costs";
import { type Band } from "./bands";
import type { Design } from "./design";

/** A gathered panel of this many entries stays in cache. */
const PANEL_ENTRIES = 1 << 17;

/** Column i · column j is units[i] · units[j] · block[i, j − first], for first ≤ j and i ≤ j. */
export interface ProductBlock {
  block: DenseMatrix;
  units: Float64Array;
}

/** The inner products of the columns from position `first` on with those before them and with each other. */
export type CrossProducts = (columns: Int32Array, first: number, scratch: Arena) => ProductBlock;

export function exactProducts(design: Design, band?: Band): CrossProducts {
  return (columns, first, scratch) => {
    const block = denseIn(scratch, columns.length, columns.length - first);
    if (band ?? (isDenseEnough(design.entriesOf(columns), design.rows, columns.length) && block.cols > 2))
      byPanels(design, band ?? { top: 0, bottom: design.rows }, columns, block, scratch);
    else byColumns(design, columns, block, scratch);
    return { block, units: scratch.vector(columns.length).fill(1) };
  };
}

/** The sum of the ranks' products, each of which has its own units. */
export function summedOver(ranks: Reductions, products: CrossProducts): CrossProducts {
  if (ranks === ALONE) return products;
  return (columns, first, scratch) => {
    const { block, units } = products(columns, first, scratch);
    for (let j = first; j < columns.length; j++)
      for (let i = 0; i <= j; i++) block.values[i + (j - first) * block.rows] *= units[i] * units[j];
    ranks.sum(block.values);
    return { block, units: units.fill(1) };
  };
}

function byPanels(design: Design, band: Band, columns: Int32Array, block: DenseMatrix, scratch: Arena): void {
  const count = columns.length;
  const height = Math.min(band.bottom - band.top, Math.max(128, Math.floor(PANEL_ENTRIES / count)));
  const room = scratch.vector(height * count);
  for (let { top } = band; top < band.bottom; top += height) {
    const rows = Math.min(height, band.bottom - top);
    const panel = dense(rows, count, room.subarray(0, rows * count));
    design.gather(columns, top, panel);
    const added = dense(rows, block.cols, panel.values.subarray(rows * (count - block.cols)));
    multiply(panel, added, block, { transposeA: true, keep: 1 });
  }
}

function byColumns(design: Design, columns: Int32Array, block: DenseMatrix, scratch: Arena): void {
  const column = denseIn(scratch, design.rows, 1);
  const first = block.rows - block.cols;
  for (let j = first; j < block.rows; j++) {
    design.gather(columns.subarray(j, j + 1), 0, column);
    design.ownDots(columns.subarray(0, j + 1), column.values, block.values.subarray((j - first) * block.rows));
  }
}
