import type { Pair } from "../../cones/barrier";
import { listBounds } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { gatherEntries, scatterEntries } from "../../linalg/indexed";
import { fill } from "../../linalg/vector";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";

/**
 * The bounds as a list. Side i says  sign_i · (value of entry_i − bound_i) = slack_i ≥ 0;  equations stand apart. After
 * the first `count` come the cones' entries, whose slacks lie in the cones instead.
 */
export interface Sides {
  count: number;
  entry: Int32Array;
  sign: Float64Array;
  bound: Float64Array;
  zeros: Float64Array;
  equations: Int32Array;
}

/** A point of the finishing phase, or a step between two. An inequality's dual is Σ sign · multiplier over its sides. */
export interface Iterate extends Pair {
  x: Float64Array;
  dual: Float64Array;
  /** The cones' part of the pair. */
  inCones: Pair;
}

export function listSides(
  { entries, lower, upper, isInCone }: ScaledProgram,
  coneEntries: Int32Array,
  arena: Arena,
): Sides {
  const [entry, sign, bound] = [arena.indices(2 * entries), arena.vector(2 * entries), arena.vector(2 * entries)];
  const [equations, counts] = [arena.indices(entries), new Int32Array(2)];
  listBounds(lower, upper, isInCone, entry, sign, bound, equations, counts);
  const [count, total] = [counts[0], counts[0] + coneEntries.length];
  entry.set(coneEntries, count);
  fill(1, sign.subarray(count, total));
  gatherEntries(lower, entry.subarray(count, total), bound.subarray(count, total));
  const sides = { entry: entry.subarray(0, total), sign: sign.subarray(0, total), bound: bound.subarray(0, total) };
  return { count, ...sides, zeros: arena.vector(total), equations: equations.subarray(0, counts[1]) };
}

export function createIterate(program: ScaledProgram, { count, entry }: Sides, arena: Arena): Iterate {
  const [slack, multiplier] = [arena.vector(entry.length), arena.vector(entry.length)];
  const inCones = { slack: slack.subarray(count), multiplier: multiplier.subarray(count) };
  return { ...program.createPoint(), slack, multiplier, inCones };
}

export function sumMultipliers({ entry, sign, zeros }: Sides, { dual, multiplier }: Iterate): void {
  scatterEntries(zeros, entry, dual);
  kernels().addSigned(entry.length, address(entry), address(sign), address(multiplier), address(dual));
}
