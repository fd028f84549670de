// Entrywise functions of resident arrays. `out` may be the input.
import { address } from "./heap";
import { kernels } from "./runtime";
import { addressOf } from "./vector";

/** These kernels are slow until V8 has optimised them, which it does only between calls. So a long array takes many. */
const PIECE = 2048;

function inPieces(x: Float64Array, out: Float64Array, call: (count: number, from: number, to: number) => void): void {
  const [from, to] = [address(x), addressOf(out, x.length)];
  for (let first = 0; first < x.length; first += PIECE)
    call(Math.min(PIECE, x.length - first), from + 8 * first, to + 8 * first);
}

export function exponentials(x: Float64Array, out: Float64Array): void {
  inPieces(x, out, kernels().exponentials);
}

/** out = log(1 + exp x) */
export function logisticLosses(x: Float64Array, out: Float64Array): void {
  inPieces(x, out, kernels().logisticLosses);
}

/** out = 1 / (1 + exp −x) */
export function sigmoids(x: Float64Array, out: Float64Array): void {
  inPieces(x, out, kernels().sigmoids);
}

/** out = the u with u + steps · sigmoid(u) = x */
export function logisticProxes(x: Float64Array, steps: Float64Array, out: Float64Array): void {
  const shift = addressOf(steps, x.length) - address(x);
  inPieces(x, out, (count, from, to) => kernels().logisticProxes(count, from, from + shift, to));
}
