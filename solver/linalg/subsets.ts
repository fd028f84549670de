import { areEqual, gatherValues, holdsOnly, scatterValues } from "./generated/passes";
import { isResident } from "./heap";

/** Tells a pass that it has no such array. */
export const ABSENT = new Float64Array(0);

/** A pass pays if there are many indices, and it need not copy far more entries than it uses. */
function isForPass(indices: Int32Array, whole: Float64Array): boolean {
  return indices.length > 64 && (whole.length < 8 * indices.length || isResident(whole));
}

/** out[k] = values[indices[k]] */
export function pick(
  values: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  if (isForPass(indices, values)) gatherValues(values, indices, out);
  else for (let k = 0; k < indices.length; k++) out[k] = values[indices[k]];
  return out;
}

/** out[indices[k]] = values[k] */
export function scatter(values: Float64Array, indices: Int32Array, out: Float64Array): Float64Array {
  if (isForPass(indices, out)) scatterValues(values, indices, out);
  else for (let k = 0; k < indices.length; k++) out[indices[k]] = values[k];
  return out;
}

export function isAll(values: Float64Array, value: number): boolean {
  // The first entry often tells, which spares the pass its copy.
  return values.length === 0 || (values[0] === value && (values.length === 1 || holdsOnly(values, value)));
}

export function isSame(a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean {
  if (a === b) return true;
  if (a instanceof Float64Array && b instanceof Float64Array) return areEqual(a, b);
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** For an array that the kernels may not be able to reach. It is NaN if an entry is. */
export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}
