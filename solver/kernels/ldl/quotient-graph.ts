import { clearToNone, Indices, NONE, Numbers } from "../support/views";
import { BucketQueue } from "./bucket-queue";

/**
 * The approximate minimum degree method of Amestoy, Davis and Duff. An eliminated node becomes an element, which
 * stands for the clique of its neighbours, so the graph never grows. A variable's list holds its elements and then
 * its neighbouring variables, and an element's list holds its variables. Variables with the same list merge.
 * `minimumDegreeOrder` lays out this record, field for field.
 */
@unmanaged
export class QuotientGraph {
  /** 0 for an absorbed element. During a step, `clock` + the weight of an element outside the pivot's clique. */
  stamp: Numbers;
  queue: BucketQueue;
  pool: Indices;
  sparePool: Indices;
  order: Indices;
  listStart: Indices;
  listLength: Indices;
  elementCount: Indices;
  /** How many nodes a variable stands for: 0 once it is gone, and negated while it is in the pivot's clique. */
  weight: Indices;
  /** Of a variable, a bound on its neighbours' weight. Of an element, its clique's weight. */
  degree: Indices;
  /** Rings of the nodes that each variable stands for. */
  nextMerged: Indices;
  hashOf: Indices;
  hashHead: Indices;
  hashNext: Indices;
  size: i32;
  poolSize: i32;
  /** Whether a pivot should have the least new entries, by Rothberg and Eisenstat's estimate, or the least neighbours. */
  isByFill: i32;
  sparseCount: i32;
  poolEnd: i32;
  ordered: i32;
  clock: f64;

  /** Dense nodes go to the end of the order as they come: one would be rescanned at nearly every step. */
  load(start: Indices, neighbours: Indices, mostNeighbours: i32): void {
    const size = this.size;
    const pool = this.pool;
    const weight = this.weight;
    clearToNone(this.hashHead, size);
    clearToNone(this.queue.head, size + 1);
    this.clock = 2;
    this.sparseCount = size;
    for (let i = size - 1; i >= 0; i--) {
      this.stamp[i] = 1;
      if (start[i + 1] - start[i] > mostNeighbours) this.order[--this.sparseCount] = i;
      else weight[i] = 1;
    }
    for (let i = 0, end = 0; i < size; i++) {
      if (weight[i] == 0) continue;
      for (let at = start[i]; at < start[i + 1]; at++) if (weight[neighbours[at]] > 0) pool[end++] = neighbours[at];
      const length = end - this.poolEnd;
      this.listStart[i] = this.poolEnd;
      this.listLength[i] = length;
      this.degree[i] = length;
      this.poolEnd = end;
      this.nextMerged[i] = i;
      this.queue.insert(i, length);
    }
  }

  /** Returns the number of the pivot's neighbours. */
  eliminateNext(): i32 {
    const pivot = this.queue.takeLeast();
    this.formElement(pivot);
    const count = this.listLength[pivot];
    this.measureNeighbouringElements(pivot);
    this.updateLists(pivot);
    this.clock += f64(this.size + 1);
    this.mergeTwins(pivot);
    this.requeue(pivot);
    return count;
  }

  /** The pivot's list becomes the union of its variables and its elements' variables; those elements are absorbed. */
  private formElement(pivot: i32): void {
    const listStart = this.listStart;
    const listLength = this.listLength;
    const elements = this.elementCount[pivot];
    if (this.poolEnd + this.degree[pivot] > this.poolSize) this.compact();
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

  private gather(pivot: i32, from: i32, to: i32): void {
    const pool = this.pool;
    const weight = this.weight;
    for (let at = from; at < to; at++) {
      const i = pool[at];
      if (weight[i] <= 0) continue;
      this.degree[pivot] += weight[i];
      weight[i] = -weight[i];
      pool[this.poolEnd++] = i;
      this.queue.remove(i);
    }
  }

  private absorb(element: i32): void {
    this.stamp[element] = 0;
    this.listLength[element] = 0;
  }

  private emit(variable: i32): void {
    let node = variable;
    do {
      this.order[this.ordered++] = node;
      node = this.nextMerged[node];
    } while (node != variable);
    this.weight[variable] = 0;
  }

  private measureNeighbouringElements(pivot: i32): void {
    const pool = this.pool;
    const listStart = this.listStart;
    const elementCount = this.elementCount;
    const stamp = this.stamp;
    const degree = this.degree;
    const weight = this.weight;
    const clock = this.clock;
    for (let at = listStart[pivot], end = at + this.listLength[pivot]; at < end; at++) {
      const i = pool[at];
      const inside = -weight[i];
      for (let k = listStart[i], last = k + elementCount[i]; k < last; k++) {
        const element = pool[k];
        if (stamp[element] >= clock) stamp[element] -= f64(inside);
        else if (stamp[element] != 0) stamp[element] = clock + f64(degree[element] - inside);
      }
    }
  }

  private updateLists(pivot: i32): void {
    const pool = this.pool;
    const weight = this.weight;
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
  private pruneList(i: i32, pivot: i32): bool {
    const pool = this.pool;
    const stamp = this.stamp;
    const weight = this.weight;
    const clock = this.clock;
    const first = this.listStart[i];
    const firstVariable = first + this.elementCount[i];
    let kept = first;
    let outside = 0;
    let hash = 0;
    for (let at = first; at < firstVariable; at++) {
      const element = pool[at];
      if (stamp[element] > clock) {
        outside += i32(stamp[element] - clock);
        hash += element;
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
      hash += j;
      pool[kept++] = j;
    }
    if (kept == first) return false;

    // There is room, since the list has lost the pivot itself or one of the pivot's elements.
    pool[kept] = pool[elementsEnd];
    pool[elementsEnd] = pivot;
    this.elementCount[i] = elementsEnd - first + 1;
    this.listLength[i] = kept - first + 1;
    this.degree[i] = min(this.degree[i], outside);
    const bucket = i32(u32(hash) % u32(this.size));
    this.hashOf[i] = bucket;
    this.hashNext[i] = this.hashHead[bucket];
    this.hashHead[bucket] = i;
    return true;
  }

  private mergeTwins(pivot: i32): void {
    const pool = this.pool;
    const weight = this.weight;
    const hashHead = this.hashHead;
    const hashNext = this.hashNext;
    for (let at = this.listStart[pivot], end = at + this.listLength[pivot]; at < end; at++) {
      if (weight[pool[at]] == 0) continue;
      const bucket = this.hashOf[pool[at]];
      for (let i = hashHead[bucket]; i != NONE && hashNext[i] != NONE; i = hashNext[i]) this.mergeTwinsOf(i);
      hashHead[bucket] = NONE;
    }
  }

  /** Merges into i each later variable of its hash bucket that has the same list. */
  private mergeTwinsOf(i: i32): void {
    const pool = this.pool;
    const listStart = this.listStart;
    const listLength = this.listLength;
    const stamp = this.stamp;
    const hashNext = this.hashNext;
    const nextMerged = this.nextMerged;
    const length = listLength[i];
    const mark = this.clock++;
    for (let at = listStart[i]; at < listStart[i] + length; at++) stamp[pool[at]] = mark;
    for (let before = i, j = hashNext[i]; j != NONE; j = hashNext[j]) {
      let same = listLength[j] == length;
      for (let k = 0; same && k < length; k++) same = stamp[pool[listStart[j] + k]] == mark;
      if (!same) {
        before = j;
        continue;
      }
      this.weight[i] += this.weight[j];
      this.weight[j] = 0;
      listLength[j] = 0;
      hashNext[before] = hashNext[j];
      const afterI = nextMerged[i];
      nextMerged[i] = nextMerged[j];
      nextMerged[j] = afterI;
    }
  }

  private requeue(pivot: i32): void {
    const pool = this.pool;
    const weight = this.weight;
    const degree = this.degree;
    const first = this.listStart[pivot];
    const remaining = this.sparseCount - this.ordered;
    let kept = first;
    for (let at = first; at < this.poolEnd; at++) {
      const i = pool[at];
      if (weight[i] == 0) continue;
      const own = -weight[i];
      weight[i] = own;
      const total = min(degree[i] + degree[pivot], remaining) - own;
      degree[i] = total;
      // The neighbours inside the newest clique are joined already. The root brings the fill back to a degree's range.
      const joined = degree[pivot] - own;
      const fill = (f64(total - joined) * f64(total + joined)) / f64(own);
      this.queue.insert(i, this.isByFill ? i32(sqrt(max(0, fill)) + 0.5) : total);
      pool[kept++] = i;
    }
    this.listLength[pivot] = kept - first;
    this.poolEnd = kept;
  }

  /** Live lists never take more room than the graph did, so a pool of the same size always suffices. */
  private compact(): void {
    const pool = this.pool;
    const listStart = this.listStart;
    const listLength = this.listLength;
    const fresh = this.sparePool;
    let end = 0;
    for (let node = 0; node < this.size; node++) {
      const from = listStart[node];
      listStart[node] = end;
      for (let k = 0; k < listLength[node]; k++) fresh[end++] = pool[from + k];
    }
    this.sparePool = pool;
    this.pool = fresh;
    this.poolEnd = end;
  }
}
