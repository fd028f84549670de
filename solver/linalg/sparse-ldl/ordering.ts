import { address, type Arena } from "../heap";
import { allowInterruptionAfter } from "../interruption";
import { kernels } from "../runtime";
import type { Graph } from "./graph";

/** Fewer light nodes than this share do not pay for a new graph. */
const WORTHWHILE_SHARE = 0.2;
/** Updating one neighbour of a pivot takes about as long as this many multiplications in a kernel. */
const WORK_PER_NEIGHBOUR = 1000;
const NEIGHBOURS_PER_SLICE = 2000;

/** What the next pivot should have least of: neighbours, or new entries. */
export type PivotRule = "degree" | "fill";

/**
 * `order[k]` is the k-th node to be eliminated. Minimum degree rescans a node's list whenever one of its neighbours goes,
 * which is quadratic for a constraint on many variables that are each in few others, as in a transport plan. So light
 * nodes beside heavy ones go first, all at once. The graph must be resident.
 */
export function fillReducingOrder(graph: Graph, rule: PivotRule, arena: Arena): Int32Array {
  const { size } = graph;
  const [start, neighbours] = [address(graph.start), address(graph.neighbours)];
  const [place, order] = [address(arena.indices(size)), arena.indices(size)];
  const taken = kernels().findLightNodes(size, start, neighbours, place, address(order));
  if (taken <= WORTHWHILE_SHARE * size) return minimumDegreeOrder(graph, rule, arena);

  const count = size - taken;
  const [kept, work] = [address(order) + 4 * taken, address(arena.indices(count))];
  const rest = { size: count, start: arena.indices(count + 1), neighbours: arena.indices(graph.start[size]) };
  kernels().writeGraphAmong(count, kept, place, start, neighbours, address(rest.start), address(rest.neighbours), work);
  const others = fillReducingOrder(rest, rule, arena);
  kernels().renameIndices(count, kept, address(others));
  order.set(others, taken);
  return order;
}

/** Lays out the records of solver/kernels/ldl/quotient-graph.ts and bucket-queue.ts. */
function minimumDegreeOrder({ size, start, neighbours }: Graph, rule: PivotRule, arena: Arena): Int32Array {
  const lists = (count: number, length: number): number[] =>
    Array.from({ length: count }, () => address(arena.indices(length)));
  const record = (...fields: number[]): number => address(arena.adoptIndices(Int32Array.from(fields)));
  const poolSize = Math.ceil(1.5 * start[size]) + 2 * size;
  const order = arena.indices(size);
  const graph = record(
    /* stamp */ address(arena.vector(size)),
    /* queue */ record(0, ...lists(4, size + 1)),
    /* pool, sparePool */ ...lists(2, poolSize),
    address(order),
    /* listStart to hashNext */ ...lists(9, size),
    size,
    poolSize,
    Number(rule === "fill"),
    /* sparseCount to clock */ ...[0, 0, 0, 0, 0],
  );
  const mostNeighbours = Math.max(16, Math.floor(10 * Math.sqrt(size)));
  const sparseCount = kernels().beginOrder(graph, address(start), address(neighbours), mostNeighbours);
  while (kernels().orderSome(graph, NEIGHBOURS_PER_SLICE))
    allowInterruptionAfter(WORK_PER_NEIGHBOUR * NEIGHBOURS_PER_SLICE);
  order.subarray(sparseCount).sort((i, j) => start[i + 1] - start[i] - (start[j + 1] - start[j]));
  return order;
}
