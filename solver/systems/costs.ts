/** A matrix that stores this share of its entries is multiplied faster as a dense one. */
const DENSE_SHARE = 0.2;

export function isDenseEnough(entries: number, rows: number, cols: number): boolean {
  return entries >= DENSE_SHARE * rows * cols;
}
