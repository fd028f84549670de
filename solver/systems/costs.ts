// Every estimate of work is in floating-point operations at the speed of a sparse product. No decision uses the clock.
import { entryCount, type LinearMap } from "../model/matrix";
import type { SystemMatrix } from "./system-matrix";

/** A matrix that stores this share of its entries is multiplied faster as a dense one. */
const DENSE_SHARE = 0.2;
/** How many times faster a dense product with a vector runs, and a blocked product of matrices. */
const DENSE_SPEEDUP = 3;
const BLOCKED_SPEEDUP = 12;

export function isDenseEnough(entries: number, rows: number, cols: number): boolean {
  return entries >= DENSE_SHARE * rows * cols;
}

/** Of a pass over this many dense entries. */
export function denseCost(entries: number): number {
  return (2 * entries) / DENSE_SPEEDUP;
}

/** Of the products of all pairs of `order` dense vectors of this length. */
export function gramCost(order: number, length: number): number {
  return (order * order * length) / BLOCKED_SPEEDUP + denseCost(order * length);
}

export function choleskyCost(order: number): number {
  return order ** 3 / (3 * BLOCKED_SPEEDUP) + 4 * denseCost(order ** 2);
}

/** Of a product with the map or its transpose. */
export function mapCost(map: LinearMap): number {
  if (map.kind !== "kronecker") return map.kind === "sparse" ? 2 * entryCount(map) : denseCost(entryCount(map));
  const { left, right } = map;
  return mapCost(left) * right.rows + mapCost(right) * left.rows;
}

/** Of a product with H. */
export function productCost({ diagonal, forms, groups }: SystemMatrix): number {
  let total = 4 * diagonal.length;
  for (const { map } of forms) total += mapCost(map);
  for (const { parts, weights } of groups) {
    total += 2 * weights.length;
    for (const { map } of parts) total += 2 * mapCost(map);
  }
  return total;
}
