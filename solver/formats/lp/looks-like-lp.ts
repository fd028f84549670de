import { LpScanner } from "./lp-scanner";
import { headingAt, isObjective } from "./lp-sections";

/** Whether the first word opens an objective or the constraints. Answer-set programs are named `.lp` too. */
export function looksLikeLpFile(text: string): boolean {
  const heading = headingAt(new LpScanner(text));
  if (!heading || !(isObjective(heading.section) || heading.section === "constraints")) return false;
  const isAnswerSetRule = /^\s*:-/.test(text.slice(heading.end, heading.end + 20));
  return !isAnswerSetRule;
}
