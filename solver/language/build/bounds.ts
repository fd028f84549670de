import { INFINITE_BOUND } from "../../model/limits";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import type { Span } from "../syntax/tree";

function isHuge(value: number): boolean {
  return Math.abs(value) >= INFINITE_BOUND;
}

function toBound(value: number): number {
  return isHuge(value) ? value * Infinity : value + 0;
}

/** written − shift, entry by entry, with huge values made infinite. A single written value stands for all entries. */
export function boundsFrom(written: Float64Array, size: number, budget: Budget, shift?: Float64Array): Float64Array {
  if (!shift && written.length === 1) return budget.filled(size, toBound(written[0]));
  if (!shift && !written.some(isHuge)) return written;
  const bounds = budget.vector(size);
  const stride = written.length === size ? 1 : 0;
  for (let k = 0; k < size; k++) bounds[k] = toBound(toBound(written[k * stride]) - (shift ? shift[k] : 0));
  return bounds;
}

/** No number is at least inf or at most −inf. Finite bounds that cross are left for the solver to call infeasible. */
export function checkReachable(bounds: Float64Array, side: "lower" | "upper", span: Span): void {
  if (!bounds.includes(side === "lower" ? Infinity : -Infinity)) return;
  const demand = side === "lower" ? "at least inf" : "at most -inf";
  throw new Fault("not-finite", `No number is ${demand}, and a magnitude of 1e20 or more counts as infinite.`, {
    span,
  });
}
