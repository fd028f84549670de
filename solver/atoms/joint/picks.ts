import { isAll } from "../../linalg/subsets";
import { entryCount, forEachEntry } from "../../model/matrix";
import type { Affine } from "../../model/problem";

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
  if (factors) constant = constant.map((entry, row) => factors[row] * entry);
  const picks = { entry: new Int32Array(map.rows), scale: new Float64Array(map.rows), constant };
  let mixes = false;
  forEachEntry(map, (row, column, value) => {
    mixes ||= picks.scale[row] !== 0;
    picks.entry[row] = column;
    picks.scale[row] = scale * value * (factors ? factors[row] : 1);
  });
  return mixes ? undefined : picks;
}

/** The σ for which an argument of one variable x is σ · x, entry for entry, if there is one. */
export function uniformScale(argument: Affine): number | undefined {
  const [{ map, scale }] = argument.parts;
  if (map.rows !== map.cols || !isAll(argument.constant, 0)) return undefined;
  if (map.kind === "identity") return scale;
  const picks = picksOf(argument);
  if (!picks?.entry.every((entry, row) => entry === row)) return undefined;
  return isAll(picks.scale, picks.scale[0]) ? picks.scale[0] : undefined;
}
