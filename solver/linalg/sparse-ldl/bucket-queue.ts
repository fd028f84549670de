const NONE = -1;

/** A priority queue of the items 0 .. size − 1 with whole keys up to `size`. Among equals, the newest comes first. */
export class BucketQueue {
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly keys: Int32Array;
  private least = 0;

  constructor(size: number) {
    this.head = new Int32Array(size + 1).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.keys = new Int32Array(size);
  }

  insert(item: number, key: number): void {
    const first = this.head[key];
    this.keys[item] = key;
    this.next[item] = first;
    this.previous[item] = NONE;
    if (first !== NONE) this.previous[first] = item;
    this.head[key] = item;
    if (key < this.least) this.least = key;
  }

  remove(item: number): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.head[this.keys[item]] = after;
  }

  /** The queue must not be empty. */
  takeLeast(): number {
    while (this.head[this.least] === NONE) this.least++;
    const item = this.head[this.least];
    this.remove(item);
    return item;
  }
}
