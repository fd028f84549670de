import { ANY_EXPRESSION, type Atom } from "../atom";
import { single, squaresBelowProduct } from "../cone-form";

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
  value(_call, { values }) {
    if (values.some((entry) => entry < 0)) return -Infinity;
    return Math.exp(values.reduce((total, entry) => total + Math.log(entry), 0) / values.length);
  },
  /** Means of pairs, level by level. An odd one out is paired with the result itself, which leaves the mean as it is. */
  coneForm(form, _call, { entries }) {
    const result = form.variable();
    let level = Array.from(entries);
    do {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / 2) }, (_, k) => {
        const mean = below.length <= 2 ? result : form.variable();
        squaresBelowProduct(form, [single(mean)], single(below[2 * k]), single(below.at(2 * k + 1) ?? result));
        return mean;
      });
    } while (level.length > 1);
    return single(result);
  },
};
