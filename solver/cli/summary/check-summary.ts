import { countOf } from "../../formats/wording";
import type { CheckResult, Diagnostic } from "../../report/public-types";

export function invalidSummary(diagnostics: Diagnostic[]): string[] {
  return [`Invalid: ${countOf(diagnostics.filter(({ severity }) => severity === "error").length, "error")}.`];
}

export function checkSummary({ size, diagnostics }: CheckResult): string[] {
  if (!size) return invalidSummary(diagnostics);
  return [`Valid: ${countOf(size.variables, "variable")} and ${countOf(size.rows, "constraint row")}.`];
}
