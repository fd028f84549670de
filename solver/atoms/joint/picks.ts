import { countFrom, isCounting, readPicks, scaleEntries, scaleProducts } from "../../linalg/generated/passes";
import { isAll } from "../../linalg/subsets";
import { entryCount, type LinearMap } from "../../model/matrix";
import type { Affine } from "../../model/problem";
import { storageOf, toSparse } from "../../model/sparse-matrix";

/** An argument whose row i is scale[i] · x[entry[i]] + constant[i], for one variable x. A constant row has scale 0. */
export interface Picks {
  entry: Int32Array;
  scale: Float64Array;
  constant: Float64Array;
}

/** A map that stores more entries than it has rows is searched only when it is this small. */
const SMALL_MAP = 4096;

/** Reads an argument of one variable as picks, with each row times its factor, unless a row mixes entries. */
export function picksOf({ parts: [{ map, scale }], constant }: Affine, factors?: Float64Array): Picks | undefined {
  if (entryCount(map) > Math.max(map.rows, SMALL_MAP)) return undefined;
  const [entry, scales] = [new Int32Array(map.rows), new Float64Array(map.rows)];
  if (map.kind === "identity") {
    countFrom(0, entry);
    scales.fill(1);
  } else if (!readPicks(...storageOf(toSparse(map)), entry, scales)) return undefined;
  if (!factors) {
    if (scale !== 1) scaleEntries(scale, scales, scales);
    return { entry, scale: scales, constant };
  }
  const picks = { entry, scale: scales, constant: new Float64Array(map.rows) };
  scaleProducts(scale, scales, factors, scales);
  scaleProducts(1, constant, factors, picks.constant);
  return picks;
}

/** Whether no row of the map has two entries. */
export function picksEntries(map: LinearMap): boolean {
  if (map.kind !== "sparse" || entryCount(map) > map.rows) return map.kind === "identity";
  return readPicks(...storageOf(map), new Int32Array(map.rows), new Float64Array(map.rows));
}

/** The σ for which an argument of one variable x is σ · x, entry for entry, if there is one. */
export function uniformScale(argument: Affine): number | undefined {
  const [{ map, scale }] = argument.parts;
  if (map.rows !== map.cols || !isAll(argument.constant, 0)) return undefined;
  if (map.kind === "identity") return scale;
  const picks = picksOf(argument);
  if (!picks || !isCounting(picks.entry)) return undefined;
  return isAll(picks.scale, picks.scale[0]) ? picks.scale[0] : undefined;
}
