// What surrounds a point in each part of a model, for solver/run/refinement/choose-frame.ts, which names the columns.
import { Input, Output } from "../support/arrays";
import { EXCUSE_MARGIN, ROUNDING } from "./verify";

/** However large x is, an error of this many tolerances in the user's own units is looked at closely. */
export const PLAIN_ERROR = 1000.0;
const DUST = 1000.0;

function raise(column: Output<f64>, part: i32, value: f64): void {
  column[part] = max(column[part], value);
}

/** Each end is `sign` times the given one. An infinite end is passed over, and so is one that equals `others`' entry. */
export function noteDistances(
  parts: Input<i32>,
  units: Input<f64>,
  values: Input<f64>,
  sign: f64,
  ends: Input<f64>,
  others: Input<f64>,
  reach: Output<f64>,
  magnitude: Output<f64>,
  surplus: Output<f64>,
): void {
  for (let i = 0; i < values.length; i++) {
    if (!isFinite(ends[i]) || (others.length > 0 && ends[i] == others[i])) continue;
    raise(reach, parts[i], abs(values[i] - sign * ends[i]) / units[i]);
    raise(magnitude, parts[i], abs(ends[i]) / units[i]);
    surplus[parts[i]] += 1;
  }
}

/** `widths` turn a length of x into one of each quantity, and are 1 if absent. */
export function noteViolations(
  parts: Input<i32>,
  units: Input<f64>,
  values: Input<f64>,
  sizes: Input<f64>,
  widths: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
  tolerance: f64,
  closeLook: f64,
  error: Output<f64>,
  glaring: Output<f64>,
): void {
  for (let i = 0; i < values.length; i++) {
    const excess = max(lower[i] - values[i], values[i] - upper[i]);
    if (!(excess > 0 && excess < Infinity)) continue;
    const end = abs(values[i] < lower[i] ? lower[i] : upper[i]);
    const size = abs(sizes[i]);
    // An end that is far smaller than the error is taken for a zero with some rounding in it.
    const missesEnd = excess > EXCUSE_MARGIN * tolerance * end && excess < DUST * end;
    if (!missesEnd && excess <= ROUNDING * (end + size)) continue;
    const width = widths.length > 0 ? widths[i] : 1.0;
    const isPlain = excess > PLAIN_ERROR * tolerance * width || (excess > closeLook * (end + size) && end > 0);
    raise(error, parts[i], excess / units[i]);
    if (isPlain || (missesEnd && excess > EXCUSE_MARGIN * tolerance * size))
      glaring[parts[i]] = min(glaring[parts[i]], excess / units[i]);
  }
}

/** Also takes an excused gap for an error of each variable that has a cost. */
export function noteVariables(
  parts: Input<i32>,
  units: Input<f64>,
  costs: Input<f64>,
  excusedGap: f64,
  isGlaring: bool,
  surplus: Output<f64>,
  unit: Output<f64>,
  error: Output<f64>,
  glaring: Output<f64>,
): void {
  for (let j = 0; j < costs.length; j++) {
    surplus[parts[j]] -= 1;
    raise(unit, parts[j], units[j]);
    if (!(excusedGap > 0) || costs[j] == 0) continue;
    const amount = excusedGap / abs(costs[j]) / units[j];
    raise(error, parts[j], amount);
    if (isGlaring) glaring[parts[j]] = min(glaring[parts[j]], amount);
  }
}

/** In a part that has a term, bounds say nothing of the reach, so its first term takes that back to the error. */
export function noteTerm(parts: Input<i32>, error: Input<f64>, hasTerm: Output<u8>, reach: Output<f64>): void {
  for (let i = 0; i < parts.length; i++) {
    if (!hasTerm[parts[i]]) reach[parts[i]] = error[parts[i]];
    hasTerm[parts[i]] = 1;
  }
}

export function partsOfQuantities(left: Input<i32>, partOf: Input<i32>, parts: Output<i32>): void {
  for (let k = 0; k < parts.length; k++) parts[k] = partOf[left[k]];
}
