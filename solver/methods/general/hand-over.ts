import { atomOf } from "../../atoms/atoms";
import { traitsOf } from "../../atoms/terms";
import { coneSize } from "../../model/cone";
import { type Problem, sizeOf } from "../../model/problem";
import type { Composite } from "../../reduce/composite";
import type { Finisher } from "../program/finisher";

/**
 * ADMM gets at least this many iterations. Without cone constraints, the finish would trade each function's prox for
 * cones, and with that the exact zeros of a variable's own function.
 */
const FEWEST_ITERATIONS = { withCones: 2, withTerms: 100, withOwnTerms: 500 };
/** ADMM's progress is judged once it has spent this share of the finish's cost, and then as the iterations grow by this factor. */
const TRIAL_SHARE = 0.04;
const GROWTH = 1.3;
/** Whatever it promises, it ends once it has spent this multiple. */
const MOST_SHARE = 2;
const LEAST_SHORTFALL = 10;
/** Of a projection, for each entry of a cone of three, over the cube and the square of a matrix's order, and for each matrix. */
const PROX_COST = { surface: 150, cube: 1.5, square: 300, call: 5000 };

/** Decides when the finishing phase is the cheaper way to the tolerance, from ADMM's rate over the latter half of its run. */
export class HandOver {
  /** The least residual so far, after each iteration. */
  private readonly best: number[] = [];
  private readonly stepCost: number;
  private nextLook: number;

  /** `linearCost` is that of an iteration without its proxes. */
  constructor(
    readonly finisher: Finisher,
    { problem, own }: Composite,
    linearCost: number,
    private readonly tolerance: number,
  ) {
    this.stepCost = linearCost + proxCost(problem);
    const kind = own.some(({ terms }) => terms.length > 0) ? "withOwnTerms" : "withTerms";
    this.nextLook = FEWEST_ITERATIONS[problem.constraints.some(({ cone }) => cone) ? "withCones" : kind];
  }

  /** To be asked after every iteration. */
  isDue(residual: number): boolean {
    const { best, stepCost } = this;
    const count = best.push(Math.min(residual, best.at(-1) ?? Infinity));
    if (count < this.nextLook) return false;
    this.nextLook = GROWTH * count;
    const spent = count * stepCost;
    const [now, before] = [best[count - 1], best[(count >> 1) - 1]];
    // The verifier has not been satisfied yet, whatever the residual says.
    const periods = Math.log(Math.max(now / this.tolerance, LEAST_SHORTFALL)) / Math.log(before / now);
    // Between a residual that keeps its rate, and one that gains as much only each time that the run doubles.
    const remaining = spent * Math.sqrt((periods / 2) * (2 ** periods - 1)) || Infinity;
    const worth = Math.min(spent / TRIAL_SHARE, Math.max(spent / MOST_SHARE, remaining));
    return this.finisher.cost(worth) <= worth;
  }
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
