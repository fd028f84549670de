// Graphs of symmetric matrices, and fill-reducing orders of their nodes. Node j's neighbours are
// neighbours[start[j] .. start[j + 1]). Arrays that are written must start as zeros.
import { clearToNone, indicesAt, NONE } from "./support/views";
import { QuotientGraph } from "./ldl/quotient-graph";

/** Eliminating a node with this many neighbours adds no more edges than it removes. */
const LIGHT = 3;
const HEAVY = 32;

/** `start` has size + 2 entries. False if the matrix is not an upper triangle. */
export function writeGraph(size: i32, columnStarts: usize, rowIndices: usize, starts: usize, out: usize): bool {
  const columnStart = indicesAt(columnStarts);
  const rowIndex = indicesAt(rowIndices);
  const neighbours = indicesAt(out);
  const next = indicesAt(starts).from(1);
  for (let j = 0, at = 0; j < size; j++) {
    for (const end = columnStart[j + 1]; at < end; at++) {
      const i = rowIndex[at];
      if (i > j) return false;
      if (i == j) continue;
      next[i + 1] += 1;
      next[j + 1] += 1;
    }
  }
  for (let j = 0; j < size; j++) next[j + 1] += next[j];
  for (let j = 0, at = 0; j < size; j++) {
    for (const end = columnStart[j + 1]; at < end; at++) {
      const i = rowIndex[at];
      if (i == j) continue;
      neighbours[next[i]] = j;
      neighbours[next[j]] = i;
      next[i] += 1;
      next[j] += 1;
    }
  }
  return true;
}

/**
 * Lists the light nodes and then the others in `nodes`, and returns how many are light. No two of them are neighbours,
 * and none joins two nodes that are not heavy: those might have been kept apart. `places` numbers the others.
 */
export function findLightNodes(size: i32, starts: usize, graph: usize, places: usize, out: usize): i32 {
  const start = indicesAt(starts);
  const neighbours = indicesAt(graph);
  const place = indicesAt(places);
  const nodes = indicesAt(out);
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (start[i + 1] - start[i] > LIGHT) continue;
    let heavy = 0;
    let isApart = true;
    for (let at = start[i]; at < start[i + 1]; at++) {
      const j = neighbours[at];
      if (start[j + 1] - start[j] >= HEAVY) heavy++;
      if (place[j] == NONE) isApart = false;
    }
    if (heavy < max(1, start[i + 1] - start[i] - 1) || !isApart) continue;
    place[i] = NONE;
    nodes[count++] = i;
  }
  for (let i = 0, kept = 0; i < size; i++) {
    if (place[i] == NONE) continue;
    nodes[count + kept] = i;
    place[i] = kept++;
  }
  return count;
}

/** The graph among the `count` kept nodes, once the light ones are eliminated. */
export function writeGraphAmong(
  count: i32,
  keptNodes: usize,
  places: usize,
  starts: usize,
  graph: usize,
  restStarts: usize,
  out: usize,
  work: usize,
): void {
  const kept = indicesAt(keptNodes);
  const place = indicesAt(places);
  const start = indicesAt(starts);
  const neighbours = indicesAt(graph);
  const rest = indicesAt(out);
  const seenBy = indicesAt(work);
  clearToNone(seenBy, count);
  for (let k = 0, end = 0; k < count; k++) {
    seenBy[k] = k;
    for (let at = start[kept[k]]; at < start[kept[k] + 1]; at++) {
      // A neighbour that is taken stands for its own neighbours.
      const j = neighbours[at];
      const last = place[j] == NONE ? start[j + 1] : at + 1;
      for (let next = place[j] == NONE ? start[j] : at; next < last; next++) {
        const other = place[neighbours[next]];
        if (seenBy[other] == k) continue;
        seenBy[other] = k;
        rest[end++] = other;
      }
    }
    indicesAt(restStarts)[k + 1] = end;
  }
}

/** indices[k] ← names[indices[k]] */
export function renameIndices(count: i32, names: usize, indices: usize): void {
  const own = indicesAt(indices);
  for (let k = 0; k < count; k++) own[k] = indicesAt(names)[own[k]];
}

/** Returns how many nodes are not dense. */
export function beginOrder(record: usize, starts: usize, neighbours: usize, mostNeighbours: i32): i32 {
  const graph = changetype<QuotientGraph>(record);
  graph.load(indicesAt(starts), indicesAt(neighbours), mostNeighbours);
  return graph.sparseCount;
}

/** Takes pivots until about this many of their neighbours have been updated. False once all are taken. */
export function orderSome(record: usize, updates: i32): bool {
  const graph = changetype<QuotientGraph>(record);
  while (updates > 0 && graph.ordered < graph.sparseCount) updates -= 1 + graph.eliminateNext();
  return graph.ordered < graph.sparseCount;
}
