import type { SparseMatrix } from "../../model/matrix";

/** Collects the entries of a symmetric matrix, in either triangle, and tells where each lies in the upper one. */
export class Pattern {
  count = 0;
  private readonly rows: Int32Array;
  private readonly cols: Int32Array;
  private readonly values: Float64Array;

  constructor(capacity: number) {
    [this.rows, this.cols, this.values] = [
      new Int32Array(capacity),
      new Int32Array(capacity),
      new Float64Array(capacity),
    ];
  }

  /** `value` is the part that never changes. Repeated entries add up. */
  add(i: number, j: number, value: number): void {
    this.rows[this.count] = i < j ? i : j;
    this.cols[this.count] = i < j ? j : i;
    this.values[this.count++] = value;
  }

  /** `places` has the index in `upper` of each entry, in the order in which they were added. */
  build(order: number): { upper: SparseMatrix; places: Int32Array } {
    const { rows, cols, count } = this;
    const sorted = sortedBy(cols, sortedBy(rows, undefined, count, order), count, order);
    const [columnStart, rowIndex, places] = [new Int32Array(order + 1), new Int32Array(count), new Int32Array(count)];
    const values = new Float64Array(count);
    let kept = 0;
    for (let k = 0, column = -1; k < count; k++) {
      const at = sorted[k];
      if (cols[at] !== column || rows[at] !== rowIndex[kept - 1]) rowIndex[kept++] = rows[at];
      column = cols[at];
      columnStart[column + 1] = kept;
      places[at] = kept - 1;
      values[kept - 1] += this.values[at];
    }
    for (let j = 0; j < order; j++) columnStart[j + 1] ||= columnStart[j];
    const stored = { columnStart, rowIndex: rowIndex.subarray(0, kept), values: values.subarray(0, kept) };
    return { upper: { kind: "sparse", rows: order, cols: order, ...stored }, places };
  }
}

/** A stable counting sort of `items`, or of all indices. */
function sortedBy(keys: Int32Array, items: Int32Array | undefined, count: number, keyCount: number): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let k = 0; k < count; k++) next[keys[k] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const item = items ? items[k] : k;
    sorted[next[keys[item]]++] = item;
  }
  return sorted;
}
