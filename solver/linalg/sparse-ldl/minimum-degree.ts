import { allowInterruptionAfter } from "../interruption";
import { BucketQueue } from "./bucket-queue";
import type { Graph } from "./graph";

/** Updating one neighbour of a pivot takes about as long as this many multiplications in a kernel. */
const WORK_PER_NEIGHBOUR = 1000;
const NONE = -1;

/** What the next pivot should have least of: neighbours, or (by Rothberg and Eisenstat's estimate) new entries. */
export type PivotRule = "degree" | "fill";

/** A fill-reducing order of the nodes: `order[k]` is the k-th to be eliminated. */
export function minimumDegreeOrder(graph: Graph, rule: PivotRule): Int32Array {
  return new QuotientGraph(graph, rule).eliminateAll();
}

/**
 * The approximate minimum degree method of Amestoy, Davis and Duff. An eliminated node becomes an element, which
 * stands for the clique of its neighbours, so the graph never grows. A variable's list holds its elements and then
 * its neighbouring variables, and an element's list holds its variables. Variables with the same list merge.
 */
class QuotientGraph {
  private readonly size: number;
  private pool: Int32Array;
  private poolEnd = 0;
  private readonly listStart: Int32Array;
  private readonly listLength: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many nodes a variable stands for: 0 once it is gone, and negated while it is in the pivot's clique. */
  private readonly weight: Int32Array;
  /** Of a variable, a bound on its neighbours' weight. Of an element, its clique's weight. */
  private readonly degree: Int32Array;
  /** 0 for an absorbed element. During a step, `clock` + the weight of an element outside the pivot's clique. */
  private readonly stamp: Float64Array;
  private clock = 2;
  /** Rings of the nodes that each variable stands for. */
  private readonly nextMerged: Int32Array;
  private readonly hashOf: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly queue: BucketQueue;
  private readonly order: Int32Array;
  private ordered = 0;
  private readonly sparseCount: number;

  constructor(
    graph: Graph,
    private readonly rule: PivotRule,
  ) {
    const size = (this.size = graph.size);
    this.pool = new Int32Array(Math.ceil(1.5 * graph.neighbours.length) + 2 * size);
    this.listStart = new Int32Array(size);
    this.listLength = new Int32Array(size);
    this.elementCount = new Int32Array(size);
    this.weight = new Int32Array(size).fill(1);
    this.degree = new Int32Array(size);
    this.stamp = new Float64Array(size).fill(1);
    this.nextMerged = new Int32Array(size);
    this.hashOf = new Int32Array(size);
    this.hashHead = new Int32Array(size).fill(NONE);
    this.hashNext = new Int32Array(size);
    this.queue = new BucketQueue(size);
    this.order = new Int32Array(size);
    this.sparseCount = size - this.setDenseNodesAside(graph);
    this.load(graph);
  }

  eliminateAll(): Int32Array {
    while (this.ordered < this.sparseCount) {
      const pivot = this.queue.takeLeast();
      this.formElement(pivot);
      allowInterruptionAfter(WORK_PER_NEIGHBOUR * (1 + this.listLength[pivot]));
      this.measureNeighbouringElements(pivot);
      this.updateLists(pivot);
      this.clock += this.size + 1;
      this.mergeTwins(pivot);
      this.requeue(pivot);
    }
    return this.order;
  }

  /** A dense node would be rescanned at nearly every step, and belongs at the end anyway. */
  private setDenseNodesAside({ size, start }: Graph): number {
    const threshold = Math.max(16, 10 * Math.sqrt(size));
    const dense: number[] = [];
    for (let i = 0; i < size; i++) if (start[i + 1] - start[i] > threshold) dense.push(i);
    dense.sort((i, j) => start[i + 1] - start[i] - (start[j + 1] - start[j]));
    for (const i of dense) this.weight[i] = 0;
    this.order.set(dense, size - dense.length);
    return dense.length;
  }

  private load({ size, start, neighbours }: Graph): void {
    const { pool, weight } = this;
    for (let i = 0; i < size; i++) {
      if (weight[i] === 0) continue;
      let end = (this.listStart[i] = this.poolEnd);
      for (let at = start[i]; at < start[i + 1]; at++) if (weight[neighbours[at]] > 0) pool[end++] = neighbours[at];
      this.degree[i] = this.listLength[i] = end - this.poolEnd;
      this.poolEnd = end;
      this.nextMerged[i] = i;
      this.queue.insert(i, this.degree[i]);
    }
  }

  /** The pivot's list becomes the union of its variables and its elements' variables; those elements are absorbed. */
  private formElement(pivot: number): void {
    const { listStart, listLength } = this;
    const elements = this.elementCount[pivot];
    if (this.poolEnd + this.degree[pivot] > this.pool.length) this.compact();
    this.emit(pivot);
    const from = listStart[pivot];
    const first = this.poolEnd;
    this.degree[pivot] = 0;
    for (let at = from; at < from + elements; at++) {
      const element = this.pool[at];
      this.gather(pivot, listStart[element], listStart[element] + listLength[element]);
      this.absorb(element);
    }
    this.gather(pivot, from + elements, from + listLength[pivot]);
    listStart[pivot] = first;
    listLength[pivot] = this.poolEnd - first;
  }

  private gather(pivot: number, from: number, to: number): void {
    const { pool, weight } = this;
    for (let at = from; at < to; at++) {
      const i = pool[at];
      if (weight[i] <= 0) continue;
      this.degree[pivot] += weight[i];
      weight[i] = -weight[i];
      pool[this.poolEnd++] = i;
      this.queue.remove(i);
    }
  }

  private absorb(element: number): void {
    this.stamp[element] = 0;
    this.listLength[element] = 0;
  }

  private emit(variable: number): void {
    let node = variable;
    do {
      this.order[this.ordered++] = node;
      node = this.nextMerged[node];
    } while (node !== variable);
    this.weight[variable] = 0;
  }

  private measureNeighbouringElements(pivot: number): void {
    const { pool, listStart, elementCount, stamp, degree, weight, clock } = this;
    for (let at = listStart[pivot], end = at + this.listLength[pivot]; at < end; at++) {
      const i = pool[at];
      const inside = -weight[i];
      for (let k = listStart[i], last = k + elementCount[i]; k < last; k++) {
        const element = pool[k];
        if (stamp[element] >= clock) stamp[element] -= inside;
        else if (stamp[element] !== 0) stamp[element] = clock + degree[element] - inside;
      }
    }
  }

  private updateLists(pivot: number): void {
    const { pool, weight } = this;
    for (let at = this.listStart[pivot], end = at + this.listLength[pivot]; at < end; at++) {
      const i = pool[at];
      if (this.pruneList(i, pivot)) continue;
      // Its only neighbours are in the clique, so eliminating it now adds no fill.
      this.degree[pivot] += weight[i];
      this.listLength[i] = 0;
      this.emit(i);
    }
  }

  /** Replaces all that the new element covers by that element. Says whether anything else is left. */
  private pruneList(i: number, pivot: number): boolean {
    const { pool, stamp, weight, clock } = this;
    const first = this.listStart[i];
    const firstVariable = first + this.elementCount[i];
    let kept = first;
    let outside = 0;
    let hash = 0;
    for (let at = first; at < firstVariable; at++) {
      const element = pool[at];
      if (stamp[element] > clock) {
        outside += stamp[element] - clock;
        hash = (hash + element) | 0;
        pool[kept++] = element;
      } else {
        this.absorb(element);
      }
    }
    const elementsEnd = kept;
    for (let at = firstVariable, end = first + this.listLength[i]; at < end; at++) {
      const j = pool[at];
      if (weight[j] <= 0) continue;
      outside += weight[j];
      hash = (hash + j) | 0;
      pool[kept++] = j;
    }
    if (kept === first) return false;

    // There is room, since the list has lost the pivot itself or one of the pivot's elements.
    pool[kept] = pool[elementsEnd];
    pool[elementsEnd] = pivot;
    this.elementCount[i] = elementsEnd - first + 1;
    this.listLength[i] = kept - first + 1;
    this.degree[i] = Math.min(this.degree[i], outside);
    const bucket = (this.hashOf[i] = (hash >>> 0) % this.size);
    this.hashNext[i] = this.hashHead[bucket];
    this.hashHead[bucket] = i;
    return true;
  }

  private mergeTwins(pivot: number): void {
    const { pool, weight, hashHead, hashNext } = this;
    for (let at = this.listStart[pivot], end = at + this.listLength[pivot]; at < end; at++) {
      if (weight[pool[at]] === 0) continue;
      const bucket = this.hashOf[pool[at]];
      for (let i = hashHead[bucket]; i !== NONE && hashNext[i] !== NONE; i = hashNext[i]) this.mergeTwinsOf(i);
      hashHead[bucket] = NONE;
    }
  }

  /** Merges into i each later variable of its hash bucket that has the same list. */
  private mergeTwinsOf(i: number): void {
    const { pool, listStart, listLength, stamp, hashNext, nextMerged } = this;
    const length = listLength[i];
    const mark = this.clock++;
    for (let at = listStart[i]; at < listStart[i] + length; at++) stamp[pool[at]] = mark;
    for (let before = i, j = hashNext[i]; j !== NONE; j = hashNext[j]) {
      let same = listLength[j] === length;
      for (let k = 0; same && k < length; k++) same = stamp[pool[listStart[j] + k]] === mark;
      if (!same) {
        before = j;
        continue;
      }
      this.weight[i] += this.weight[j];
      this.weight[j] = listLength[j] = 0;
      hashNext[before] = hashNext[j];
      const afterI = nextMerged[i];
      nextMerged[i] = nextMerged[j];
      nextMerged[j] = afterI;
    }
  }

  private requeue(pivot: number): void {
    const { pool, weight, degree } = this;
    const first = this.listStart[pivot];
    const remaining = this.sparseCount - this.ordered;
    let kept = first;
    for (let at = first; at < this.poolEnd; at++) {
      const i = pool[at];
      if (weight[i] === 0) continue;
      const own = (weight[i] = -weight[i]);
      const total = (degree[i] = Math.min(degree[i] + degree[pivot], remaining) - own);
      // The neighbours inside the newest clique are joined already. The root brings the fill back to a degree's range.
      const joined = degree[pivot] - own;
      const key = this.rule === "degree" ? total : Math.sqrt((total * total - joined * joined) / own);
      this.queue.insert(i, Math.round(key));
      pool[kept++] = i;
    }
    this.listLength[pivot] = kept - first;
    this.poolEnd = kept;
  }

  /** Live lists never take more room than the graph did, so a pool of the same size always suffices. */
  private compact(): void {
    const { pool, listStart, listLength } = this;
    const fresh = new Int32Array(pool.length);
    let end = 0;
    for (let node = 0; node < this.size; node++) {
      const from = listStart[node];
      listStart[node] = end;
      for (let k = 0; k < listLength[node]; k++) fresh[end++] = pool[from + k];
    }
    this.pool = fresh;
    this.poolEnd = end;
  }
}
