import { denseIn, multiply } from "../../linalg/dense";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { dense, type DenseMatrix } from "../../model/matrix";
import type { Design } from "./design";

/** A gathered panel of this many entries stays in cache. */
const PANEL_ENTRIES = 1 << 17;
/** Columns that store less than this share of their rows are multiplied as they are stored. */
export const DENSE_SHARE = 0.15;

/** Column i · column j is units[i] · units[j] · block[i, j − first], for first ≤ j and i ≤ j. */
export interface ProductBlock {
  block: DenseMatrix;
  units: Float64Array;
}

/** The inner products of the columns from position `first` on with those before them and with each other. */
export type CrossProducts = (columns: Int32Array, first: number, scratch: Arena) => ProductBlock;

export function exactProducts(design: Design): CrossProducts {
  return (columns, first, scratch) => {
    const block = denseIn(scratch, columns.length, columns.length - first);
    const isDense = design.entriesOf(columns) >= DENSE_SHARE * design.rows * columns.length;
    (isDense && block.cols > 2 ? byPanels : byColumns)(design, columns, block, scratch);
    return { block, units: scratch.vector(columns.length).fill(1) };
  };
}

function byPanels(design: Design, columns: Int32Array, block: DenseMatrix, scratch: Arena): void {
  const count = columns.length;
  const height = Math.min(design.rows, Math.max(128, Math.floor(PANEL_ENTRIES / count)));
  const room = scratch.vector(height * count);
  for (let top = 0; top < design.rows; top += height) {
    const rows = Math.min(height, design.rows - top);
    const panel = dense(rows, count, room.subarray(0, rows * count));
    design.gather(columns, top, panel);
    const added = dense(rows, block.cols, panel.values.subarray(rows * (count - block.cols)));
    multiply(panel, added, block, { transposeA: true, keep: 1 });
  }
}

function byColumns(design: Design, columns: Int32Array, block: DenseMatrix, scratch: Arena): void {
  const column = scratch.vector(design.rows);
  const first = block.rows - block.cols;
  for (let j = first; j < block.rows; j++) {
    design.addColumn(columns[j], 1, column.fill(0));
    design.dots(columns.subarray(0, j + 1), column, block.values.subarray((j - first) * block.rows));
  }
}

/**
 * The exact products of columns rounded to 16 bits: several times faster, still positive semidefinite, and right to
 * about five digits of the columns' norms. Each column is rounded once.
 */
export function roundedProducts(design: Design, arena: Arena): CrossProducts {
  const rows = 8 * Math.ceil(design.rows / 8);
  const column = arena.vector(rows);
  const rounded = new Map<number, { at: number; unit: number }>();
  const round = (j: number): { at: number; unit: number } => {
    const at = address(arena.indices(rows / 2));
    design.addColumn(j, 1, column.fill(0));
    const entry = { at, unit: kernels().roundColumn(rows, address(column), at) };
    rounded.set(j, entry);
    return entry;
  };
  return (columns, first, scratch) => {
    const count = columns.length;
    const block = denseIn(scratch, count + 3, count - first + 1);
    const addresses = scratch.indices(count + 3);
    const units = scratch.vector(count);
    columns.forEach((j, k) => ({ at: addresses[k], unit: units[k] } = rounded.get(j) ?? round(j)));
    addresses.fill(addresses[0], count);
    kernels().addRoundedProducts(rows, address(addresses), first, count, address(block.values), block.rows);
    return { block, units };
  };
}
