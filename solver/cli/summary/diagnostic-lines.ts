import { countOf } from "../../formats/wording";
import type { Diagnostic } from "../../report/public-types";

const MOST_SHOWN = 60;

/** `file:line:column: severity: message`, which editors and terminals turn into links. */
export function diagnosticLines(diagnostics: Diagnostic[]): string[] {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const others = diagnostics.filter(({ severity }) => severity !== "error");
  const chosen = new Set([...errors, ...others].slice(0, MOST_SHOWN));
  const shown = diagnostics.filter((diagnostic) => chosen.has(diagnostic));
  const lines = shown.flatMap(({ file, line, column, severity, message, related = [] }) => [
    `${file}:${line}:${column}: ${severity}: ${message}`,
    // Places in the same file have diagnostics of their own. One in a data file does not.
    ...related.filter((at) => at.file !== file).map((at) => `${at.file}:${at.line}:${at.column}: info: ${at.message}`),
  ]);
  const hidden = diagnostics.length - shown.length;
  if (hidden > 0) lines.push(`... and ${countOf(hidden, "more diagnostic")}, which --json gives.`);
  return lines.length > 0 ? [...lines, ""] : [];
}
