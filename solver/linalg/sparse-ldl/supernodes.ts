import type { SparseMatrix } from "../../model/matrix";
import type { Arena } from "../heap";
import { type Elimination, ROOT } from "./elimination";
import { invertPermutation } from "./graph";

/** Wider runs of columns are cut, so that a packed panel stays in the cache. */
export const MAXIMUM_WIDTH = 96;
/** The share of stored zeros that is worth paying for a wider panel. */
const PADDING_SHARE = 0.1;
/** Narrower runs are quicker as single columns. */
const MINIMUM_WIDTH = 4;

/**
 * The factor as runs of columns with one pattern. Each is stored as a dense column-major panel whose rows are the
 * run's own columns and then those below. Where the factor is very sparse, every run is one column.
 */
export interface Supernodes {
  count: number;
  /** These three have `count + 1` entries. */
  firstColumn: Int32Array;
  rowStart: Int32Array;
  valueStart: Int32Array;
  /** Rising within each supernode. */
  rows: Int32Array;
  supernodeOf: Int32Array;
  tallest: number;
}

export function findSupernodes(elimination: Elimination, arena: Arena): Supernodes {
  const { counts } = elimination;
  const firstColumn = arena.adoptIndices(partitionColumns(elimination));
  const count = firstColumn.length - 1;
  const rowStart = arena.indices(count + 1);
  const valueStart = arena.indices(count + 1);
  const supernodeOf = arena.indices(counts.length);
  let tallest = 0;
  for (let s = 0; s < count; s++) {
    const width = firstColumn[s + 1] - firstColumn[s];
    const height = width - 1 + counts[firstColumn[s + 1] - 1];
    rowStart[s + 1] = rowStart[s] + height;
    valueStart[s + 1] = valueStart[s] + height * width;
    tallest = Math.max(tallest, height);
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) supernodeOf[j] = s;
  }
  const rows = arena.indices(rowStart[count]);
  const supernodes = { count, firstColumn, rowStart, valueStart, rows, supernodeOf, tallest };
  fillRows(supernodes, elimination);
  return supernodes;
}

function partitionColumns({ parent, counts }: Elimination): Int32Array {
  const size = parent.length;
  const firstColumn = new Int32Array(size + 1);
  // A column's pattern covers its child's, and a sibling's too if it is all that their parent allows. The second is how
  // the columns of a dense constraint matrix come to share a panel.
  const coversPrevious = (j: number): boolean =>
    j < size &&
    (parent[j - 1] === j || (parent[j] !== ROOT && parent[j - 1] === parent[j] && counts[j] === counts[parent[j]] + 1));
  let count = 0;
  for (let first = 0; first < size;) {
    let end = first + 1;
    for (let entries = counts[first]; end - first < MAXIMUM_WIDTH && coversPrevious(end); end++) {
      const width = end - first + 1;
      const stored = width * counts[end] + (width * (width - 1)) / 2;
      entries += counts[end];
      if (stored - entries > PADDING_SHARE * stored) break;
    }
    firstColumn[count++] = first;
    first = end - first < MINIMUM_WIDTH ? first + 1 : end;
  }
  firstColumn[count] = size;
  return firstColumn.subarray(0, count + 1);
}

/** Row i is in every supernode on the tree's paths from its entries up to i. Taking rows in turn leaves them sorted. */
function fillRows(supernodes: Supernodes, { graph, order, parent }: Elimination): void {
  const { count, firstColumn, rowStart, rows, supernodeOf } = supernodes;
  const { size, start, neighbours } = graph;
  const position = invertPermutation(order);
  const next = rowStart.slice();
  const lastRow = new Int32Array(count).fill(ROOT);
  for (let i = 0; i < size; i++) {
    rows[next[supernodeOf[i]]++] = lastRow[supernodeOf[i]] = i;
    for (let at = start[order[i]]; at < start[order[i] + 1]; at++) {
      const column = position[neighbours[at]];
      if (column > i) continue;
      for (let s = supernodeOf[column]; lastRow[s] !== i; s = supernodeOf[parent[firstColumn[s + 1] - 1]]) {
        rows[next[s]++] = lastRow[s] = i;
      }
    }
  }
}

/** Where each stored entry of the matrix lies among the factor's values. */
export function locateEntries(
  upper: SparseMatrix,
  order: Int32Array,
  supernodes: Supernodes,
  arena: Arena,
): Int32Array {
  const { cols, columnStart, rowIndex } = upper;
  const { firstColumn, rowStart, valueStart, rows, supernodeOf } = supernodes;
  const position = invertPermutation(order);
  const places = arena.indices(columnStart[cols]);
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const row = Math.max(position[rowIndex[at]], position[j]);
      const column = Math.min(position[rowIndex[at]], position[j]);
      const s = supernodeOf[column];
      let low = rowStart[s];
      for (let high = rowStart[s + 1] - 1; low < high;) {
        const middle = (low + high) >>> 1;
        if (rows[middle] < row) low = middle + 1;
        else high = middle;
      }
      places[at] = valueStart[s] + (column - firstColumn[s]) * (rowStart[s + 1] - rowStart[s]) + low - rowStart[s];
    }
  }
  return places;
}
