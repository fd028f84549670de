// The pattern of a factor, from a graph as in ldl-order.ts. Pivot k is node order[k], and `position` is the inverse of
// that. A root's parent is NONE.
import { clearToNone, Indices, indicesAt, NONE } from "./support/views";
import { Factor, SHORT_COLUMN } from "./ldl/factor";
import { setValue } from "./support/lanes";

/** The share of stored zeros that is worth paying for a wider panel. */
const PADDING_SHARE = 0.1;
/** Narrower runs are quicker as single columns. */
const MINIMUM_WIDTH = 4;

export function invertPermutation(size: i32, order: usize, out: usize): void {
  for (let k = 0; k < size; k++) indicesAt(out)[indicesAt(order)[k]] = k;
}

/** Liu's method, with path compression. */
export function writeEliminationTree(
  size: i32,
  starts: usize,
  graph: usize,
  orders: usize,
  positions: usize,
  out: usize,
  work: usize,
): void {
  const start = indicesAt(starts);
  const neighbours = indicesAt(graph);
  const position = indicesAt(positions);
  const parent = indicesAt(out);
  const ancestor = indicesAt(work);
  clearToNone(parent, size);
  clearToNone(ancestor, size);
  for (let k = 0; k < size; k++) {
    const node = indicesAt(orders)[k];
    for (let at = start[node], end = start[node + 1]; at < end; at++) {
      for (let i = position[neighbours[at]]; i != NONE && i < k;) {
        const above = ancestor[i];
        ancestor[i] = k;
        if (above == NONE) parent[i] = k;
        i = above;
      }
    }
  }
}

/**
 * Renumbers an order and its tree in a postorder. Siblings keep their order, so the last eliminated child, usually the
 * densest, stays beside its parent. `work` holds 3 · size indices.
 */
export function writePostorder(
  size: i32,
  orders: usize,
  parents: usize,
  newOrder: usize,
  newParent: usize,
  work: usize,
): void {
  const parent = indicesAt(parents);
  const subtree = indicesAt(work);
  const place = subtree.from(size);
  const lastFree = place.from(size);
  for (let k = 0; k < size; k++) subtree[k] = 1;
  for (let k = 0; k < size; k++) if (parent[k] != NONE) subtree[parent[k]] += subtree[k];
  for (let k = size - 1, lastFreeForRoots = size - 1; k >= 0; k--) {
    const above = parent[k];
    const own = above == NONE ? lastFreeForRoots : lastFree[above];
    if (above == NONE) lastFreeForRoots -= subtree[k];
    else lastFree[above] -= subtree[k];
    place[k] = own;
    lastFree[k] = own - 1;
    indicesAt(newOrder)[own] = indicesAt(orders)[k];
    indicesAt(newParent)[own] = above == NONE ? NONE : place[above];
  }
}

/**
 * Gilbert, Ng and Peyton's method. Row i of the factor is a subtree, and a column's count is the number of those that
 * hold it. Each subtree is +1 at its entries of the matrix, −1 where two successive ones meet and −1 above its root,
 * so that summing over a column's descendants counts it once. `out` starts as zeros, `work` holds 2 · size indices, and
 * `sums` gets those of the counts and of their squares.
 */
export function writeColumnCounts(
  size: i32,
  starts: usize,
  graph: usize,
  orders: usize,
  positions: usize,
  parents: usize,
  out: usize,
  sums: usize,
  work: usize,
): void {
  const start = indicesAt(starts);
  const neighbours = indicesAt(graph);
  const position = indicesAt(positions);
  const parent = indicesAt(parents);
  const counts = indicesAt(out);
  const previousInRow = indicesAt(work);
  const finishedInto = previousInRow.from(size);
  clearToNone(previousInRow, 2 * size);
  let entries = 0.0;
  let squares = 0.0;
  for (let k = 0; k < size; k++) {
    const node = indicesAt(orders)[k];
    if (previousInRow[k] == NONE) counts[k] += 1;
    for (let at = start[node], end = start[node + 1]; at < end; at++) {
      const row = position[neighbours[at]];
      if (row < k) continue;
      counts[k] += 1;
      if (previousInRow[row] != NONE) {
        const meeting = firstUnfinishedAncestor(finishedInto, previousInRow[row]);
        counts[meeting] -= 1;
      }
      previousInRow[row] = k;
    }
    finishedInto[k] = parent[k];
    if (parent[k] != NONE) counts[parent[k]] += counts[k] - 1;
    entries += f64(counts[k]);
    squares += f64(counts[k]) * f64(counts[k]);
  }
  setValue(sums, 0, entries);
  setValue(sums, 1, squares);
}

function firstUnfinishedAncestor(finishedInto: Indices, node: i32): i32 {
  let top = node;
  while (finishedInto[top] != NONE) top = finishedInto[top];
  for (let at = node; at != top;) {
    const above = finishedInto[at];
    finishedInto[at] = top;
    at = above;
  }
  return top;
}

/**
 * A column's pattern covers its child's, and a sibling's too if it is all that their parent allows. The second is how
 * the columns of a dense constraint matrix come to share a panel.
 */
function coversPrevious(parent: Indices, counts: Indices, j: i32): bool {
  return parent[j - 1] == j || (parent[j] != NONE && parent[j - 1] == parent[j] && counts[j] == counts[parent[j]] + 1);
}

/** Cuts the columns into supernodes, and returns how many there are. */
export function partitionColumns(
  size: i32,
  parents: usize,
  columnCounts: usize,
  maximumWidth: i32,
  firstColumn: usize,
  rowStarts: usize,
  valueStarts: usize,
  supernodeOf: usize,
): i32 {
  const parent = indicesAt(parents);
  const counts = indicesAt(columnCounts);
  const rowStart = indicesAt(rowStarts);
  const valueStart = indicesAt(valueStarts);
  let s = 0;
  for (let first = 0; first < size; s++) {
    let end = first + 1;
    for (let entries = counts[first]; end < min(size, first + maximumWidth); end++) {
      if (!coversPrevious(parent, counts, end)) break;
      const width = end - first + 1;
      const stored = width * counts[end] + (width * (width - 1)) / 2;
      entries += counts[end];
      if (f64(stored - entries) > PADDING_SHARE * f64(stored)) break;
    }
    if (end - first < MINIMUM_WIDTH || counts[first] <= SHORT_COLUMN) end = first + 1;
    const height = end - first - 1 + counts[end - 1];
    rowStart[s + 1] = rowStart[s] + height;
    valueStart[s + 1] = valueStart[s] + height * (end - first);
    indicesAt(firstColumn)[s + 1] = end;
    for (; first < end; first++) indicesAt(supernodeOf)[first] = s;
  }
  return s;
}

/** Row i is in every supernode on the tree's paths from its entries up to i. Taking rows in turn leaves them sorted. */
export function writeFactorRows(record: usize, starts: usize, graph: usize, positions: usize, parents: usize): void {
  const factor = changetype<Factor>(record);
  const start = indicesAt(starts);
  const neighbours = indicesAt(graph);
  const position = indicesAt(positions);
  const rows = factor.rows;
  const supernodeOf = factor.supernodeOf;
  const next = factor.rowsUsed;
  const lastRow = factor.waiting;
  for (let s = 0; s < factor.supernodeCount; s++) next[s] = factor.rowStart[s];
  for (let i = 0; i < factor.size; i++) {
    const own = supernodeOf[i];
    rows[next[own]] = i;
    next[own] += 1;
    lastRow[own] = i;
    for (let at = start[factor.order[i]], end = start[factor.order[i] + 1]; at < end; at++) {
      const column = position[neighbours[at]];
      if (column > i) continue;
      for (let s = supernodeOf[column]; lastRow[s] != i;) {
        rows[next[s]] = i;
        next[s] += 1;
        lastRow[s] = i;
        s = supernodeOf[indicesAt(parents)[factor.firstColumn[s + 1] - 1]];
      }
    }
  }
}

/** How many places `locateProducts` lists. */
export function countProducts(count: i32, firstColumns: usize, rowStarts: usize): i32 {
  const firstColumn = indicesAt(firstColumns);
  const rowStart = indicesAt(rowStarts);
  let total = 0;
  for (let s = 0; s < count; s++) {
    const height = rowStart[s + 1] - rowStart[s];
    if (firstColumn[s + 1] - firstColumn[s] == 1 && height <= SHORT_COLUMN) total += (height * (height - 1)) / 2;
  }
  return total;
}

export function locateProducts(record: usize): void {
  const factor = changetype<Factor>(record);
  for (let source = 0, at = 0; source < factor.supernodeCount; source++) {
    if (!factor.isShort(source)) continue;
    const rows = factor.rowsOf(source);
    for (let j = 1, height = factor.height(source); j < height; j++) {
      const s = factor.supernodeOf[rows[j]];
      const diagonal = rows[j] - factor.firstColumn[s];
      const top = factor.valueStart[s] + diagonal * factor.height(s);
      for (let i = j; i < height; i++, at++)
        factor.placeOfProduct[at] = top + (i == j ? diagonal : factor.placeIn(s, rows[i]));
    }
  }
}

/** Finds where each stored entry of the matrix lies among the factor's values. */
export function locateEntries(record: usize, columnStarts: usize, rowIndices: usize, positions: usize): void {
  const factor = changetype<Factor>(record);
  const position = indicesAt(positions);
  for (let j = 0, at = 0; j < factor.size; j++) {
    for (const end = indicesAt(columnStarts)[j + 1]; at < end; at++) {
      const i = position[indicesAt(rowIndices)[at]];
      const column = min(i, position[j]);
      const s = factor.supernodeOf[column];
      const top = factor.valueStart[s] + (column - factor.firstColumn[s]) * factor.height(s);
      factor.placeOfEntry[at] = top + factor.placeIn(s, max(i, position[j]));
    }
  }
}
