import { mapPages } from "../linalg/bulk";
import type { Arena } from "../linalg/heap";
import { LIMITS } from "../model/limits";
import { dense } from "../model/matrix";
import { checkSize, type ReadContext } from "./data-file";
import { tooLarge } from "./files/too-large";

export type DataMemory = Omit<ReadContext, "warn">;

/** Hands out the matrices for one model's data, within the limits on each and on all together. */
export function createDataMemory(arena?: Arena): DataMemory {
  let used = 0;
  let textBytes = 0;
  const reserve = (bytes: number): void => {
    const limit = LIMITS.modelMemoryBytes;
    if (used + bytes > limit) throw tooLarge("With this file, the model's data", used + bytes, limit);
    used += bytes;
  };
  const vector = (length: number): Float64Array => arena?.vector(length) ?? new Float64Array(length);
  const indices = (length: number): Int32Array => arena?.indices(length) ?? new Int32Array(length);
  return {
    allocate(rows, cols) {
      checkSize(rows, cols);
      reserve(8 * rows * cols);
      const values = vector(rows * cols);
      mapPages(values);
      return dense(rows, cols, values);
    },
    reserveTable(rows, cols) {
      checkSize(rows, cols);
      reserve(8 * rows * cols);
    },
    reserveText(characters) {
      const limit = LIMITS.tableTextBytes;
      if ((textBytes += 40 + 2 * characters) > limit)
        throw tooLarge("With this file, the tables' text", textBytes, limit);
    },
    allocateSparse(rows, cols, entries) {
      checkSize(rows, cols, entries);
      reserve(12 * entries + 4 * cols);
      return {
        kind: "sparse",
        rows,
        cols,
        columnStart: indices(cols + 1),
        rowIndex: indices(entries),
        values: vector(entries),
      };
    },
  };
}
