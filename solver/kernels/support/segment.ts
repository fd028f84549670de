import { indexAt } from "./lanes";

/** A stretch of one column of a stacked matrix: scale · values, from `row` down, or at `row` + `indices` if there are any. */
@unmanaged
export class Segment {
  scale: f64;
  row: i32;
  count: i32;
  values: usize;
  indices: usize;
}

export const SEGMENT_BYTES: usize = 24;

/** Column j is the segments from `start[j]` up to `start[j + 1]`. */
@unmanaged
export class ColumnTable {
  start: usize;
  segments: usize;

  countOf(column: i32): i32 {
    return indexAt(this.start, column + 1) - indexAt(this.start, column);
  }

  segmentOf(column: i32, k: i32): Segment {
    return changetype<Segment>(this.segments + usize(indexAt(this.start, column) + k) * SEGMENT_BYTES);
  }

  /** Whether four columns are dense on the same rows, so that they can be read side by side. */
  areAlike(a: i32, b: i32, c: i32, d: i32): bool {
    return this.isDenseLike(a, b) && this.isDenseLike(a, c) && this.isDenseLike(a, d);
  }

  private isDenseLike(column: i32, other: i32): bool {
    const count = this.countOf(column);
    if (count != this.countOf(other)) return false;
    for (let k = 0; k < count; k++) {
      const mine = this.segmentOf(column, k);
      const theirs = this.segmentOf(other, k);
      if (mine.indices || theirs.indices || mine.row != theirs.row || mine.count != theirs.count) return false;
    }
    return true;
  }
}
