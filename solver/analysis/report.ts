import { roundDown } from "../methods/paper/working-alpha";
import type { AnalysisReport, FigureName } from "../model/analysis-report";
import { formatNumber } from "../model/naming";
import { describeOutcome, isUnstable } from "../model/stepsize-verdict";
import {
  descentBound,
  fromStartBound,
  STABILITY_PRECISION,
  stabilityBound,
  theoremBound,
  twoBlockBound,
} from "./bounds";
import type { SweepConstants } from "./constants";
import { coverageOf } from "./coverage";
import { found, Missing, type OrMissing, type Quantity } from "./finding";
import type { LocalRates } from "./local-rates";
import { outsideTheProof } from "./scope";
import { ALWAYS_UNSTABLE } from "./stability";
import type { Subject } from "./subject";
import { edgeAt } from "./trials/from-start";
import type { TrialLog } from "./trials/trial-log";
import type { Tuner } from "./trials/tuning";

/** All that the parts of an analysis have found so far. */
export interface Evidence {
  subject: Subject;
  assumptions: AnalysisReport["assumptions"];
  log: TrialLog;
  tuner: Tuner;
  /** What to say while no trial run has solved the model. */
  withoutRuns: Missing;
  local: LocalRates;
  measured: OrMissing<number>;
  constants: OrMissing<SweepConstants>;
  tau: OrMissing<Quantity>;
  descent: OrMissing<Quantity>;
}

export type Findings = Omit<AnalysisReport, "blocks" | "diagnostics">;

/** Where an estimate disagrees with a run, the run stands and the estimate gives way. */
export function reportFrom(evidence: Evidence): Findings {
  const { subject, assumptions, log, tuner, withoutRuns, measured, constants, tau, descent } = evidence;
  const { iteration, rho, alpha } = subject;
  const coverage = coverageOf(subject, assumptions);
  const isCovered = coverage.result !== "none" && coverage.result !== "two-block";
  const edge = edgeAt(log, rho);
  const local = checkedAgainstRuns(evidence);
  const best = tuner.bestPair();

  const missing: AnalysisReport["missing"] = {};
  const given = <Value>(name: FigureName, value: OrMissing<Value>): Value | null => {
    const result = found(value) ?? null;
    const number = typeof result === "object" && result && "value" in result ? result.value : result;
    if (value instanceof Missing) missing[name] = value.reason;
    else if (typeof number === "number" && !Number.isFinite(number)) missing[name] = "It is too large to compute.";
    return missing[name] ? null : result;
  };
  const pick = <Whole, Key extends keyof Whole>(whole: OrMissing<Whole>, key: Key): OrMissing<Whole[Key]> =>
    whole instanceof Missing ? whole : whole[key];
  const spectra = given("rateCurve", local.spectra) ?? [];
  return {
    formatVersion: 1,
    status: "analyzed",
    method: iteration.scheme.method,
    rho,
    alpha,
    assumptions,
    coverage,
    constants: {
      gamma: given<number>("gamma", pick(constants, "gamma")),
      sigma: given<number>("sigma", pick(constants, "sigma")),
      tau: given<number>("tau", pick(tau, "value")),
      normE: given<number>("normE", pick(constants, "normE")),
    },
    stepsize: {
      theorem: given("theorem", outsideTheProof(iteration.scheme) ?? theoremBound(constants, tau, isCovered)),
      descent: given("descent", descentBound(descent)),
      twoBlock: given("twoBlock", twoBlockBound(subject)),
      stability: given("stability", stabilityBound(subject, local.stability, edge?.failed)),
      fromStart: given("fromStart", edge ? fromStartBound(edge) : withoutRuns),
      recommended: given<number>("recommended", tuner.bestAlpha()?.alpha ?? untestedAlpha(evidence) ?? withoutRuns),
      tuned: given("tuned", best ? { rho: best.rho, alpha: best.alpha, iterations: best.iterations } : withoutRuns),
    },
    rate: { predicted: given("predicted", local.predicted), measured: given("measured", measured) },
    rateCurve: spectra.map((spectrum) => ({ alpha: spectrum.alpha, rate: spectrum.rate })),
    spectra,
    trials: [...log.runs],
    missing,
  };
}

/** With no run that finished, the α that is best near the solution will do, unless runs have failed that low. */
function untestedAlpha({ local: { bestAlpha }, log, subject }: Evidence): number | undefined {
  const alpha = bestAlpha && roundDown(bestAlpha);
  return alpha && !log.at(subject.rho).some((trial) => trial.alpha <= alpha && isUnstable(trial)) ? alpha : undefined;
}

function checkedAgainstRuns({ subject: { rho, alpha, isAffine }, local, log }: Evidence): LocalRates {
  const stability = found(local.stability);
  if (isAffine && stability?.isWhole) return local;
  const checked = { ...local };
  const solved = edgeAt(log, rho)?.solved;
  const unstableFrom = local.stability === ALWAYS_UNSTABLE ? 0 : (stability?.value ?? Infinity);
  if (solved && solved.alpha > STABILITY_PRECISION * unstableFrom) {
    const where = unstableFrom > 0 ? `from about ${formatNumber(unstableFrom, 3)}` : "at every α";
    checked.stability = checked.spectra = new Missing(
      `The linearised iteration is unstable ${where}, yet a run at α = ${solved.alpha} solved the model. ` +
        "So the linearisation does not describe this model's runs, as can happen at a kink.",
    );
  } else if (stability && solved) {
    checked.stability = { ...stability, value: Math.max(stability.value, solved.alpha) };
  }
  const [predicted, trial] = [found(local.predicted), log.find(rho, alpha)];
  if (
    predicted !== undefined &&
    trial &&
    (predicted < 1 ? isUnstable(trial) : predicted > 1 && trial.outcome === "solved")
  ) {
    checked.predicted = new Missing(
      `Near the solution it would be ${formatNumber(predicted, 4)}, but the run from the model's start ${describeOutcome(trial)}.`,
    );
  }
  return checked;
}
