import { placeOf, setting } from "../methods/paper/diagnostics";
import type { Diagnostic } from "../model/diagnostic";
import { formatNumber } from "../model/naming";
import type { Stability } from "./local-rates";
import type { Recommendation } from "./recommend";
import type { Subject } from "./subject";

/** What an analysis has to say on the model's `alpha` option. */
export function stepsizeNotes(
  { run, iteration, alpha }: Subject,
  stability: Stability | undefined,
  recommended: Recommendation | undefined,
): Diagnostic[] {
  const place = placeOf(iteration.form.model.problem, "alpha");
  const notes: Diagnostic[] = [];
  if (run.settings.alpha !== "auto" && stability && alpha > stability.value) {
    const better = recommended?.alpha ?? "auto";
    const message =
      `alpha = ${formatNumber(alpha)} is above the stability bound of about ${formatNumber(stability.value, 3)}, ` +
      `so the iteration moves away from the solution. Try alpha = ${better}.`;
    notes.push({ severity: "warning", code: "alpha-unstable", message, ...place, fixes: [setting("alpha", better)] });
  }
  if (recommended && !recommended.wasSeen) {
    const message =
      `The recommended alpha = ${recommended.alpha} is the best near the solution. A trial run with it from the ` +
      "start did not finish within the limits, so it is an estimate.";
    notes.push({ severity: "info", code: "alpha-untested", message, ...place });
  }
  return notes;
}
