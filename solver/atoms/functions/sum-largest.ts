import type { Atom } from "../atom";
import { extremeSum } from "../extreme-sum";

export const sumLargest: Atom = {
  ...extremeSum("sum_largest", 1),
  summary: "The sum of the k largest entries.",
  formula: "e₁ + … + eₖ, with the entries in falling order",
};
