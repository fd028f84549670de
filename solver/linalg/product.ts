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

/** C += scale · A · B for a column-major C. */
export function addProduct({ rows, cols, depth, lower }: ProductShape, scale: number, a: View, b: View, c: View): void {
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
    lower ? 0 : cols,
  );
}
