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

/** What the analysis says of the current α. It promises convergence only where a proved result applies. */
export function judgeStepsize({ alpha, stepsize, rate, coverage, assumptions }: Analysis, isFixed: boolean): Judgement {
  if (assumptions.a.holds === false) {
    return { tone: "bad", icon: "error", title: "No stepsize can solve this model", reason: assumptions.a.reason };
  }
  const subject = `${isFixed ? "" : "A fixed "}α = ${formatNumber(alpha)}`;
  const { stability } = stepsize;
  const pace =
    rate.predicted === null
      ? ""
      : ` The predicted rate is ${formatRate(rate.predicted)}: ${describeRate(rate.predicted)}.`;

  const proved = BOUNDS.filter(({ name }) => stepsize[name]?.basis === "proved" && alpha < stepsize[name].value);
  // Proved stability is about the whole, affine iteration, so it needs no theorem behind it.
  const guarantee = proved.find(({ name }) => name === "stability" || coverage.result !== "none");
  if (guarantee) {
    const reason = `It is below the ${guarantee.label.toLowerCase()} bound of ${formatNumber(stepsize[guarantee.name]?.value)}.${pace}`;
    return { tone: "good", icon: "pass-filled", title: `${subject} is within a proved bound`, reason };
  }
  const lack = proved.length > 0 ? "No convergence result covers this model" : "No proved bound covers it";
  if (stability && alpha >= stability.value) {
    const title = `${subject} ${stability.basis === "proved" ? "is" : "is probably"} too large`;
    const reason = `It is above the ${stability.basis} stability limit of ${formatNumber(stability.value)}, where errors grow instead of shrinking.`;
    return { tone: "bad", icon: "error", title, reason };
  }
  if (stability) {
    const reason = `${lack}, but it is below the estimated stability limit of ${formatNumber(stability.value)}.${pace}`;
    return { tone: "warning", icon: "info", title: `${subject} should converge, by an estimate`, reason };
  }
  return {
    tone: "warning",
    icon: "question",
    title: `${subject} has no guarantee`,
    reason: `${lack}, and no stability limit was found.${pace}`,
  };
}
