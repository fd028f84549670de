import type { Composite } from "../reduce/composite";
import type { Run } from "../methods/method";
import { hasFullColumnRank } from "../methods/paper/column-rank";
import { betaWarnings, rankWarnings } from "../methods/paper/diagnostics";
import { Interruption, interruptible } from "../methods/interruption";
import type { AnalysisFailure, AnalysisReport } from "../model/analysis-report";
import { checkAssumptions } from "./assumptions";
import { descentBound, stabilityBound, theoremBound, twoBlockBound } from "./bounds";
import { Budget } from "./budget";
import { knownTau, sweepConstants } from "./constants";
import { coverageOf } from "./coverage";
import { exactDescent } from "./exact-descent";
import { found, Missing, NO_ROWS, type OrMissing, type Quantity } from "./finding";
import { localRates } from "./local-rates";
import { measuredRate } from "./measured-rate";
import { recommend } from "./recommend";
import { type SampledRatios, sampleRatios } from "./sampled-ratios";
import { outsideTheProof } from "./scope";
import { stepsizeNotes } from "./stepsize-notes";
import { examine, type Subject } from "./subject";
import { LARGEST_SYMMETRIC_ORDER } from "./symmetric";

/** Says whether the method converges on the model, how large α may be, and why. */
export function analyzeModel(model: Composite, run: Run): AnalysisReport | AnalysisFailure {
  const report = interruptible(() => reportOn(examine(model, run, new Budget(run.monitor))));
  return report instanceof Interruption ? { formatVersion: 1, status: "cancelled", diagnostics: [] } : report;
}

function reportOn(subject: Subject): AnalysisReport {
  const { iteration, budget, rho, alpha } = subject;
  const fullRank = columnRanks(subject);
  const assumptions = checkAssumptions(subject, fullRank);
  const coverage = coverageOf(subject, assumptions);
  const constants = budget.spend("Computing the constants", 0.2, () => sweepConstants(subject, fullRank));
  const local = localRates(subject, assumptions.f.holds === true);
  const recommended = recommend(subject, local.bestAlpha);
  const measured = measuredRate(subject);
  const { tau, descent } = ratios(subject);
  const isCovered = coverage.result !== "none" && coverage.result !== "two-block";

  const missing: AnalysisReport["missing"] = {};
  const given = <Value>(name: keyof typeof missing, value: OrMissing<Value>): Value | null => {
    const result = found(value) ?? null;
    const number = typeof result === "object" && result && "value" in result ? result.value : result;
    if (value instanceof Missing) missing[name] = value.reason;
    else if (typeof number === "number" && !Number.isFinite(number)) missing[name] = "It is too large to compute.";
    return missing[name] ? null : result;
  };
  const pick = <Whole, Key extends keyof Whole>(whole: OrMissing<Whole>, key: Key): OrMissing<Whole[Key]> =>
    whole instanceof Missing ? whole : whole[key];
  return {
    formatVersion: 1,
    status: "analyzed",
    method: iteration.scheme.method,
    rho,
    alpha,
    blocks: iteration.form.blocks.map(({ name, size, range }) => ({ name, size, range })),
    assumptions,
    coverage,
    constants: {
      gamma: given<number>("gamma", pick(constants, "gamma")),
      sigma: given<number>("sigma", pick(constants, "sigma")),
      tau: given<number>("tau", pick(tau, "value")),
      normE: given<number>("normE", pick(constants, "normE")),
    },
    stepsize: {
      theorem: given("theorem", theoremBound(constants, tau, isCovered)),
      descent: given("descent", descentBound(descent)),
      twoBlock: given("twoBlock", twoBlockBound(subject)),
      stability: given("stability", stabilityBound(subject, local.stability)),
      recommended: given<number>("recommended", pick(recommended, "alpha")),
    },
    rate: { predicted: given("predicted", local.predicted), measured: given("measured", measured) },
    rateCurve: given("rateCurve", local.curve) ?? [],
    missing,
    diagnostics: [
      ...stepsizeNotes(subject, found(local.stability), found(recommended)),
      ...betaWarnings(iteration, rho),
      ...rankWarnings(iteration, (_, k) => fullRank[k] === false),
    ],
  };
}

function columnRanks({ iteration, budget }: Subject): (boolean | null)[] {
  const ranks = iteration.blocks.map((): boolean | null => null);
  budget.spend("Checking ranks", 0.2, () =>
    iteration.blocks.forEach((live, k) => (ranks[k] = hasFullColumnRank(live, budget.poll))),
  );
  return ranks;
}

/** τ and the descent bound: by formula where there is one, and otherwise sampled. */
function ratios(subject: Subject): SampledRatios {
  const { budget, iteration, isAffine } = subject;
  const outside = outsideTheProof(iteration.scheme);
  if (outside) return { tau: outside, descent: outside };
  let sampled: SampledRatios | undefined;
  const sample = (name: keyof SampledRatios): OrMissing<Quantity> => (sampled ??= sampleRatios(subject))[name];
  const tau = found(budget.spend("Computing the constants", 0.3, () => knownTau(subject))) ?? sample("tau");
  if (iteration.y.length === 0) return { tau, descent: NO_ROWS };
  const hasFormula = isAffine && iteration.x.length <= LARGEST_SYMMETRIC_ORDER;
  const descent = hasFormula
    ? budget.spend("Computing the descent bound", 0.9, () => exactDescent(subject))
    : sample("descent");
  return { tau, descent };
}
