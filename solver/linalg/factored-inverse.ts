import { addProduct, columnMajor, from, transposed, type View } from "./product";
import { kernels } from "./runtime";

const SMALLEST_SPLIT = 16;
const STRIP = 64;

/** out = (LL')⁻¹. All three are addresses of square matrices, and only L's lower triangle is read. */
export function invertFactored(order: number, factor: number, out: number, work: number): void {
  const [inverse, result] = [columnMajor(work, order), columnMajor(out, order)];
  kernels().fillWith(order * order, 0, work);
  kernels().fillWith(order * order, 0, out);
  invertTriangle(order, columnMajor(factor, order), inverse, result);
  kernels().fillWith(order * order, 0, out);
  // By strips of rows, since each has only zeros to the right of the diagonal.
  for (let first = 0; first < order; first += STRIP) {
    const [end, strip] = [Math.min(order, first + STRIP), from(inverse, first, 0)];
    addProduct({ rows: end, cols: end, depth: end - first, lower: true }, 1, transposed(strip), strip, result);
  }
  kernels().mirrorLower(order, out);
}

/** [A, 0; B, C]⁻¹ = [A⁻¹, 0; −C⁻¹BA⁻¹, C⁻¹]. `out` and `scratch` must start as zeros. */
function invertTriangle(order: number, l: View, out: View, scratch: View): void {
  if (order <= SMALLEST_SPLIT) return kernels().invertLower(order, l.start, l.across, out.start);
  const half = 4 * Math.ceil(order / 8);
  const [rest, corner, product] = [order - half, from(out, half, half), from(scratch, half, 0)];
  invertTriangle(half, l, out, scratch);
  invertTriangle(rest, from(l, half, half), corner, from(scratch, half, half));
  addProduct({ rows: rest, cols: half, depth: half }, 1, from(l, half, 0), out, product);
  addProduct({ rows: rest, cols: half, depth: rest }, -1, corner, product, from(out, half, 0));
}
