import { entryCount, type LinearMap } from "../model/matrix";
import { SCAN_LENGTH } from "./bulk";
import { isResident } from "./heap";
import { largestMagnitude } from "./subsets";
import { normInf } from "./vector";

function largestOf(values: Float64Array): number {
  if (!isResident(values)) return largestMagnitude(values);
  let largest = 0;
  for (let at = 0; at < values.length; at += SCAN_LENGTH)
    largest = Math.max(largest, normInf(values.subarray(at, at + SCAN_LENGTH)));
  return largest;
}

/** No entry of the map is larger than this in size. */
export function largestEntry(map: LinearMap): number {
  if (map.kind === "kronecker") return largestEntry(map.left) * largestEntry(map.right);
  if (map.kind === "identity") return 1;
  if (map.kind === "dense" && map.scaling) return largestOf(map.scaling.factors) * largestEntry(map.scaling.map);
  return largestOf(map.values.subarray(0, entryCount(map)));
}

/** Whether the map is a finite matrix with scaled rows, none of which can have overflowed. */
export function isSafelyScaled(map: LinearMap): boolean {
  if (map.kind !== "dense" || !map.scaling) return false;
  return largestOf(map.scaling.factors) <= 1 || largestEntry(map) < Infinity;
}
