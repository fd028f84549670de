import { gatherShrinkage, shrinkageFunction } from "../atoms/joint/shrinkage";
import { keepPushing } from "../linalg/generated/passes";
import { type Arena, withArena } from "../linalg/heap";
import { axpy, combine, normInf, scaleInto } from "../linalg/vector";
import { BINDING } from "../model/entries";
import type { Term, Variable } from "../model/problem";
import type { Composite } from "../reduce/composite";

/** A prox step moves x by about this share of its size: past no kink but one that it sits on, and far above rounding. */
const PROX_REACH = 1e-7;
const MOST_ROUNDS = 200;

/** The gradient of the Lagrangian without the variables' own functions, and the absolute sum behind each entry. */
export interface Slopes {
  values: Float64Array;
  sizes: Float64Array;
}

/**
 * The slope of the minimum in each bound that `binding` marks, at a solved point x. With g the gradient and h the
 * variable's own terms, these are the ν with ν − g ∈ ∂h(x), at least 0 on a lower bound and at most 0 on an upper one.
 */
export function boundMultipliers(
  { problem, own }: Composite,
  x: Float64Array,
  slopes: Slopes,
  binding: Uint8Array,
  tolerance: number,
): Float64Array {
  const multipliers = new Float64Array(binding.length);
  problem.variables.forEach((variable, index) => {
    const part = <Values extends Float64Array | Uint8Array>(values: Values): Values =>
      values.subarray(variable.offset, variable.offset + variable.lower.length) as Values;
    const [gradient, sizes, ends, result] = [part(slopes.values), part(slopes.sizes), part(binding), part(multipliers)];
    if (![BINDING.lower, BINDING.upper, BINDING.equation].some((end) => ends.includes(end))) return;
    const keep = (values: Float64Array, out: Float64Array): void => keepPushing(values, sizes, ends, tolerance, out);
    const { terms } = own[index];
    if (terms.length === 0 && !variable.symmetric) keep(gradient, result);
    else withArena((arena) => shareWithTerms(variable, terms, part(x), gradient, keep, result, arena));
  });
  return multipliers;
}

/**
 * Alternates between the subgradient u of h nearest to ν − g, which a short prox step gives, and the allowed ν nearest
 * to g + u. From ν = 0 the terms take all that they can, so on a kink ν is the slope for loosening the bound.
 */
function shareWithTerms(
  variable: Variable,
  terms: Term[],
  x: Float64Array,
  gradient: Float64Array,
  keep: (values: Float64Array, out: Float64Array) => void,
  multipliers: Float64Array,
  arena: Arena,
): void {
  const free = { ...variable, lower: x.slice().fill(-Infinity), upper: x.slice().fill(Infinity) };
  const unbounded = shrinkageFunction(free, gatherShrinkage(free, terms), arena).function;
  const steepest = normInf(gradient) || 1;
  const step = (PROX_REACH * (normInf(x) || 1)) / steepest;
  const [input, nearby, found] = [0, 1, 2].map(() => arena.vector(x.length));
  for (let round = 0, moved = Infinity; round < MOST_ROUNDS && moved > PROX_REACH * steepest; round++) {
    combine(1, found, -1, gradient, input);
    combine(1, x, step, input, input);
    unbounded.prox(input, step, nearby);
    axpy(-1, nearby, input);
    combine(1, gradient, 1 / step, input, input);
    keep(input, nearby);
    axpy(-1, nearby, found);
    moved = normInf(found);
    scaleInto(1, nearby, found);
  }
  multipliers.set(found);
}
