import { isMirrored } from "../../linalg/generated/passes";
import { entryAt } from "../../model/algebra/rearrange";
import { dense, forEachEntry, type Matrix } from "../../model/matrix";
import type { Budget } from "../budget";
import { isAffine } from "../convexity/curvature";
import { mapsBySource } from "../values/assemble";
import { combineEntries } from "../values/entrywise";
import { applyToVector } from "../values/linear";
import { constantOf, rowsOf, type Value } from "../values/value";
import type { Invocation } from "./invocation";
import { randomStream } from "../../model/random-stream";

/** Mirrored entries may differ by this share of their size, or of their diagonal entries': eight printed digits. */
const ROUNDING = 2 ** -22;

export interface Asymmetry {
  /** Some pair differs at all. */
  isInexact: boolean;
  /** A pair that differs by more than rounding, counted from 1. */
  at?: [row: number, column: number];
}

export function findAsymmetry(matrix: Matrix): Asymmetry {
  const result: Asymmetry = { isInexact: false };
  if (matrix.kind === "dense" && isMirrored(matrix.rows, matrix.values)) return result;
  forEachEntry(matrix, (i, j, value) => {
    const mirrored = entryAt(matrix, j, i);
    if (mirrored === value) return;
    result.isInexact = true;
    const diagonal = Math.sqrt(Math.abs(entryAt(matrix, i, i))) * Math.sqrt(Math.abs(entryAt(matrix, j, j)));
    if (Math.abs(value - mirrored) > ROUNDING * Math.max(Math.abs(value), diagonal)) result.at ??= [i + 1, j + 1];
  });
  return result;
}

export function describePair(at: [row: number, column: number]): string {
  return `entries [${at.join(", ")}] and [${at.toReversed().join(", ")}]`;
}

/** (M + M') / 2 */
export function symmetricPart(matrix: Matrix, budget: Budget): Matrix {
  return combineEntries(constantOf(matrix), constantOf(matrix, true), budget, (a, b) => a / 2 + b / 2);
}

/**
 * Of a square value. A linear map gives a symmetric matrix at every point if it does so at a random one, with
 * probability 1.
 */
export function asymmetryOf(value: Value, budget: Budget): Asymmetry {
  if (value.kind === "constant") return findAsymmetry(value.stored);
  const order = rowsOf(value);
  const result = value.constant ? findAsymmetry(dense(order, order, value.constant)) : { isInexact: false };
  const random = randomStream(0);
  for (const [source, { map }] of mapsBySource([value], budget)) {
    if (result.at) break;
    if (map.kind === "identity" && source.kind === "variable" && source.variable.symmetric) continue;
    const point = budget.vector(map.cols);
    for (let k = 0; k < point.length; k++) point[k] = 1 + random();
    if (source.kind === "variable" && source.variable.symmetric) {
      const n = rowsOf(source);
      for (let j = 0; j < n; j++) for (let i = 0; i < j; i++) point[i + j * n] = point[j + i * n];
    }
    const { isInexact, at } = findAsymmetry(dense(order, order, applyToVector(map, point, budget)));
    result.isInexact ||= isInexact;
    result.at = at;
  }
  return result;
}

export const SYMMETRY_ADVICE = "Declare its variables symmetric or psd, or write (S + S') / 2.";

/** One that is not affine is left to the rules of convexity to refuse. */
export function symmetricArgument(invocation: Invocation, parameter: string): Value {
  const value = invocation.square(parameter);
  const at = isAffine(value) ? asymmetryOf(value, invocation.budget).at : undefined;
  if (!at) return value;
  const [verb, advice] =
    value.kind === "constant" ? ["differ", "(S + S') / 2 is its symmetric part."] : ["can differ", SYMMETRY_ADVICE];
  const message = `${invocation.name} needs a symmetric matrix, but ${describePair(at)} ${verb}. ${advice}`;
  throw invocation.fault("not-symmetric", parameter, message);
}
