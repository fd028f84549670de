import { entryCount, type LinearMap } from "../model/matrix";
import { SCAN_LENGTH } from "./bulk";
import { isResident } from "./heap";
import { normInf } from "./vector";

function largestOf(values: Float64Array): number {
  let largest = 0;
  if (isResident(values)) {
    for (let at = 0; at < values.length; at += SCAN_LENGTH)
      largest = Math.max(largest, normInf(values.subarray(at, at + SCAN_LENGTH)));
  } else for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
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
