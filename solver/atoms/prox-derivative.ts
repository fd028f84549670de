import type { Arena } from "../linalg/heap";
import { multiplyEntries } from "../linalg/vector";

/** out = J · direction, for the derivative J of a prox at one point. */
export type ProxDerivative = (direction: Float64Array, out: Float64Array) => void;

/** The derivative of a prox that follows some entries one for one, and holds the others at a kink or a bound. */
export function followingEntries(size: number, follows: (i: number) => boolean, arena: Arena): ProxDerivative {
  const mask = arena.vector(size);
  for (let i = 0; i < size; i++) mask[i] = Number(follows(i));
  return (direction, out) => multiplyEntries(mask, direction, out);
}
