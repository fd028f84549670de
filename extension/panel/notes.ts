import type { Diagnostic, Fix, SourceRange } from "../../solver/model/diagnostic";
import { isSettingKey, settingFault } from "../../solver/model/settings";
import type { Note, Outcome } from "../../webview/messages";
import type { JobResult } from "../workbench";

const MOST_NOTES = 20;
const SEVERITIES: Diagnostic["severity"][] = ["error", "warning", "info"];

/** What a job has to say, gravest first. Violated rows come last, since the cause matters more than its symptoms. */
export function notesOf(
  result: JobResult,
  shownElsewhere: ReadonlySet<Diagnostic>,
): Pick<Outcome<never>, "notes" | "notesLeftOut"> {
  if (result.kind === "failed") return only({ severity: "error", message: result.message, fixes: [] });
  if (result.kind === "stopped") {
    return only({ severity: "info", message: "It was cancelled before it had anything to report.", fixes: [] });
  }
  const diagnostics = result.report.diagnostics.filter((diagnostic) => !shownElsewhere.has(diagnostic));
  const notes = diagnostics
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_NOTES)
    .map(toNote);
  return { notes, notesLeftOut: diagnostics.length - notes.length };
}

function rank({ code, severity }: Diagnostic): number {
  return code === "constraint-violated" ? SEVERITIES.length : SEVERITIES.indexOf(severity);
}

export function rangeOf({ line, column, endLine, endColumn }: SourceRange): SourceRange {
  return { line, column, endLine, endColumn };
}

function only(note: Note): ReturnType<typeof notesOf> {
  return { notes: [note], notesLeftOut: 0 };
}

function toNote(diagnostic: Diagnostic): Note {
  const { severity, message, fixes = [] } = diagnostic;
  return { severity, message, range: rangeOf(diagnostic), fixes: fixes.flatMap(settingFix) };
}

function settingFix(fix: Fix): Note["fixes"] {
  if (fix.kind !== "setting" || !isSettingKey(fix.key) || settingFault(fix.key, fix.value)) return [];
  return [{ title: fix.title, settings: { [fix.key]: fix.value } }];
}
