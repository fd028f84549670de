import { wholeNumber } from "../evaluate/numbers";
import { constantOf, type Value } from "../values/value";
import { requestedSize } from "./constants";
import type { Invocation } from "./invocation";

/** Steps that are thrown away, so that neighbouring seeds give unrelated streams. */
const WARM_UP = 20;

/** Uniform numbers in [0, 1) with 53 random bits, from Doty-Humphrey's Small Fast Counting generator (SFC32). */
export function randomStream(seed: number, stream = 0): () => number {
  let [a, b, c, counter] = [stream, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1];
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  for (let step = 0; step < WARM_UP; step++) next();
  return () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}

function seedOf(invocation: Invocation): number {
  const seed = wholeNumber(invocation.node("seed"), "A seed", invocation.evaluator);
  if (Number.isSafeInteger(seed)) return seed;
  throw invocation.fault("bad-argument", "seed", "A seed must be below 2^53 in size.");
}

export function rand(invocation: Invocation): Value {
  const random = randomStream(seedOf(invocation), 1);
  const matrix = invocation.budget.dense(...requestedSize(invocation));
  for (let k = 0; k < matrix.values.length; k++) matrix.values[k] = random();
  return constantOf(matrix);
}

/** Marsaglia's polar method, which gives two normal numbers for each point that falls in the unit disc. */
export function randn(invocation: Invocation): Value {
  const random = randomStream(seedOf(invocation), 2);
  const matrix = invocation.budget.dense(...requestedSize(invocation));
  const { values } = matrix;
  for (let k = 0; k < values.length;) {
    const u = 2 * random() - 1;
    const v = 2 * random() - 1;
    const square = u * u + v * v;
    if (square >= 1 || square === 0) continue;
    const factor = Math.sqrt((-2 * Math.log(square)) / square);
    values[k++] = u * factor;
    if (k < values.length) values[k++] = v * factor;
  }
  return constantOf(matrix);
}
