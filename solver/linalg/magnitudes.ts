import { entryCount, type LinearMap } from "../model/matrix";
import { sumOfMagnitudes, surveyMagnitudes } from "./generated/passes";

/** Of the entries that are not zero. A place is −1 if there is none. */
export interface Magnitudes {
  count: number;
  logarithms: number;
  leastAt: number;
  greatestAt: number;
}

const survey = new Float64Array(4);

export function magnitudesIn(values: Float64Array): Magnitudes {
  surveyMagnitudes(values, survey);
  return { count: survey[0], logarithms: survey[1], leastAt: survey[2], greatestAt: survey[3] };
}

/** Of the magnitudes that are not zero, if there are any. */
export function geometricMean(values: Float64Array): number | undefined {
  const { count, logarithms } = magnitudesIn(values);
  return count > 0 ? Math.exp(logarithms / count) : undefined;
}

/** Σ |entry| */
export function absoluteSum(map: LinearMap): number {
  if (map.kind === "kronecker") return absoluteSum(map.left) * absoluteSum(map.right);
  return map.kind === "identity" ? map.rows : sumOfMagnitudes(map.values.subarray(0, entryCount(map)));
}
