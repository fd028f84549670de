import type { Atom } from "../atom";
import { extremeSum } from "../extreme-sum";

export const sumSmallest: Atom = {
  ...extremeSum("sum_smallest", -1),
  summary: "The sum of the k smallest entries.",
  formula: "e₁ + … + eₖ, with the entries in rising order",
};
