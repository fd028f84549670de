// As in subsets.ts, for resident arrays. The indices are not checked.
import { address } from "./heap";
import { kernels } from "./runtime";
import { addressOf } from "./vector";

/** out[k] = values[indices[k]] */
export function gatherEntries(values: Float64Array, indices: Int32Array, out: Float64Array): void {
  kernels().gatherEntries(indices.length, address(indices), address(values), addressOf(out, indices.length));
}

/** out[indices[k]] = values[k] */
export function scatterEntries(values: Float64Array, indices: Int32Array, out: Float64Array): void {
  kernels().scatterEntries(indices.length, address(indices), addressOf(values, indices.length), address(out));
}
