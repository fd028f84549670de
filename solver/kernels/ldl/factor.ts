import { Indices, Numbers } from "../support/views";

/** A single column with at most this many entries is applied at once, to places that were listed beforehand. */
export const SHORT_COLUMN = 8;

/** The record that `SparseLdl` lays out, field for field. `Supernodes` there explains the pattern. */
@unmanaged
export class Factor {
  size: i32;
  supernodeCount: i32;
  matrixEntries: i32;
  regularised: i32;
  order: Indices;
  placeOfEntry: Indices;
  firstColumn: Indices;
  rowStart: Indices;
  valueStart: Indices;
  rows: Indices;
  supernodeOf: Indices;
  signs: Numbers;
  /** The panels of L, with D on their diagonals. */
  values: Numbers;
  inversePivots: Numbers;
  /** In a solve, the vector in pivot order. In a factorisation, the sum of the sizes of what went into each pivot. */
  permuted: Numbers;
  /** Linked lists of the finished supernodes whose first unused row lies in a given supernode. */
  waiting: Indices;
  nextWaiting: Indices;
  rowsUsed: Indices;
  /** Where each row lies in the panel being factored, and the same for the rows of one update. */
  placeOfRow: Indices;
  targetRows: Indices;
  gathered: Numbers;
  packedRows: Numbers;
  packedColumns: Numbers;
  tile: Numbers;
  /** A panel in which single columns are gathered, to be applied together. */
  batch: Numbers;
  /** For each short column in turn, where each product of two entries below its diagonal goes. */
  placeOfProduct: Indices;
  productsUsed: i32;

  @inline width(s: i32): i32 {
    return this.firstColumn[s + 1] - this.firstColumn[s];
  }

  @inline height(s: i32): i32 {
    return this.rowStart[s + 1] - this.rowStart[s];
  }

  @inline isShort(s: i32): bool {
    return this.width(s) == 1 && this.height(s) <= SHORT_COLUMN;
  }

  @inline panel(s: i32): Numbers {
    return this.values.from(this.valueStart[s]);
  }

  @inline rowsOf(s: i32): Indices {
    return this.rows.from(this.rowStart[s]);
  }

  /** Rows rise, so no more of them can follow a row than it is short of the last. In a dense corner that is exact. */
  placeIn(s: i32, row: i32): i32 {
    const rows = this.rowsOf(s);
    let high = this.height(s) - 1;
    let low = max(0, high - (rows[high] - row));
    high = min(high, row - rows[0]);
    if (rows[low] == row) return low;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
