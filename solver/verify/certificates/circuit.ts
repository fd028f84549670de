import { balanceEquations, checkFarkas, type Proof } from "./farkas";
import { otherSolution, sharpen } from "./null-space";
import type { System } from "./system";

const SAME_FACTOR = 1e-4;
/** Multipliers that a move shrinks by this much reach zero together, but for rounding. */
const VANISHED = 1e-7;

export interface Thinned {
  proof: Proof;
  /** Whether the proof's rows and bounds have just one linear dependence, which is the proof itself. */
  isCircuit: boolean;
}

/** While a proof's rows have a second dependence, moves along it until a multiplier reaches zero. It needs no LP. */
export function thinToCircuit(system: System, first: Proof, interrupted: () => boolean): Thinned {
  const equations = balanceEquations(system);
  let proof = first;
  while (system.cones.length === 0 && !interrupted()) {
    const factors = otherSolution(equations, proof.multipliers, interrupted);
    if (!factors) break;
    const used = factors.filter((_, k) => proof.multipliers[k] !== 0);
    if (used.every((factor) => Math.abs(factor - used[0]) <= SAME_FACTOR)) return { proof, isCircuit: true };
    const moved = moveToZero(system, proof, factors);
    const ifThinner = (multipliers: Float64Array): Proof | undefined => {
      const checked = checkFarkas(system, multipliers);
      return checked && countUsed(checked) < used.length ? checked : undefined;
    };
    const thinner = ifThinner(moved) ?? ifThinner(sharpen(equations, moved, interrupted));
    if (!thinner) break;
    proof = thinner;
  }
  return { proof, isCircuit: false };
}

function countUsed({ multipliers }: Proof): number {
  return multipliers.reduce((count, multiplier) => count + Number(multiplier !== 0), 0);
}

/** Keeps the gap, and goes the way that shrinks the terms that make it up. */
function moveToZero({ lower, upper }: System, { multipliers, gap }: Proof, factors: Float64Array): Float64Array {
  const terms = multipliers.map((multiplier, k) => multiplier && multiplier * (multiplier > 0 ? lower[k] : upper[k]));
  const mean = terms.reduce((sum, term, k) => sum + term * factors[k], 0) / gap;
  const rates = factors.map((factor, k) => multipliers[k] && factor - mean);
  const growth = terms.reduce((sum, term, k) => sum + Math.abs(term) * rates[k], 0);
  const [least, most] = rates.reduce(([low, high], rate) => [Math.min(low, rate), Math.max(high, rate)], [0, 0]);
  const clear = SAME_FACTOR * (most - least);
  const fastest = (growth > 0 && most > clear) || least > -clear ? most : least;
  return multipliers.map((multiplier, k) => {
    const share = 1 - rates[k] / fastest;
    return share > VANISHED ? share * multiplier : 0;
  });
}
