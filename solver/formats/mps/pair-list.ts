import { withRoomFor } from "../files/growing";

/**
 * Distinct pairs of indices, in the order of their coming. It keeps to typed arrays, since a large file's pairs would
 * fill the JavaScript heap. While each first index meets rising second ones, as in nearly every file, none can be a
 * repeat, and no table for looking them up is made.
 */
export class PairList {
  length = 0;
  private pairs: Int32Array = new Int32Array(32);
  /** For each first index, the last second one plus 1. */
  private latest: Int32Array = new Int32Array(16);
  /** Open addressing, at most half full. A slot holds a position plus 1, or 0 if it is free. */
  private slots?: Int32Array;

  /** False if the pair was there already. */
  add(first: number, second: number): boolean {
    this.latest = withRoomFor(first + 1, this.latest);
    if (second >= this.latest[first]) this.latest[first] = second + 1;
    else if (this.positionOf(first, second) >= 0) return false;
    this.pairs = withRoomFor(2 * this.length + 2, this.pairs);
    this.pairs[2 * this.length] = first;
    this.pairs[2 * this.length++ + 1] = second;
    if (this.slots && 2 * this.length > this.slots.length) this.slots = undefined;
    if (this.slots) this.slots[this.slotOf(this.slots, first, second)] = this.length;
    return true;
  }

  at(position: number): [first: number, second: number] {
    return [this.pairs[2 * position], this.pairs[2 * position + 1]];
  }

  /** -1 if the pair is not there. */
  positionOf(first: number, second: number): number {
    const slots = (this.slots ??= this.index());
    return slots[this.slotOf(slots, first, second)] - 1;
  }

  private index(): Int32Array {
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.length + 16)));
    for (let at = 0; at < this.length; at++)
      slots[this.slotOf(slots, this.pairs[2 * at], this.pairs[2 * at + 1])] = at + 1;
    return slots;
  }

  /** The slot that holds the pair, or else the free one where it would go. */
  private slotOf(slots: Int32Array, first: number, second: number): number {
    const { pairs } = this;
    const mixed = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
    let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1);
    while (slots[slot] > 0 && (pairs[2 * slots[slot] - 2] !== first || pairs[2 * slots[slot] - 1] !== second))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}
