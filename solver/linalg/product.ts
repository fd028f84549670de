import { allowInterruptionAfter } from "./interruption";
import { isWorthSplitting, splitRange } from "./parallel/threads";
import { kernels } from "./runtime";

/** A matrix in WebAssembly memory: entry (i, j) is i · down + j · across doubles from the address `start`. */
export interface View {
  start: number;
  down: number;
  across: number;
}

export function columnMajor(start: number, stride: number): View {
  return { start, down: 1, across: stride };
}

export function transposed({ start, down, across }: View): View {
  return { start, down: across, across: down };
}

/** The part of a matrix from entry (row, column) on. */
export function from({ start, down, across }: View, row: number, column: number): View {
  return { start: start + 8 * (row * down + column * across), down, across };
}

export interface ProductShape {
  rows: number;
  cols: number;
  depth: number;
  /** Only the lower triangle is wanted. Entries above the diagonal are then left unspecified. */
  lower?: boolean;
}

/** The packed kernel does about this many multiplications in the time that one entry takes to come from memory. */
const PRODUCTS_PER_WORK = 4;

/** A product with more multiplications than this, which take about a fifth of a second, is done in halves. */
const LONGEST_UNINTERRUPTED = 2e9;

/** Entries with row + reach ≥ column are wanted. */
function addPiece(
  rows: number,
  cols: number,
  depth: number,
  scale: number,
  a: View,
  b: View,
  c: View,
  reach: number,
): void {
  kernels().addDenseProduct(
    rows,
    cols,
    depth,
    scale,
    a.start,
    a.down,
    a.across,
    b.start,
    b.down,
    b.across,
    c.start,
    c.across,
    reach,
  );
}

/** C += scale · A · B for a column-major C. */
export function addProduct(shape: ProductShape, scale: number, a: View, b: View, c: View): void {
  const { rows, cols, depth, lower } = shape;
  if (rows * cols * depth > LONGEST_UNINTERRUPTED && Math.max(cols, depth) > 64)
    return addInHalves(shape, scale, a, b, c);
  allowInterruptionAfter(rows * cols * depth);
  const reach = lower ? 0 : cols;
  const work = (rows * cols * depth) / PRODUCTS_PER_WORK;
  if (!isWorthSplitting(work)) return addPiece(rows, cols, depth, scale, a, b, c, reach);
  // Each piece packs the whole of one factor again, so the longer side is the one to cut.
  const addRows = (first: number, count: number): void =>
    addPiece(
      count,
      Math.min(cols, reach + first + count),
      depth,
      scale,
      from(a, first, 0),
      b,
      from(c, first, 0),
      reach + first,
    );
  const addColumns = (first: number, count: number): void =>
    addPiece(rows, count, depth, scale, a, from(b, 0, first), from(c, 0, first), reach - first);
  // The pieces of a triangle differ in size: with more of them, taken largest first, the threads end together.
  if (rows >= 2 * cols || (rows > cols && !lower)) splitRange(rows, work, addRows, 2);
  else splitRange(cols, work, addColumns, lower ? 4 : 2);
}

function addInHalves(shape: ProductShape, scale: number, a: View, b: View, c: View): void {
  const { rows, cols, depth, lower } = shape;
  const half = 16 * Math.ceil(Math.max(cols, depth) / 32);
  addProduct(depth > cols ? { ...shape, depth: half } : { ...shape, cols: half }, scale, a, b, c);
  if (depth > cols) return addProduct({ ...shape, depth: depth - half }, scale, from(a, 0, half), from(b, half, 0), c);
  const top = lower ? half : 0;
  addProduct(
    { ...shape, rows: rows - top, cols: cols - half },
    scale,
    from(a, top, 0),
    from(b, 0, half),
    from(c, top, half),
  );
}

/** C = scale · A · B for a column-major C without gaps between its columns. */
export function setProduct(shape: ProductShape, scale: number, a: View, b: View, c: number): void {
  kernels().fillWith(shape.rows * shape.cols, 0, c);
  addProduct(shape, scale, a, b, columnMajor(c, shape.rows));
}

/** out += scale · A · x for a column-major A. */
export function addMatrixVector(rows: number, cols: number, a: number, scale: number, x: number, out: number): void {
  allowInterruptionAfter(PRODUCTS_PER_WORK * rows * cols);
  if (!isWorthSplitting(rows * cols)) return kernels().denseAdd(rows, cols, a, rows, scale, x, 1, out);
  splitRange(rows, rows * cols, (first, count) =>
    kernels().denseAdd(count, cols, a + 8 * first, rows, scale, x, 1, out + 8 * first),
  );
}

/** out += scale · A' · y for a column-major A. */
export function addTransposeVector(rows: number, cols: number, a: number, scale: number, y: number, out: number): void {
  allowInterruptionAfter(PRODUCTS_PER_WORK * rows * cols);
  if (!isWorthSplitting(rows * cols)) return kernels().denseAddTranspose(rows, cols, a, rows, scale, y, out);
  const addColumns = (first: number, count: number): void =>
    kernels().denseAddTranspose(rows, count, a + 8 * first * rows, rows, scale, y, out + 8 * first);
  splitRange(cols, rows * cols, addColumns, 4);
}
