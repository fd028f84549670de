// A sparse matrix here is compressed by columns: `start` has one more entry than there are columns.
import { Input, Output } from "../support/arrays";

/** From each entry's column, into a `start` of zeros. Afterwards start[j + 1] is where column j begins. */
function placeColumns(columnOf: Input<i32>, start: Output<i32>): void {
  for (let k = 0; k < columnOf.length; k++) start[columnOf[k] + 1] += 1;
  for (let j = 1, total = 0; j < start.length; j++) {
    const count = start[j];
    start[j] = total;
    total += count;
  }
}

/** Keeps the entries' order within a column. `start` must be zeros. Says whether no row comes after a later one. */
export function groupByColumn(
  rowOf: Input<i32>,
  columnOf: Input<i32>,
  entries: Input<f64>,
  start: Output<i32>,
  rowIndex: Output<i32>,
  values: Output<f64>,
): bool {
  placeColumns(columnOf, start);
  for (let k = 0; k < columnOf.length; k++) {
    const at = start[columnOf[k] + 1];
    start[columnOf[k] + 1] = at + 1;
    rowIndex[at] = rowOf[k];
    values[at] = entries[k];
  }
  for (let j = 1; j < start.length; j++)
    for (let at = start[j - 1] + 1; at < start[j]; at++) if (rowIndex[at] < rowIndex[at - 1]) return false;
  return true;
}

/** `outStart` must be zeros. */
export function transposeColumns(
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  outStart: Output<i32>,
  outIndex: Output<i32>,
  outValues: Output<f64>,
): void {
  placeColumns(rowIndex, outStart);
  for (let j = 1; j < start.length; j++) {
    for (let at = start[j - 1]; at < start[j]; at++) {
      const to = outStart[rowIndex[at] + 1];
      outStart[rowIndex[at] + 1] = to + 1;
      outIndex[to] = j - 1;
      outValues[to] = values[at];
    }
  }
}

/** Adds up neighbours that have the same row, in place. Returns the number of entries left. */
export function mergeRepeats(start: Output<i32>, rowIndex: Output<i32>, values: Output<f64>): i32 {
  let kept = 0;
  for (let j = 1, at = 0; j < start.length; j++) {
    for (const first = kept; at < start[j]; at++) {
      if (kept > first && rowIndex[kept - 1] == rowIndex[at]) {
        values[kept - 1] += values[at];
      } else {
        rowIndex[kept] = rowIndex[at];
        values[kept] = values[at];
        kept++;
      }
    }
    start[j] = kept;
  }
  return kept;
}

/**
 * Lists the nonzero entries of scale · matrix, moved down by `top` and right by `left`, and returns their number. With an
 * empty `start` the matrix is dense, and with empty `values` too it is the identity.
 */
export function listEntries(
  rows: i32,
  cols: i32,
  start: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  top: i32,
  left: i32,
  scale: f64,
  rowOf: Output<i32>,
  columnOf: Output<i32>,
  entries: Output<f64>,
): i32 {
  const isSparse = start.length > 0;
  const isIdentity = !isSparse && values.length == 0;
  let count = 0;
  for (let j = 0; j < cols; j++) {
    const first = isSparse ? start[j] : isIdentity ? 0 : j * rows;
    const end = isSparse ? start[j + 1] : first + (isIdentity ? min(rows, 1) : rows);
    for (let at = first; at < end; at++) {
      const value = isIdentity ? 1.0 : values[at];
      if (value == 0) continue;
      rowOf[count] = top + (isSparse ? rowIndex[at] : isIdentity ? j : at - first);
      columnOf[count] = left + j;
      entries[count] = scale * value;
      count++;
    }
  }
  return count;
}

/** Lists left ⊗ right, as in a `KroneckerMap`, from the lists of its factors. Its rows rise within each column. */
export function listProducts(
  leftRow: Input<i32>,
  leftColumn: Input<i32>,
  leftEntries: Input<f64>,
  leftRows: i32,
  leftCols: i32,
  from: Input<i32>,
  to: Input<i32>,
  rightEntries: Input<f64>,
  top: i32,
  left: i32,
  scale: f64,
  rowOf: Output<i32>,
  columnOf: Output<i32>,
  entries: Output<f64>,
): i32 {
  let count = 0;
  for (let outer = 0; outer < from.length; outer++) {
    for (let inner = 0; inner < leftRow.length; inner++, count++) {
      rowOf[count] = top + leftRow[inner] + to[outer] * leftRows;
      columnOf[count] = left + leftColumn[inner] + from[outer] * leftCols;
      entries[count] = scale * (rightEntries[outer] * leftEntries[inner]);
    }
  }
  return count;
}
