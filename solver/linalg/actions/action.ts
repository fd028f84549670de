/** In place of `out`, when only the sizes are wanted. No array starts at this address. */
export const NO_OUTPUT = 0;

/** The output from a later entry on, if there is one. */
export function shifted(out: number, bytes: number): number {
  return out === NO_OUTPUT ? out : out + bytes;
}

/** How one kind of linear map acts. It takes byte addresses, so that a part of a vector costs no object. */
export interface Action {
  /** out += scale · A · x */
  add(scale: number, x: number, out: number): void;
  /** out += scale · A' · y */
  addTranspose(scale: number, y: number, out: number): void;
  /** As `add`, and sizes += |scale| · |A| · |x| */
  addWithAbs(scale: number, x: number, out: number, sizes: number): void;
  /** As `addTranspose`, and sizes += |scale| · |A|' · |y| */
  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void;
}

/** A matrix, which can also act on every column or row of another. */
export interface MatrixAction extends Action {
  /** out += scale · A · X, or with A', for X of `width` columns. */
  addFromLeft(transpose: boolean, width: number, scale: number, x: number, out: number): void;
  /** out += scale · X · A, or with A', for X of `height` rows. */
  addFromRight(transpose: boolean, height: number, scale: number, x: number, out: number): void;
}
