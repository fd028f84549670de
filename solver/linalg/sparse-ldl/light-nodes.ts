import type { Graph } from "./graph";

/** Eliminating a node with this many neighbours adds no more edges than it removes. */
const LIGHT = 3;
const HEAVY = 32;
/** Fewer nodes than this share do not pay for a new graph. */
const WORTHWHILE_SHARE = 0.2;
const TAKEN = -1;

/**
 * Minimum degree rescans a node's list whenever one of its neighbours goes, which is quadratic for a constraint on many
 * variables that are each in few others, as in a transport plan. So light nodes beside heavy ones go first, all at once.
 * Returns them, the other nodes, and the graph that is left among those.
 */
export function takeLightNodes(graph: Graph): { taken: Int32Array; kept: Int32Array; rest: Graph } | undefined {
  const { size } = graph;
  const place = new Int32Array(size);
  const takenCount = markLightNodes(graph, place);
  if (takenCount <= WORTHWHILE_SHARE * size) return undefined;
  const [taken, kept] = [new Int32Array(takenCount), new Int32Array(size - takenCount)];
  for (let i = 0, count = 0; i < size; i++) {
    if (place[i] === TAKEN) taken[i - count] = i;
    else kept[(place[i] = count++)] = i;
  }
  return { taken, kept, rest: graphAmong(graph, kept, place) };
}

/** No two of them are neighbours, and none joins two nodes that are not heavy: those might have been kept apart. */
function markLightNodes({ size, start, neighbours }: Graph, place: Int32Array): number {
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (start[i + 1] - start[i] > LIGHT) continue;
    let heavy = 0;
    let isApart = true;
    for (let at = start[i]; at < start[i + 1]; at++) {
      const j = neighbours[at];
      if (start[j + 1] - start[j] >= HEAVY) heavy++;
      isApart &&= place[j] !== TAKEN;
    }
    if (heavy < Math.max(1, start[i + 1] - start[i] - 1) || !isApart) continue;
    place[i] = TAKEN;
    count++;
  }
  return count;
}

function graphAmong({ start, neighbours }: Graph, kept: Int32Array, place: Int32Array): Graph {
  const size = kept.length;
  const rest = { size, start: new Int32Array(size + 1), neighbours: new Int32Array(neighbours.length) };
  const seenBy = new Int32Array(size).fill(-1);
  for (let k = 0, end = 0; k < size; k++) {
    seenBy[k] = k;
    for (let at = start[kept[k]]; at < start[kept[k] + 1]; at++) {
      // A neighbour that is taken stands for its own neighbours.
      const j = neighbours[at];
      const last = place[j] === TAKEN ? start[j + 1] : at + 1;
      for (let next = place[j] === TAKEN ? start[j] : at; next < last; next++) {
        const other = place[neighbours[next]];
        if (seenBy[other] === k) continue;
        seenBy[other] = k;
        rest.neighbours[end++] = other;
      }
    }
    rest.start[k + 1] = end;
  }
  return { ...rest, neighbours: rest.neighbours.subarray(0, rest.start[size]) };
}
