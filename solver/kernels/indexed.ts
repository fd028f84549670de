import { indexAt, setValue, valueAt } from "./support/lanes";

/** out[k] = values[indices[k]] */
export function gatherEntries(count: i32, indices: usize, values: usize, out: usize): void {
  for (let k = 0; k < count; k++) setValue(out, k, valueAt(values, indexAt(indices, k)));
}

/** out[indices[k]] = values[k] */
export function scatterEntries(count: i32, indices: usize, values: usize, out: usize): void {
  for (let k = 0; k < count; k++) setValue(out, indexAt(indices, k), valueAt(values, k));
}
