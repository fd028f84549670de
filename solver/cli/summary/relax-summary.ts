import { countOf, formatCount } from "../../formats/wording";
import type { SourceRange } from "../../model/diagnostic";
import { formatNumber } from "../../model/naming";
import type { RelaxReport } from "../../model/relaxation";
import { invalidSummary } from "./check-summary";
import { section } from "./layout";

const MOST_CHANGES = 20;

export function relaxSummary({ file, status, total, changes, edits, diagnostics }: RelaxReport): string[] {
  if (status === "invalid") return invalidSummary(diagnostics);
  if (status === "cancelled") return ["Cancelled."];
  if (status === "unsolved") return ["No relaxation was found."];
  if (status === "feasible") return ["The model is feasible as it is."];
  const list = (items: { range: SourceRange; description: string }[]): string[] => [
    ...items
      .slice(0, MOST_CHANGES)
      .map(({ range, description }) => `  ${file}:${range.line}:${range.column}: ${description}.`),
    ...(items.length > MOST_CHANGES
      ? [`  ... and ${formatCount(items.length - MOST_CHANGES)} more, which --json gives.`]
      : []),
  ];
  const areSame =
    edits.length === changes.length && edits.every((edit, k) => edit.description === changes[k].description);
  return [
    `The least relaxation changes ${countOf(changes.length, "limit")}, by ${formatNumber(total ?? NaN)} in total. The model is feasible with it.`,
    ...list(changes),
    ...section("If only the numbers in the model's text may change, this is the least:", areSame ? [] : list(edits)),
  ];
}
