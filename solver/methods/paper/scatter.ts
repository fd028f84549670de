import { address } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";

/** Fills a resident vector with numbers of size about one that have no pattern, the same for the same seed. */
export function scatter(out: Float64Array, seed = 0): Float64Array {
  kernels().fillScattered(out.length, seed, address(out));
  return out;
}
