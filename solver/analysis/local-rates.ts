import { found, Missing, NO_ROWS, type OrMissing } from "./finding";
import { Linearisation } from "./linearisation";
import { withoutMatrix } from "./scope";
import { ArnoldiRate } from "./spectrum/arnoldi";
import { wholeSpectrum } from "./spectrum/whole-spectrum";
import { type RatePoint, RateSearch } from "./stability";
import type { Subject } from "./subject";

export interface Stability {
  value: number;
  isWhole: boolean;
  isAtKink: boolean;
}

/** What the iteration, linearised at the solution, says. */
export interface LocalRates {
  stability: OrMissing<Stability>;
  predicted: OrMissing<number>;
  curve: OrMissing<RatePoint[]>;
  bestAlpha: number | undefined;
}

export function localRates(subject: Subject, hasFullRank: boolean): LocalRates {
  const { budget, iteration, rho, alpha } = subject;
  const prepared = budget.spend("Linearising", 0.6, () => prepare(subject, hasFullRank));
  if (prepared instanceof Missing)
    return { stability: prepared, predicted: prepared, curve: prepared, bestAlpha: undefined };
  const { linear, model } = prepared;
  const search = new RateSearch(model, rho);
  const predicted = budget.spend("Predicting the rate", 0.3, () => {
    const rate = search.rate(alpha);
    return Number.isFinite(rate) ? rate : new Missing("The eigenvalues could not be computed.");
  });
  if (iteration.y.length === 0) return { stability: NO_ROWS, predicted, curve: NO_ROWS, bestAlpha: undefined };

  const bound = budget.spend("Finding the stability bound", 0.5, () => search.stabilityBound());
  const reach = found(bound) ?? 2 * rho;
  const survey = budget.spend("Tracing the rate", 0.4, () => search.survey(reach));
  const curve = search.curve();
  return {
    stability: bound instanceof Missing ? bound : { value: bound, isWhole: model.isWhole, isAtKink: linear.isAtKink },
    predicted,
    bestAlpha: found(budget.spend("Tracing the rate", 0.2, () => search.best(reach))),
    curve: survey instanceof Missing && curve.length < 2 ? survey : search.curve(),
  };
}

function prepare(
  subject: Subject,
  hasFullRank: boolean,
): OrMissing<{ linear: Linearisation; model: RateSearch["model"] }> {
  const { isAffine, iteration } = subject;
  const obstacle = subject.obstacle ?? withoutMatrix(iteration.scheme);
  if (obstacle) return obstacle;
  // An affine map has the same derivative everywhere.
  const at = subject.solution ?? (isAffine ? subject.start : undefined);
  if (!at) return new Missing("No solution to linearise at was found in time. A higher time_limit may find one.");
  const linear = new Linearisation(subject, at);
  // A singular block is solved by refinement, which leaves noise along its null space.
  const isPrecise = isAffine && (hasFullRank || iteration.scheme.method === "proximal");
  return { linear, model: wholeSpectrum(subject, linear, isPrecise) ?? new ArnoldiRate(subject, linear) };
}
