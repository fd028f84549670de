import { buildTriangle } from "../../linalg/generated/passes";
import type { SparseMatrix } from "../../model/matrix";

/** Rows, columns, and the parts of the values that never change, which start as zeros. */
export type Entries = [Int32Array, Int32Array, Float64Array];

/** Collects the entries of a symmetric matrix, in either triangle, and tells where each lies in the upper one. */
export class Pattern {
  count = 0;
  private readonly entries: Entries;

  constructor(capacity: number) {
    this.entries = [new Int32Array(capacity), new Int32Array(capacity), new Float64Array(capacity)];
  }

  /** `write` fills the room for this many entries. Repeated entries add up. */
  add(count: number, write: (...room: Entries) => void): void {
    write(...this.between(this.count, (this.count += count)));
  }

  /** `write` says how many it used. */
  addUpTo(most: number, write: (...room: Entries) => number): void {
    this.count += write(...this.between(this.count, this.count + most));
  }

  /** `places` has the index in `upper` of each entry, in the order in which they were added. */
  build(order: number): { upper: SparseMatrix; places: Int32Array } {
    const { count } = this;
    const [byRow, places, rowIndex] = [0, 1, 2].map(() => new Int32Array(count));
    const [values, start] = [new Float64Array(count), new Int32Array(order + 2)];
    buildTriangle(...this.between(0, count), byRow, places, rowIndex, values, start, new Int32Array(order + 2));
    const stored = { rowIndex: rowIndex.subarray(0, start[order]), values: values.subarray(0, start[order]) };
    return {
      upper: { kind: "sparse", rows: order, cols: order, columnStart: start.subarray(0, order + 1), ...stored },
      places,
    };
  }

  private between(first: number, end: number): Entries {
    return this.entries.map((array) => array.subarray(first, end)) as Entries;
  }
}
