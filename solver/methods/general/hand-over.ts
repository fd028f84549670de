import { atomOf } from "../../atoms/atoms";
import { traitsOf } from "../../atoms/terms";
import { coneSize } from "../../model/cone";
import { type Problem, sizeOf } from "../../model/problem";
import type { Composite } from "../../reduce/composite";
import type { Finisher } from "../program/finisher";
import { HandOver } from "../splitting/hand-over";

/**
 * ADMM gets at least this many iterations. Without cone constraints, the finish would trade each function's prox for
 * cones, and with that the exact zeros of a variable's own function.
 */
const FEWEST_ITERATIONS = { withCones: 2, withConeVariables: 20, withTerms: 100, withOwnTerms: 500 };
/** Of a projection, for each entry of a cone of three, over the cube and the square of a matrix's order, and for each matrix. */
const PROX_COST = { surface: 150, cube: 1.5, square: 300, call: 5000 };

/** `linearCost` is that of an iteration without its proxes. */
export function createHandOver(
  finisher: Finisher,
  { problem, own }: Composite,
  linearCost: number,
  tolerance: number,
): HandOver<Finisher> {
  const plain = problem.variables.some(({ cone }) => cone) ? "withConeVariables" : "withTerms";
  const kind = own.some(({ terms }) => terms.length > 0) ? "withOwnTerms" : plain;
  const fewest = FEWEST_ITERATIONS[problem.constraints.some(({ cone }) => cone) ? "withCones" : kind];
  return new HandOver(finisher, linearCost + proxCost(problem), fewest, tolerance);
}

function proxCost({ variables, constraints, objective }: Problem): number {
  const spectral = (size: number): number => PROX_COST.call + PROX_COST.square * size + PROX_COST.cube * size ** 1.5;
  let total = 0;
  for (const { cone, lower } of [...variables, ...constraints]) {
    if (cone?.kind === "semidefinite") total += (lower.length / coneSize(cone)) * spectral(coneSize(cone));
    else if (cone && cone.kind !== "second-order") total += PROX_COST.surface * lower.length;
  }
  for (const term of objective.terms) {
    const [{ takes }, { spectrum, isCurvedByEntry }, { shape }] = [
      atomOf(term.function),
      traitsOf(term),
      term.argument,
    ];
    if (spectrum || takes === "symmetric matrix") total += spectral(sizeOf(shape));
    else if (isCurvedByEntry) total += PROX_COST.surface * sizeOf(shape);
  }
  return total;
}
