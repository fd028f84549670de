import { placeOf, setting } from "../methods/paper/diagnostics";
import { underweightedBlocks } from "../methods/paper/two-block";
import type { Diagnostic } from "../model/diagnostic";
import { formatNumber } from "../model/naming";
import { describeOutcome, guaranteeOf, isUnstable, ownTrial, workingLimit } from "../model/stepsize-verdict";
import type { Findings } from "./report";
import type { Subject } from "./subject";

/** What an analysis has to say on the model's `alpha` option. */
export function stepsizeNotes({ run, iteration, rho, solvesAsSet }: Subject, findings: Findings): Diagnostic[] {
  const { recommended, tuned } = findings.stepsize;
  const place = placeOf(iteration.form.model.problem, "alpha");
  const notes: Diagnostic[] = [];
  // A β that is too small has a warning of its own.
  const isBetaToBlame = recommended === null && underweightedBlocks(iteration, rho).length > 0;
  const trouble =
    run.settings.alpha === "auto" || solvesAsSet || isBetaToBlame ? undefined : troubleWithAlpha(findings);
  if (trouble) {
    const better = recommended === null || recommended === findings.alpha ? "auto" : recommended;
    const message = `${trouble} Try alpha = ${better}.`;
    notes.push({ severity: "warning", code: "alpha-unstable", message, ...place, fixes: [setting("alpha", better)] });
  }
  if (recommended !== null && !tuned) {
    const message =
      `The recommended alpha = ${recommended} is the best near the solution. A trial run with it from the ` +
      "start did not finish within the limits, so it is an estimate.";
    notes.push({ severity: "info", code: "alpha-untested", message, ...place });
  }
  return notes;
}

function troubleWithAlpha(findings: Findings): string | undefined {
  const { alpha, stepsize } = findings;
  const [trial, limit] = [ownTrial(findings), workingLimit(findings)];
  if (trial?.outcome === "solved" || guaranteeOf(findings)) return undefined;
  const subject = `alpha = ${formatNumber(alpha)}`;
  const above =
    limit !== undefined && alpha > limit && `${subject} is above the limit of about ${formatNumber(limit, 3)}`;
  if (trial && isUnstable(trial))
    return `${above ? `${above}:` : `At ${subject}`} the run from the model's start ${describeOutcome(trial)}.`;
  if (!above) return undefined;
  if (stepsize.stability && alpha > stepsize.stability.value)
    return `${above}, so the iteration moves away from the solution.`;
  return trial && `${above}: the run from the model's start ${describeOutcome(trial)}.`;
}
