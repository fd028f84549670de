import type { DenseMatrix } from "../model/matrix";
import { withArena } from "./heap";
import { SingularLayers } from "./spectral/singular-layers";

/** Falling, each within about 1e-12 of the largest. Those below 1e-13 of it are 0. The matrix need not be resident. */
export function singularValues({ rows, cols, values }: DenseMatrix): Float64Array {
  return withArena((arena) => {
    const layers = new SingularLayers(rows, cols, arena);
    layers.decompose(arena.adopt(values), 0);
    return layers.values.slice().sort().reverse();
  });
}
