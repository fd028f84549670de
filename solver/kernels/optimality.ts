import { indexAt, setValue, valueAt } from "./support/lanes";

/** The slopes just below and just above each entry of x, of a table of hinges in a box. At a bound, one is infinite. */
export function hingeSlopes(
  count: i32,
  x: usize,
  start: usize,
  kink: usize,
  left: usize,
  right: usize,
  lower: usize,
  upper: usize,
  below: usize,
  above: usize,
): void {
  for (let j = 0; j < count; j++) {
    const value = valueAt(x, j);
    let slopeBelow = 0.0;
    let slopeAbove = 0.0;
    for (let at = indexAt(start, j), end = indexAt(start, j + 1); at < end; at++) {
      slopeBelow += valueAt(value > valueAt(kink, at) ? right : left, at);
      slopeAbove += valueAt(value < valueAt(kink, at) ? left : right, at);
    }
    setValue(below, j, value <= valueAt(lower, j) ? -Infinity : slopeBelow);
    setValue(above, j, value >= valueAt(upper, j) ? Infinity : slopeAbove);
  }
}

/** For each interval gradient + [below, above]: its element nearest to zero, and zero's signed distance from it. */
export function intervalResiduals(
  count: i32,
  gradient: usize,
  below: usize,
  above: usize,
  residual: usize,
  excess: usize,
): void {
  for (let j = 0; j < count; j++) {
    const falling = valueAt(gradient, j) + valueAt(below, j);
    const rising = valueAt(gradient, j) + valueAt(above, j);
    setValue(residual, j, falling > 0 ? falling : min(rising, 0));
    setValue(excess, j, max(falling, -rising));
  }
}
