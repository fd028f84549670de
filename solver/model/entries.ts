import type { ConstraintReport, Status } from "./report";

/** Which limit an entry rests on, as a report's `binding` holds it. */
export const BINDING = { none: 0, lower: 1, upper: 2, equation: 3 } as const;

/** Where a certificate ended the run, the last iterate was not approaching anything, and would only mislead. */
export function hasPoint(status: Status): boolean {
  return status !== "infeasible" && status !== "unbounded" && status !== "invalid";
}

/** Whether an entry rests on a limit that it could have left: an equation or a fixed value has no choice. */
export function isBinding({ binding }: { binding?: Uint8Array }, entry: number): boolean {
  return binding?.[entry] === BINDING.lower || binding?.[entry] === BINDING.upper;
}

/** `noise` is that of the variable or constraint that the values belong to. */
export function countNonzeros(values: Float64Array, noise = 0): number {
  let count = 0;
  for (const value of values) if (Math.abs(value) > noise) count++;
  return count;
}

/**
 * How far a row is outside its limits, in its own units, or zero if it holds within the tolerance. Violations are
 * ranked and printed by this alone.
 */
export function violatedBy(
  { slack, violation }: Pick<ConstraintReport, "slack" | "violation">,
  entry: number,
  tolerance: number,
): number {
  return violation[entry] > tolerance ? -slack[entry] : 0;
}

/** The indices of the few greatest values above a threshold, greatest first. */
export function greatest(most: number, count: number, valueAt: (index: number) => number, threshold = 0): number[] {
  const kept: number[] = [];
  let least = threshold;
  for (let index = 0; index < count; index++) {
    if (!(valueAt(index) > least)) continue;
    kept.push(index);
    kept.sort((a, b) => valueAt(b) - valueAt(a)).splice(most);
    if (kept.length === most) least = valueAt(kept[most - 1]);
  }
  return kept;
}
