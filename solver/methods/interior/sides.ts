import type { Pair } from "../../cones/barrier";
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
  const [entry, sign, bound, equations]: number[][] = [[], [], [], []];
  const add = (k: number, side: number, value: number): void => {
    if (!Number.isFinite(value)) return;
    entry.push(k);
    sign.push(side);
    bound.push(value);
  };
  for (let k = 0; k < entries; k++) {
    if (lower[k] === upper[k]) {
      equations.push(k);
    } else if (!isInCone[k] && (lower[k] > -Infinity || upper[k] < Infinity)) {
      add(k, 1, lower[k]);
      add(k, -1, upper[k]);
    }
  }
  const count = entry.length;
  const total = count + coneEntries.length;
  const sides = { count, entry: arena.indices(total), sign: arena.vector(total), bound: arena.vector(total) };
  fill(1, sides.sign);
  sides.entry.set(entry);
  sides.entry.set(coneEntries, count);
  sides.sign.set(sign);
  sides.bound.set(bound);
  gatherEntries(lower, sides.entry.subarray(count), sides.bound.subarray(count));
  return { ...sides, zeros: arena.vector(total), equations: new Int32Array(equations) };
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
