import { toDense } from "../../model/matrix";
import { ANY_EXPRESSION, type Atom } from "../atom";
import { type ConeForm, inUnits, single, squaresBelowProduct, times } from "../cone-form";

/** A file's generalised power cone gives weights as the call's matrix: one column, above zero, that sums to 1. */
export const geoMean: Atom = {
  name: "geo_mean",
  summary: "The geometric mean of all entries.",
  formula: "(e₁ ⋯ eₙ)^(1/n), for e ≥ 0",
  parameters: [ANY_EXPRESSION],
  takes: "vector",
  curvature: () => "concave",
  sign: () => "nonnegative",
  monotonicity: () => "rising",
  domain: () => "nonnegative",
  value({ matrix }, { values }) {
    if (values.some((entry) => entry < 0)) return -Infinity;
    const weights = matrix && toDense(matrix).values;
    return Math.exp(
      values.reduce((total, entry, i) => total + (weights?.[i] ?? 1 / values.length) * Math.log(entry), 0),
    );
  },
  /** Means of pairs, level by level. An odd one out is paired with the result itself, which leaves the mean as it is. */
  coneForm(form, { matrix }, { entries }) {
    if (matrix && entries.length > 1) return single(weightedMean(form, entries, toDense(matrix).values));
    const result = single(form.variable());
    const scaled = Array.from(entries, (column) => inUnits(form, column));
    let level = scaled.map(([entry]) => entry);
    do {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / 2) }, (_, k) => {
        const mean = below.length <= 2 ? result : single(form.variable());
        squaresBelowProduct(form, [mean], below[2 * k], below.at(2 * k + 1) ?? result);
        return mean;
      });
    } while (level.length > 1);
    return times(Math.exp(scaled.reduce((total, [, unit]) => total + Math.log(unit), 0) / scaled.length), result);
  },
};

/** The mean of each half, and then of those two. */
function weightedMean(form: ConeForm, entries: Int32Array, weights: Float64Array): number {
  if (entries.length === 1) return entries[0];
  const half = entries.length >> 1;
  const sumOf = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const first = weightedMean(form, entries.subarray(0, half), weights.subarray(0, half));
  const second = weightedMean(form, entries.subarray(half), weights.subarray(half));
  const mean = form.variable();
  const exponent = sumOf(weights.subarray(0, half)) / sumOf(weights);
  form.inCone({ kind: "power", exponent }, [first, second, mean].map(single));
  return mean;
}
