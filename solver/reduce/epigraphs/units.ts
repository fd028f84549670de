// A cone such as (t, 1, e) is well conditioned only where e is near 1. So a function is written in units of the sizes
// that an earlier run found.

/** Entries this far below the largest are likely on their way to zero, which is no unit. */
const LEAST_SHARE = 1e-3;
/** A cone whose sides differ by more than this factor slows ADMM by more than a new start costs. */
const GREATEST_MISMATCH = 100;

/** For each argument of a function, and last for its results: the unit of each entry. */
export type Units = (Float64Array | undefined)[];

/** By the index of the defined variable. */
export type ModelUnits = Map<number, Units>;

/** Nothing, if the values say nothing of their size. Where they `stayPositive`, even a small one is its own unit. */
export function unitsOf(values: Float64Array, stayPositive: boolean): Float64Array | undefined {
  const largest = largestOf(values);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  return values.map((value) =>
    nearestPowerOfTwo(stayPositive && value > 0 ? value : Math.max(Math.abs(value), LEAST_SHARE * largest)),
  );
}

/** Whether the units that were found call for a new start. If none were used, they were 1. */
export function isFarOff(used: Float64Array | undefined, found: Float64Array | undefined): boolean {
  const ratio = found ? largestOf(found) / (used ? largestOf(used) : 1) : 1;
  return Math.max(ratio, 1 / ratio) > GREATEST_MISMATCH;
}

/** Rounding keeps the matrices the same while a number is swept over nearby values. */
export function nearestPowerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

function largestOf(values: Float64Array): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}
