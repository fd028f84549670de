import { copyOf } from "../methods/paper/points";
import type { Iterate } from "../methods/paper/lagrangian";
import { runTrial } from "../methods/paper/working-alpha";
import type { Spectrum } from "../model/analysis-report";
import { found, Missing, NO_ROWS, type OrMissing } from "./finding";
import { Linearisation } from "./linearisation";
import { withoutMatrix } from "./scope";
import { ArnoldiRate } from "./spectrum/arnoldi";
import { wholeSpectrum } from "./spectrum/whole-spectrum";
import { RateSearch } from "./stability";
import type { Subject } from "./subject";

/** A linearisation needs the right kinks and bounds to be active, which takes more digits than an answer does. */
const REFINED = { tolerance: 1e-9, max_iterations: 20_000 };
/** A model of which fewer iterations than this are cheap gets a coarser curve. */
const LARGE = 3000;

export interface Stability {
  value: number;
  isWhole: boolean;
  isAtKink: boolean;
}

/** What the iteration, linearised at the solution, says. */
export interface LocalRates {
  stability: OrMissing<Stability>;
  predicted: OrMissing<number>;
  spectra: OrMissing<Spectrum[]>;
  bestAlpha: number | undefined;
}

/** `guess` is an α near which the stability bound is expected. */
export function localRates(subject: Subject, hasFullRank: boolean, guess: number): LocalRates {
  const { budget, iteration, rho, alpha } = subject;
  const obstacle = subject.obstacle ?? withoutMatrix(iteration.scheme);
  const at = obstacle ?? pointToLineariseAt(subject);
  const prepared =
    at instanceof Missing ? at : budget.spend("Linearising", 0.6, () => prepare(subject, at, hasFullRank));
  if (prepared instanceof Missing)
    return { stability: prepared, predicted: prepared, spectra: prepared, bestAlpha: undefined };
  const { linear, model } = prepared;
  const search = new RateSearch(model, rho);
  const predicted = budget.spend("Predicting the rate", 0.3, () => {
    const rate = search.rate(alpha);
    return Number.isFinite(rate) ? rate : new Missing("The eigenvalues could not be computed.");
  });
  if (iteration.y.length === 0) return { stability: NO_ROWS, predicted, spectra: NO_ROWS, bestAlpha: undefined };

  const bound = budget.spend("Finding the stability bound", 0.5, () => search.stabilityBound(guess));
  const reach = found(bound) ?? guess;
  const survey = budget.spend("Tracing the rate", 0.4, () => search.survey(reach, subject.cheapIterations < LARGE));
  return {
    stability: bound instanceof Missing ? bound : { value: bound, isWhole: model.isWhole, isAtKink: linear.isAtKink },
    predicted,
    bestAlpha: found(budget.spend("Tracing the rate", 0.2, () => search.best(reach))),
    spectra: survey instanceof Missing && search.curve().length < 2 ? survey : search.spectra(),
  };
}

function pointToLineariseAt({ solution, isAffine, start, budget, iteration, run, rho }: Subject): OrMissing<Iterate> {
  // An affine map has the same derivative everywhere.
  if (isAffine) return solution ?? start;
  if (!solution) return new Missing("No solution to linearise at was found in time. A higher time_limit may find one.");
  const refined = budget.spend("Refining the solution", 0.1, () =>
    runTrial(iteration, solution, run, { ...REFINED, rho, alpha: "auto", time_limit: budget.secondsLeft() }),
  );
  return found(refined)?.ending === "solved" ? copyOf(iteration, run.arena) : solution;
}

function prepare(
  subject: Subject,
  at: Iterate,
  hasFullRank: boolean,
): { linear: Linearisation; model: RateSearch["model"] } {
  const { isAffine, iteration } = subject;
  const linear = new Linearisation(subject, at, subject.solution);
  // A singular block is solved by refinement, which leaves noise along its null space.
  const isPrecise = isAffine && (hasFullRank || iteration.scheme.method === "proximal");
  return { linear, model: wholeSpectrum(subject, linear, isPrecise) ?? new ArnoldiRate(subject, linear) };
}
