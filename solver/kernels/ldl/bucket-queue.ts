import { Indices, NONE } from "../support/views";

/** A priority queue of the items 0 .. size − 1 with whole keys up to `size`. Among equals, the newest comes first. */
@unmanaged
export class BucketQueue {
  least: i32;
  head: Indices;
  next: Indices;
  previous: Indices;
  keys: Indices;

  insert(item: i32, key: i32): void {
    const first = this.head[key];
    this.keys[item] = key;
    this.next[item] = first;
    this.previous[item] = NONE;
    if (first != NONE) this.previous[first] = item;
    this.head[key] = item;
    if (key < this.least) this.least = key;
  }

  remove(item: i32): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (after != NONE) this.previous[after] = before;
    if (before != NONE) this.next[before] = after;
    else this.head[this.keys[item]] = after;
  }

  /** The queue must not be empty. */
  takeLeast(): i32 {
    while (this.head[this.least] == NONE) this.least++;
    const item = this.head[this.least];
    this.remove(item);
    return item;
  }
}
