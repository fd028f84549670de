/** A stretch of one column of a stacked matrix: scale · values, from `row` down, or at `row` + `indices` if there are any. */
@unmanaged
export class Segment {
  scale: f64;
  row: i32;
  count: i32;
  values: usize;
  indices: usize;
}

/** Column j is the segments from `start[j]` up to `start[j + 1]`. */
@unmanaged
export class ColumnTable {
  start: usize;
  segments: usize;

  /** The address of column j's first segment, which is also the end of the column before. */
  firstOf(column: i32): usize {
    return this.segments + usize(load<i32>(this.start + (usize(column) << 2))) * SEGMENT_BYTES;
  }
}

export const SEGMENT_BYTES: usize = 24;
