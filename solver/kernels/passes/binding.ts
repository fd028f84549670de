// Which limits bind at an answer. The codes are those of `BINDING` in solver/model/entries.ts.
import { Input, Output } from "../support/arrays";
import { relativeViolation } from "./verify";

const NONE: u8 = 0;
const LOWER: u8 = 1;
const UPPER: u8 = 2;
const EQUATION: u8 = 3;

/** A number this far below another is lost when the two are added. */
export const LOST_SHARE = 1e-15;
/** Where every value is zero but for rounding, nothing gives a scale, and this one stands in. */
export const LEAST_SCALE = 1e-6;
/** A solved model may leave a row or an entry that has a price this many tolerances short of its limit. */
const PRICED_MARGIN = 1000.0;

/** The nearer limit, if the value is past it or within `reach` of it. */
function limitWithin(reach: f64, value: f64, lower: f64, upper: f64): u8 {
  if (lower == upper) return EQUATION;
  if (min(value - lower, upper - value) > reach) return NONE;
  return value - lower <= upper - value ? LOWER : UPPER;
}

export function measureSlack(
  activity: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  sizes: Input<f64>,
  offset: i32,
  slack: Output<f64>,
  violation: Output<f64>,
): void {
  for (let entry = 0, i = offset; entry < slack.length; entry++, i++) {
    slack[entry] = min(activity[i] - lower[i], upper[i] - activity[i]);
    violation[entry] = relativeViolation(activity[i], lower[i], upper[i], 1 + sizes[i]);
  }
}

export function markBindingRows(
  activity: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  sizes: Input<f64>,
  offset: i32,
  duals: Input<f64>,
  noise: f64,
  tolerance: f64,
  binding: Output<u8>,
): void {
  for (let entry = 0, i = offset; entry < duals.length; entry++, i++) {
    const scale = abs(duals[entry]) > noise ? PRICED_MARGIN * (1 + sizes[i]) : max(LEAST_SCALE, min(1.0, sizes[i]));
    binding[entry] = limitWithin(tolerance * scale + 100 * LOST_SHARE * sizes[i], activity[i], lower[i], upper[i]);
  }
}

/** Without `prices`, every entry is taken to have one. */
export function markBindingBounds(
  values: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  prices: Input<f64>,
  noise: f64,
  binding: Output<u8>,
): void {
  for (let j = 0; j < values.length; j++) {
    const margin = prices.length == 0 || prices[j] != 0 ? PRICED_MARGIN : 1.0;
    binding[j] = limitWithin(margin * (noise + 100 * LOST_SHARE * abs(values[j])), values[j], lower[j], upper[j]);
  }
}

/** Keeps the slopes that stand out of the tolerance and push against a bound that binds. The others become zero. */
export function keepPushing(
  slopes: Input<f64>,
  sizes: Input<f64>,
  binding: Input<u8>,
  tolerance: f64,
  out: Output<f64>,
): void {
  for (let j = 0; j < slopes.length; j++) {
    const pushes = binding[j] == EQUATION || binding[j] == (slopes[j] > 0 ? LOWER : UPPER);
    out[j] = pushes && abs(slopes[j]) > tolerance * sizes[j] ? slopes[j] : 0;
  }
}
