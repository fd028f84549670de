import { independentGroups } from "../methods/paper/block-form";
import { GOLDEN_RATIO } from "../methods/paper/two-block";
import type { StepsizeBound, TrialRun } from "../model/analysis-report";
import { formatNumber } from "../model/naming";
import { describeOutcome, isUnstable } from "../model/stepsize-verdict";
import type { SweepConstants } from "./constants";
import { Missing, NO_ROWS, type OrMissing, type Quantity } from "./finding";
import type { Stability } from "./local-rates";
import type { Subject } from "./subject";
import type { Edge } from "./trials/from-start";

/** An estimated stability bound is known to about this factor. */
export const STABILITY_PRECISION = 1.03;

function bound(value: number, isProved: boolean, meaning: string): StepsizeBound {
  return { value, basis: isProved ? "proved" : "estimated", meaning };
}

/** (3.17). `isCovered` says whether one of the paper's results applies. */
export function theoremBound(
  constants: OrMissing<SweepConstants>,
  tau: OrMissing<Quantity>,
  isCovered: boolean,
): OrMissing<StepsizeBound> {
  if (constants instanceof Missing) return constants;
  const { gamma, sigma, normE } = constants;
  if (normE === 0) return NO_ROWS;
  if (gamma instanceof Missing) return gamma;
  if (sigma instanceof Missing) return sigma;
  if (gamma === 0)
    return new Missing("γ is 0, because a block lacks full column rank. method = proximal has a γ above 0.");
  if (tau instanceof Missing) return tau;
  const isProved = tau.isExact && constants.isExact;
  const promise = isCovered
    ? "Below this, Theorem 3.1 gives linear convergence. It is very cautious: far larger values usually work."
    : "Below this, Δp + Δd never rises. The model is outside Assumption A, so no linear rate is promised.";
  const estimate = isCovered
    ? "Theorem 3.1's formula with a sampled τ, which can only be too small, so the true bound may be lower."
    : "The formula (3.17) with a sampled τ. The model is outside Assumption A, so no τ need exist, and nothing is promised.";
  return bound(gamma / (tau.value * sigma * normE) ** 2, isProved, isProved ? promise : estimate);
}

export function descentBound(descent: OrMissing<Quantity>): OrMissing<StepsizeBound> {
  if (descent instanceof Missing) return descent;
  const meaning = descent.isExact
    ? "Below this, Δp + Δd falls at every iteration, from any start. Above it the sum may rise and the run still converge."
    : "The largest α that would have made Δp + Δd fall at every sampled iterate of one run. Other points may need less.";
  return bound(descent.value, descent.isExact, meaning);
}

export function twoBlockBound({ iteration, rho, status }: Subject): OrMissing<StepsizeBound> {
  const { blocks } = iteration.form;
  if (iteration.y.length === 0) return NO_ROWS;
  if (iteration.scheme.method !== "gauss_seidel") return new Missing("The classical bound is for gauss_seidel only.");
  const proviso = status === "solved" ? "" : ", if the model has a solution";
  const promise = `converges from any start${proviso}. It promises no rate.`;
  if (blocks.length === 1)
    return bound(2 * rho, true, `With one block this is the method of multipliers, which below this ${promise}`);
  if (blocks.length === 2) return bound(GOLDEN_RATIO * rho, true, `Below this, two-block ADMM ${promise}`);
  const merged =
    independentGroups(blocks, (block) => block).length <= 2
      ? ` Those that share no row act as one, though, and with them merged the bound would be ${formatNumber(GOLDEN_RATIO * rho, 4)}.`
      : "";
  return new Missing(`The classical bound is for at most two blocks, and this model has ${blocks.length}.${merged}`);
}

export function fromStartBound({ solved, failed }: Edge): StepsizeBound {
  const beyond = failed ? `At α = ${failed.alpha} it ${describeOutcome(failed)}.` : "No larger α was seen to fail.";
  return bound(
    solved.alpha,
    false,
    `The run from the model's own start ${describeOutcome(solved)} at this α. ${beyond}`,
  );
}

/** `failed` is the first run from the start that failed as α rose. */
export function stabilityBound(
  { isAffine }: Subject,
  stability: OrMissing<Stability>,
  failed: TrialRun | undefined,
): OrMissing<StepsizeBound> {
  if (stability instanceof Missing) return stability;
  const { value, isWhole, isAtKink } = stability;
  if (isAffine && isWhole) {
    return bound(
      value,
      true,
      "Below this the iteration converges from any start, and just above it almost every start diverges.",
    );
  }
  if (failed && isUnstable(failed) && failed.alpha < value / STABILITY_PRECISION) {
    const meaning = `This holds only once a run is near the solution. From the model's start, α = ${failed.alpha} already fails.`;
    return bound(value, false, meaning);
  }
  const meaning = isAffine
    ? "An estimate from the outer eigenvalues only: below this the iteration converges, and just above it diverges."
    : "Near the solution the iteration converges below this and not just above it. From far away it may need less.";
  const caveat = isAtKink ? " The solution sits on a kink, so this holds for one side of it only." : "";
  return bound(value, false, meaning + caveat);
}
