import type { SparseMatrix } from "../../model/matrix";
import { type Graph, graphOf, invertPermutation } from "./graph";
import { takeLightNodes } from "./light-nodes";
import { minimumDegreeOrder, type PivotRule } from "./minimum-degree";

export const ROOT = -1;
/** A second ordering is tried when one factorisation would cost this many operations for each edge of the graph. */
const COSTLY_FLOPS_PER_EDGE = 1000;

/** The order of a factorisation and what it will cost, found in time near the matrix's size, not the factor's. */
export interface Elimination {
  graph: Graph;
  /** `order[k]` is the index of the k-th pivot. Every other array here is by pivot, in a postorder of the tree. */
  order: Int32Array;
  /** The elimination tree. */
  parent: Int32Array;
  /** The entries of each column of the factor, its diagonal included. */
  counts: Int32Array;
  /** Of the whole factor. It takes up to 12 bytes for each, and a solve takes 4 operations for each. */
  entries: number;
  /** Of one factorisation. */
  flops: number;
}

export function planElimination(upper: SparseMatrix): Elimination {
  const graph = graphOf(upper);
  const byFill = eliminationIn(graph, orderOf(graph, "fill"));
  if (byFill.flops <= COSTLY_FLOPS_PER_EDGE * graph.neighbours.length) return byFill;
  const byDegree = eliminationIn(graph, orderOf(graph, "degree"));
  return byDegree.flops < byFill.flops ? byDegree : byFill;
}

function orderOf(graph: Graph, rule: PivotRule): Int32Array {
  const light = takeLightNodes(graph);
  if (!light) return minimumDegreeOrder(graph, rule);
  const { taken, kept, rest } = light;
  const order = new Int32Array(graph.size);
  order.set(taken);
  orderOf(rest, rule).forEach((node, k) => (order[taken.length + k] = kept[node]));
  return order;
}

function eliminationIn(graph: Graph, anyOrder: Int32Array): Elimination {
  const anyParent = eliminationTree(graph, anyOrder);
  const place = postorderPlaces(anyParent);
  const order = new Int32Array(graph.size);
  const parent = new Int32Array(graph.size);
  for (let k = 0; k < graph.size; k++) {
    order[place[k]] = anyOrder[k];
    parent[place[k]] = anyParent[k] === ROOT ? ROOT : place[anyParent[k]];
  }
  const counts = columnCounts(graph, order, parent);
  let entries = 0;
  let flops = 0;
  for (let k = 0; k < graph.size; k++) {
    entries += counts[k];
    flops += counts[k] * counts[k];
  }
  return { graph, order, parent, counts, entries, flops };
}

/** Liu's method, with path compression. */
function eliminationTree({ size, start, neighbours }: Graph, order: Int32Array): Int32Array {
  const position = invertPermutation(order);
  const parent = new Int32Array(size).fill(ROOT);
  const ancestor = new Int32Array(size).fill(ROOT);
  for (let k = 0; k < size; k++) {
    for (let at = start[order[k]]; at < start[order[k] + 1]; at++) {
      for (let i = position[neighbours[at]]; i !== ROOT && i < k;) {
        const above = ancestor[i];
        ancestor[i] = k;
        if (above === ROOT) parent[i] = k;
        i = above;
      }
    }
  }
  return parent;
}

/** Siblings keep their order, so the last eliminated child, usually the densest, stays beside its parent. */
function postorderPlaces(parent: Int32Array): Int32Array {
  const size = parent.length;
  const subtree = new Int32Array(size).fill(1);
  for (let k = 0; k < size; k++) if (parent[k] !== ROOT) subtree[parent[k]] += subtree[k];

  const place = new Int32Array(size);
  const lastFree = new Int32Array(size);
  for (let k = size - 1, lastFreeForRoots = size - 1; k >= 0; k--) {
    if (parent[k] === ROOT) {
      place[k] = lastFreeForRoots;
      lastFreeForRoots -= subtree[k];
    } else {
      place[k] = lastFree[parent[k]];
      lastFree[parent[k]] -= subtree[k];
    }
    lastFree[k] = place[k] - 1;
  }
  return place;
}

/**
 * Gilbert, Ng and Peyton's method. Row i of the factor is a subtree, and a column's count is the number of those that
 * hold it. Each subtree is +1 at its entries of the matrix, −1 where two successive ones meet and −1 above its root,
 * so that summing over a column's descendants counts it once.
 */
function columnCounts({ size, start, neighbours }: Graph, order: Int32Array, parent: Int32Array): Int32Array {
  const position = invertPermutation(order);
  const counts = new Int32Array(size);
  const previousInRow = new Int32Array(size).fill(ROOT);
  const finishedInto = new Int32Array(size).fill(ROOT);
  for (let k = 0; k < size; k++) {
    if (previousInRow[k] === ROOT) counts[k]++;
    for (let at = start[order[k]]; at < start[order[k] + 1]; at++) {
      const row = position[neighbours[at]];
      if (row < k) continue;
      counts[k]++;
      if (previousInRow[row] !== ROOT) counts[firstUnfinishedAncestor(finishedInto, previousInRow[row])]--;
      previousInRow[row] = k;
    }
    finishedInto[k] = parent[k];
    if (parent[k] !== ROOT) counts[parent[k]] += counts[k] - 1;
  }
  return counts;
}

function firstUnfinishedAncestor(finishedInto: Int32Array, node: number): number {
  let top = node;
  while (finishedInto[top] !== ROOT) top = finishedInto[top];
  for (let at = node; at !== top;) {
    const above = finishedInto[at];
    finishedInto[at] = top;
    at = above;
  }
  return top;
}
