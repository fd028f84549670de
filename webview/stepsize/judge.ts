import {
  describeOutcome,
  guaranteeOf,
  isUnstable,
  ownTrial,
  PENDING,
  workingLimit,
} from "../../solver/model/stepsize-verdict";
import { describeRate, formatNumber, formatRate } from "../format";
import type { Analysis } from "../messages";
import type { Tone } from "../statuses";
import { BOUNDS } from "./bounds";

interface Judgement {
  tone: Tone;
  icon: string;
  title: string;
  reason: string;
}

/** What the analysis says of the current α: by a proof if one applies, else by its own run, else by the limits. */
export function judgeStepsize(analysis: Analysis, isFixed: boolean): Judgement {
  const { alpha, stepsize, rate, coverage, assumptions, missing } = analysis;
  if (assumptions.a.holds === false) {
    return { tone: "bad", icon: "error", title: "No stepsize can solve this model", reason: assumptions.a.reason };
  }
  const subject = `${isFixed ? "" : "A fixed "}α = ${formatNumber(alpha)}`;
  const [trial, limit, guarantee] = [ownTrial(analysis), workingLimit(analysis), guaranteeOf(analysis)];
  const seen = trial ? `The run from the model's start ${describeOutcome(trial)}.` : "";
  const pace =
    rate.predicted === null
      ? ""
      : `The predicted rate is ${formatRate(rate.predicted)}: ${describeRate(rate.predicted)}.`;
  const judgement = (tone: Tone, icon: string, verdict: string, ...reasons: string[]): Judgement => ({
    tone,
    icon,
    title: `${subject} ${verdict}`,
    reason: reasons.filter(Boolean).join(" "),
  });

  if (guarantee) {
    const label = BOUNDS.find(({ name }) => name === guarantee)?.label.toLowerCase();
    const why =
      guarantee === "coverage"
        ? `${analysis.method} converges at every α up to ${formatNumber(coverage.provedUpTo)}.`
        : `It is below the ${label} bound of ${formatNumber(stepsize[guarantee]?.value)}.`;
    return judgement("good", "pass-filled", "is within a proved bound", why, seen, pace);
  }
  const { stability } = stepsize;
  const isAbove = limit !== undefined && alpha > limit;
  const isProvedUnstable = stability?.basis === "proved" && alpha >= stability.value;
  const above = isProvedUnstable
    ? `It is above the proved stability limit of ${formatNumber(stability.value)}, where errors grow instead of shrinking.`
    : `It is above the estimated limit of ${formatNumber(limit)}.`;
  const lack = coverage.result === "none" ? "No convergence result covers this model" : "No proved bound covers it";

  if (trial?.outcome === "solved") {
    if (isProvedUnstable) return judgement("warning", "warning", "works only from special starts", seen, above);
    return judgement("good", "pass", "solves the model from its start", seen, `${lack}.`, pace);
  }
  if (isProvedUnstable || (trial && isUnstable(trial) && (isAbove || trial.outcome === "diverged")))
    return judgement("bad", "error", "is too large", seen, isAbove || isProvedUnstable ? above : "");
  if (isAbove) return judgement("bad", "error", "is probably too large", seen, above);
  if (trial && isUnstable(trial)) return judgement("bad", "error", "does not close in on the solution", seen);
  if (limit !== undefined) {
    const below = `${lack}, but it is below the estimated limit of ${formatNumber(limit)}.`;
    return judgement("warning", "info", "should converge, by an estimate", below, seen, pace);
  }
  if (missing.predicted === PENDING) return judgement("muted", "loading", "is being tried", seen);
  return judgement("warning", "question", "has no guarantee", `${lack}, and no limit was found.`, seen, pace);
}
