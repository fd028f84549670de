import { formatNumber } from "../model/naming";
import { ANY_EXPRESSION, KEEPING_ORDER, type ReducingAtom } from "./atom";
import { type Combination, difference, single, times } from "./cone-form";
import { countOf, extremeTerm, sumOfLast } from "./extreme-term";

/** The sum of the k entries that lie farthest to one side: 1 for the largest, and −1 for the smallest. */
export function extremeSum(name: string, side: 1 | -1): Omit<ReducingAtom, "summary" | "formula"> {
  return {
    name,
    parameters: [
      ANY_EXPRESSION,
      { name: "k", description: "How many entries; a fraction takes that share of the last.", constant: "number" },
    ],
    takes: "vector",
    curvature: () => (side > 0 ? "convex" : "concave"),
    ...KEEPING_ORDER,
    fault({ number = 1 }) {
      const message = `The k of ${name} must be above zero, but this is ${formatNumber(number)}.`;
      return number > 0 ? undefined : { parameter: "k", message };
    },
    value: (call, { values }) =>
      side * sumOfLast(values.map((entry) => side * entry).sort(), countOf(call, values.length)),
    /** k times a level, and how far each entry lies beyond that level. */
    coneForm(form, call, { entries }): Combination {
      const count = countOf(call, entries.length);
      if (count === entries.length) return Array.from(entries).flatMap(single);
      const level = form.variable();
      const excesses = Array.from(entries).flatMap((entry) => {
        const excess = single(form.variable(0));
        form.bound([...excess, ...times(side, difference(level, entry))], 0, Infinity);
        return times(side, excess);
      });
      return [[level, count], ...excesses];
    },
    term: extremeTerm(side),
  };
}
