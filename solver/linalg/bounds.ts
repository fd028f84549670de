import type { Bounds } from "../model/cone";
import { firstNotFinite } from "./bulk";
import { isAll, isSame } from "./subsets";

export function isBounded({ lower, upper }: Bounds): boolean {
  return !isAll(lower, -Infinity) || !isAll(upper, Infinity);
}

/** Whether the region is one finite point: a shift of the zero cone. */
export function isEquation({ lower, upper }: Bounds): boolean {
  return (lower.length === 0 || lower[0] === upper[0]) && isSame(lower, upper) && firstNotFinite(lower) < 0;
}
