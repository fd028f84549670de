import type { Sign } from "../../atoms/atom";
import { SCAN_LENGTH } from "../../linalg/bulk";
import { signBits } from "../../linalg/generated/passes";
import { denseEntry, type DenseMatrix, entryCount, type LinearMap } from "../../model/matrix";
import type { Part, Signs, Source, Value } from "../values/value";

export const ZERO = 0;
export const POSITIVE = 1;
export const NEGATIVE = 2;
export const EITHER = POSITIVE | NEGATIVE;

/** A shorter map is scanned again sooner than it is looked up. */
const WORTH_REMEMBERING = 64;
const ofMaps = new WeakMap<LinearMap, Signs>();

function signsOfNumber(value: number): Signs {
  return value > 0 ? POSITIVE : value < 0 ? NEGATIVE : ZERO;
}

export function opposite(signs: Signs): Signs {
  return ((signs & POSITIVE) << 1) | ((signs & NEGATIVE) >> 1);
}

export function times(a: Signs, b: Signs): Signs {
  return (a & POSITIVE ? b : ZERO) | (a & NEGATIVE ? opposite(b) : ZERO);
}

function signsOfEntries(entries: Float64Array, length = entries.length): Signs {
  let signs = ZERO;
  if (length <= WORTH_REMEMBERING) for (let k = 0; k < length; k++) signs |= signsOfNumber(entries[k]);
  else
    for (let at = 0; at < length && signs !== EITHER; at += SCAN_LENGTH)
      signs |= signBits(entries.subarray(at, Math.min(length, at + SCAN_LENGTH)));
  return signs;
}

function signsOfDense(matrix: DenseMatrix): Signs {
  if (!matrix.scaling) return signsOfEntries(matrix.values);
  let signs = ZERO;
  for (let j = 0; j < matrix.cols && signs !== EITHER; j++)
    for (let i = 0; i < matrix.rows; i++) signs |= signsOfNumber(denseEntry(matrix, i, j));
  return signs;
}

function signsOfMap(map: LinearMap): Signs {
  if (map.kind === "identity") return map.rows > 0 ? POSITIVE : ZERO;
  if (map.kind === "kronecker") return times(signsOfMap(map.left), signsOfMap(map.right));
  const count = entryCount(map);
  if (count < WORTH_REMEMBERING) return signsOfEntries(map.values, count);
  const signs = ofMaps.get(map) ?? (map.kind === "dense" ? signsOfDense(map) : signsOfEntries(map.values, count));
  ofMaps.set(map, signs);
  return signs;
}

export function signsOfWeights({ scale, map }: Part): Signs {
  return times(signsOfNumber(scale), signsOfMap(map));
}

/** What a variable's bounds allow. */
export function signsWithin(lower: Float64Array, upper: Float64Array): Signs {
  return (signsOfEntries(upper) & POSITIVE) | (signsOfEntries(lower) & NEGATIVE);
}

function signsOfUsed(source: Source, columns: Part["columns"]): Signs {
  if (source.kind === "opaque") return EITHER;
  if (source.kind === "term" || !columns || source.signs !== EITHER) return source.signs;
  const { lower, upper } = source.variable;
  let signs = ZERO;
  for (let k = 0; k < columns.length && signs !== EITHER; k++) {
    signs |= (upper[columns[k]] > 0 ? POSITIVE : ZERO) | (lower[columns[k]] < 0 ? NEGATIVE : ZERO);
  }
  return signs;
}

/** The signs that an entry may have, as far as the rules can tell: a sum has a sign if all its summands share it. */
export function signsOf(value: Value): Signs {
  if (value.kind === "constant") return signsOfMap(value.stored);
  let signs = ZERO;
  for (const part of value.parts) {
    signs |= times(signsOfWeights(part), signsOfUsed(part.source, part.columns));
    if (signs === EITHER) return signs;
  }
  return value.constant ? signs | signsOfEntries(value.constant) : signs;
}

/** In the words of solver/atoms, where zero has either sign: `zeroAs` says which to give. */
export function signWord(signs: Signs, zeroAs: Sign = "nonnegative"): Sign {
  if (signs === ZERO) return zeroAs;
  return signs === POSITIVE ? "nonnegative" : signs === NEGATIVE ? "nonpositive" : "unknown";
}

export function signsOfWord(sign: Sign): Signs {
  return sign === "nonnegative" ? POSITIVE : sign === "nonpositive" ? NEGATIVE : EITHER;
}
