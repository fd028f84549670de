import { withWatch } from "../linalg/interruption";
import type { Composite } from "../reduce/composite";
import type { Run } from "../methods/method";
import { hasFullColumnRank } from "../methods/paper/column-rank";
import { betaWarnings, rankWarnings } from "../methods/paper/diagnostics";
import { roundDown } from "../methods/paper/working-alpha";
import type { AnalysisReport, InterimAnalysis } from "../model/analysis-report";
import { checkAssumptions } from "./assumptions";
import { Budget } from "./budget";
import { knownTau, sweepConstants } from "./constants";
import { exactDescent } from "./exact-descent";
import { found, Missing, NO_ROWS, NOT_YET, type OrMissing, type Quantity } from "./finding";
import { localRates } from "./local-rates";
import { measuredRate } from "./measured-rate";
import { type Evidence, reportFrom } from "./report";
import { type SampledRatios, sampleRatios } from "./sampled-ratios";
import { outsideTheProof } from "./scope";
import { stepsizeNotes } from "./stepsize-notes";
import { examine, type Subject } from "./subject";
import { LARGEST_SYMMETRIC_ORDER } from "./symmetric";
import { edgeAt, findEdge } from "./trials/from-start";
import { TrialLog } from "./trials/trial-log";
import { Tuner } from "./trials/tuning";

const NONE_SOLVED = new Missing("No fixed α was seen to solve the model within the limits. Keep alpha = auto.");

/**
 * Says whether the method converges on the model, how large α may be, and why. `onFindings` gets what is known after each
 * trial run and each part. It throws an `Interruption` if it is cancelled.
 */
export function analyzeModel(
  model: Composite,
  run: Run,
  onFindings?: (findings: InterimAnalysis) => void,
): AnalysisReport {
  return reportOn(examine(model, run, new Budget(run.monitor)), onFindings);
}

/** The parts come in the order in which a user needs them: the verdict, the advice, and then the theory. */
function reportOn(subject: Subject, onFindings?: (findings: InterimAnalysis) => void): AnalysisReport {
  const { iteration, budget, rho, alpha } = subject;
  const fullRank = columnRanks(subject);
  const publish = (): void => onFindings?.({ ...reportFrom(evidence), blockCount: iteration.blocks.length });
  const log = new TrialLog(subject, publish);
  const tuner = new Tuner(subject, log);
  const noRuns = iteration.y.length === 0 ? NO_ROWS : subject.obstacle;
  const evidence: Evidence = {
    ...{ subject, log, tuner, assumptions: checkAssumptions(subject, fullRank) },
    ...{ withoutRuns: noRuns ?? NOT_YET, measured: NOT_YET, constants: NOT_YET, tau: NOT_YET, descent: NOT_YET },
    local: { stability: NOT_YET, predicted: NOT_YET, spectra: NOT_YET, bestAlpha: undefined },
  };
  const learn = (news: Partial<Evidence>): void => {
    Object.assign(evidence, news);
    publish();
  };
  const runTrials = (stage: string, share: number, work: () => unknown): Missing | undefined => {
    const outcome = noRuns ?? budget.spend(stage, share, work);
    return outcome instanceof Missing ? outcome : undefined;
  };

  publish();
  // This run decides the verdict, so it is given longer before it is called circling.
  runTrials(`Running alpha = ${alpha}`, 0.15, () => log.run(rho, alpha, log.longRun, log.longRun / 4));
  learn({ withoutRuns: runTrials("Finding where runs fail", 0.3, () => findEdge(subject, log)) ?? NONE_SOLVED });
  runTrials("Tuning", 0.1, () => tuner.tuneAlpha());
  runTrials("Tuning", 0.2, () => tuner.tunePair());
  learn({ measured: measuredRate(subject, log.find(rho, alpha)) });

  const edge = edgeAt(log, rho);
  learn({ local: localRates(subject, evidence.assumptions.f.holds === true, edge?.failed ? edge.solved.alpha : rho) });
  runTrials("Mapping rho and alpha", 0.3, () => {
    const { bestAlpha } = evidence.local;
    if (bestAlpha) log.run(rho, roundDown(bestAlpha), tuner.bestAlpha()?.iterations ?? log.longRun);
    const best = tuner.bestPair();
    tuner.fillMap();
    if (tuner.bestPair() !== best) tuner.tunePair();
  });
  learn({ constants: budget.spend("Computing the constants", 0.2, () => sweepConstants(subject, fullRank)) });

  Object.assign(evidence, ratios(subject));
  // What has been found is not thrown away for the time that telling it takes.
  return withWatch(
    () => {},
    () => finalReport(evidence, fullRank),
  );
}

function finalReport(evidence: Evidence, fullRank: (boolean | null)[]): AnalysisReport {
  const { subject } = evidence;
  const { iteration, rho } = subject;
  const report = reportFrom(evidence);
  return {
    ...report,
    blocks: iteration.form.blocks.map(({ name, size, range }) => ({ name, size, range })),
    diagnostics: [
      ...stepsizeNotes(subject, report),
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
