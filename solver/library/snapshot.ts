import type { MatrixLike } from "../model/given";

/** Data is at most a family of tables, in a record by name. */
const DEEPEST = 6;

function isMatrixLike(given: object): given is MatrixLike {
  return "get" in given && typeof given.get === "function" && "rows" in given && "columns" in given;
}

function copyOfView(view: ArrayBufferView): unknown {
  // A Buffer's own `slice` copies nothing.
  return view instanceof DataView ? "a DataView" : Uint8Array.prototype.slice.call(view);
}

/**
 * A copy that later changes of the original cannot reach, and that can be sent to another thread. What is no data at
 * all becomes its description, for the model's reader to refuse.
 */
export function snapshot<Given>(given: Given): Given;
export function snapshot(given: unknown, depth: number): unknown;
export function snapshot(given: unknown, depth = 0): unknown {
  if (typeof given === "function" || typeof given === "symbol") return `a ${typeof given}`;
  if (typeof given !== "object" || given === null) return given;
  if (ArrayBuffer.isView(given)) return copyOfView(given);
  if (depth > DEEPEST) return "an object that holds itself";
  if (Array.isArray(given)) return given.map((item) => snapshot(item, depth + 1));
  if (given instanceof Date) return new Date(given);
  if (!isMatrixLike(given))
    return Object.fromEntries(Object.entries(given).map(([key, value]) => [key, snapshot(value, depth + 1)]));
  const rowOf = (i: number): unknown[] => Array.from({ length: given.columns }, (_, j) => given.get(i, j));
  return Array.from({ length: given.rows }, (_, i) => rowOf(i));
}
