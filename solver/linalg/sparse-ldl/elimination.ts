import type { SparseMatrix } from "../../model/matrix";
import { address, withArena } from "../heap";
import { kernels } from "../runtime";
import { type Graph, graphOf } from "./graph";
import { fillReducingOrder, type PivotRule } from "./ordering";

/** A second ordering is tried when one factorisation would cost this many operations for each edge of the graph. */
const COSTLY_FLOPS_PER_EDGE = 1000;

/** The order of a factorisation and what it will cost, found in time near the matrix's size, not the factor's. */
export interface Elimination {
  graph: Graph;
  /** `order[k]` is the index of the k-th pivot. Every other array here is by pivot, in a postorder of the tree. */
  order: Int32Array;
  /** The inverse of `order`, and so by index. */
  position: Int32Array;
  /** The elimination tree, with −1 above a root. */
  parent: Int32Array;
  /** The entries of each column of the factor, its diagonal included. */
  counts: Int32Array;
  /** Of the whole factor. It takes up to 12 bytes for each, and a solve takes 4 operations for each. */
  entries: number;
  /** Of one factorisation. */
  flops: number;
}

export function planElimination(upper: SparseMatrix): Elimination {
  return withArena((arena) => {
    const graph = graphOf(upper, arena);
    let best = eliminationBy(graph, "fill");
    if (best.flops > COSTLY_FLOPS_PER_EDGE * graph.neighbours.length) {
      const other = eliminationBy(graph, "degree");
      if (other.flops < best.flops) best = other;
    }
    return { ...best, graph: { size: graph.size, start: graph.start.slice(), neighbours: graph.neighbours.slice() } };
  });
}

function eliminationBy(graph: Graph, rule: PivotRule): Omit<Elimination, "graph"> {
  return withArena((arena) => {
    const { size } = graph;
    const [start, neighbours] = [address(graph.start), address(graph.neighbours)];
    const anyOrder = address(fillReducingOrder(graph, rule, arena));
    const [order, position, parent, counts] = [0, 1, 2, 3].map(() => arena.indices(size));
    const [anyParent, work, sums] = [address(arena.indices(size)), address(arena.indices(3 * size)), arena.vector(2)];
    const [pivots, places, tree] = [order, position, parent].map(address);
    kernels().invertPermutation(size, anyOrder, places);
    kernels().writeEliminationTree(size, start, neighbours, anyOrder, places, anyParent, work);
    kernels().writePostorder(size, anyOrder, anyParent, pivots, tree, work);
    kernels().invertPermutation(size, pivots, places);
    kernels().writeColumnCounts(size, start, neighbours, pivots, places, tree, address(counts), address(sums), work);
    return {
      order: order.slice(),
      position: position.slice(),
      parent: parent.slice(),
      counts: counts.slice(),
      entries: sums[0],
      flops: sums[1],
    };
  });
}
