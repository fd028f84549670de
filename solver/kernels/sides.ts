// The interior method's passes over the bounds. Side i is the bound of entry[i], with sign[i], a slack s and a multiplier z.
import { addAt, bytesOf, indexAt, setValue, valueAt } from "./support/lanes";
import { moveIntoRange } from "./support/scalars";

/** Each side's weight is 1 / (s / z + δ), and is added to its entry's. The first `variables` entries take no δ. */
export function weighSides(
  count: i32,
  entry: usize,
  slack: usize,
  multiplier: usize,
  variables: i32,
  delta: f64,
  sideWeights: usize,
  weights: usize,
): void {
  for (let i = 0; i < count; i++) {
    const k = indexAt(entry, i);
    const weight = 1 / (valueAt(slack, i) / valueAt(multiplier, i) + (k < variables ? 0 : delta));
    setValue(sideWeights, i, weight);
    addAt(weights + bytesOf(k), weight);
  }
}

/** out[entry[i]] += sign[i] · values[i] */
export function addSigned(count: i32, entry: usize, sign: usize, values: usize, out: usize): void {
  for (let i = 0; i < count; i++) addAt(out + bytesOf(indexAt(entry, i)), valueAt(sign, i) * valueAt(values, i));
}

/** How far positive values can move by these steps and stay so, up to the limit. */
export function longestPositiveStep(count: i32, values: usize, steps: usize, limit: f64): f64 {
  for (let i = 0; i < count; i++)
    if (valueAt(values, i) + limit * valueAt(steps, i) < 0) limit = -valueAt(values, i) / valueAt(steps, i);
  return limit;
}

/** Adds to `changes` what would bring each product s·z, after steps of these lengths, up to or down towards a range. */
export function recentreSides(
  count: i32,
  slack: usize,
  slackSteps: usize,
  primal: f64,
  multiplier: usize,
  multiplierSteps: usize,
  dual: f64,
  low: f64,
  high: f64,
  changes: usize,
): void {
  for (let i = 0; i < count; i++) {
    const product =
      (valueAt(slack, i) + primal * valueAt(slackSteps, i)) *
      (valueAt(multiplier, i) + dual * valueAt(multiplierSteps, i));
    addAt(changes + bytesOf(i), moveIntoRange(product, low, high));
  }
}
