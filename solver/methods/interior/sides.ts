import type { Arena } from "../../linalg/heap";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";

/** The bounds as a list. Side i says  sign_i · (value of entry_i − bound_i) = slack_i ≥ 0;  equations stand apart. */
export interface Sides {
  count: number;
  entry: Int32Array;
  sign: Float64Array;
  bound: Float64Array;
  equations: Int32Array;
}

/** A point of the finishing phase, or a step between two. An inequality's dual is Σ sign · multiplier over its sides. */
export interface Iterate {
  x: Float64Array;
  dual: Float64Array;
  slack: Float64Array;
  multiplier: Float64Array;
}

export function listSides({ entries, lower, upper }: ScaledProgram, arena: Arena): Sides {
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
    } else {
      add(k, 1, lower[k]);
      add(k, -1, upper[k]);
    }
  }
  return {
    count: entry.length,
    entry: new Int32Array(entry),
    sign: arena.copy(sign),
    bound: arena.copy(bound),
    equations: new Int32Array(equations),
  };
}

export function createIterate(program: ScaledProgram, { count }: Sides, arena: Arena): Iterate {
  return { ...program.createPoint(), slack: arena.vector(count), multiplier: arena.vector(count) };
}

export function sumMultipliers({ count, entry, sign }: Sides, { dual, multiplier }: Iterate): void {
  for (let i = 0; i < count; i++) dual[entry[i]] = 0;
  for (let i = 0; i < count; i++) dual[entry[i]] += sign[i] * multiplier[i];
}
