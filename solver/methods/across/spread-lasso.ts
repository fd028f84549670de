import { flatSize } from "../../model/problem";
import { type Ranks, sumOver } from "../../model/ranks";
import type { Composite } from "../../reduce/composite";
import type { Overlap } from "../../verify/overlap";
import { isSuited, lassoForm, type LassoProblem } from "../working-set/problem";

/**
 * The whole model in the form of the working sets, with only this rank's rows. Nothing, on every rank, unless all
 * variables are shared and that form suits.
 */
export function spreadLasso(part: Composite, overlap: Overlap): LassoProblem | undefined {
  const { ranks, sharedEntries } = overlap;
  const own = flatSize(part.problem.variables) === sharedEntries.length ? lassoForm(part) : undefined;
  if (overlap.worst(Number(!own)) > 0 || !own) return undefined;
  const linear = own.linear.slice();
  ranks.sum(linear);
  const problem = {
    ...own,
    ...joinedRidge(own, ranks),
    linear,
    // Only rank 0 has the shared variables' bounds and own functions.
    shrinkage: ranks.broadcast(own.shrinkage),
    ranks,
    hasLosses: overlap.worst(Number(own.hasLosses)) > 0,
  };
  const hasRows = overlap.total(part.smooth.length + part.coupled.length) > 0;
  return ranks.broadcast(hasRows && isSuited(problem, part)) ? problem : undefined;
}

type Ridge = Pick<LassoProblem, "ridge" | "centre" | "constant">;

/** The ranks' squares of one entry are one, about their weighted mean, and a constant. */
function joinedRidge(own: Ridge, ranks: Ranks): Ridge {
  const [ridge, pull] = [own.ridge.slice(), own.ridge.map((weight, j) => weight * own.centre[j])];
  ranks.sum(ridge);
  ranks.sum(pull);
  const centre = pull.map((value, j) => value && value / ridge[j]);
  const apart = own.ridge.reduce((total, weight, j) => total + (weight * (own.centre[j] - centre[j]) ** 2) / 2, 0);
  return { ridge, centre, constant: sumOver(ranks, own.constant + apart) };
}
