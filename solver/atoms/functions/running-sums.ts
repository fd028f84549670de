import { ANY_EXPRESSION, KEEPING_ORDER, type LinearAtom } from "../atom";
import { difference, single } from "../cone-form";

/** Down each column. As a matrix they would take n² / 2 coefficients, and as a chain of equations they take 3n. */
export const runningSums: LinearAtom = {
  name: "cumsum",
  summary: "The running sums down each column.",
  formula: "e₁ + … + eᵢ",
  parameters: [ANY_EXPRESSION],
  takes: "columns",
  curvature: () => "convex",
  ...KEEPING_ORDER,
  value(_call, { rows, values }) {
    const sums = values.slice();
    for (let k = 0; k < sums.length; k++) if (k % rows > 0) sums[k] += sums[k - 1];
    return sums;
  },
  coneForm(form, _call, { rows, entries }) {
    const sums = Array.from(entries, () => form.variable());
    sums.forEach((sum, k) => {
      const step = k % rows > 0 ? difference(sum, sums[k - 1]) : single(sum);
      form.bound([...step, [entries[k], -1]], 0, 0);
    });
    return sums.map(single);
  },
};
