import { addProduct, columnMajor, transposed } from "../product";
import { kernels } from "../runtime";

/** Where a sum of outer products comes from: `count` vectors at an address, and a weight ≥ 0 for each. */
export interface WeightedVectors {
  order: number;
  count: number;
  vectors: number;
  weightOf(column: number): number;
}

/** out += Σ weight_j · v_j v_j', exactly symmetric, from out's lower triangle. `scratch` may be the vectors themselves. */
export function addOuterProducts(
  { order, count, vectors, weightOf }: WeightedVectors,
  scratch: number,
  out: number,
): void {
  for (let j = 0; j < count; j++) {
    kernels().scaleInto(order, Math.sqrt(weightOf(j)), vectors + 8 * j * order, scratch + 8 * j * order);
  }
  const roots = columnMajor(scratch, order);
  addProduct(
    { rows: order, cols: order, depth: count, lower: true },
    1,
    roots,
    transposed(roots),
    columnMajor(out, order),
  );
  kernels().mirrorLower(order, out);
}
