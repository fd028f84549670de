// Reports can be huge. These are the bounded parts of them that the panel is sent unasked.
import type { AnalysisReport } from "../../solver/model/analysis-report";
import type { Diagnostic, SourceRange } from "../../solver/model/diagnostic";
import type { SolveReport } from "../../solver/model/report";
import type { Analysis, Run } from "../../webview/messages";

const MOST_CONFLICT_MEMBERS = 100;
const MOST_PARAMETERS = 100;

export function summarizeRun(report: SolveReport): Run {
  return {
    ...omit(report, ["file", "variables", "constraints", "diagnostics"]),
    parameters: report.parameters.slice(0, MOST_PARAMETERS),
    size: measure(report),
    conflict: report.conflict?.length ? describeConflict(report, report.conflict) : null,
  };
}

export function summarizeAnalysis(report: AnalysisReport): Analysis {
  return { ...omit(report, ["blocks", "diagnostics"]), blockCount: report.blocks.length };
}

/** The diagnostics that say how far each member of the conflict would have to move. */
export function conflictDiagnostics(report: SolveReport): Diagnostic[] {
  return report.diagnostics.filter(({ code }) => code.startsWith("conflict"));
}

function measure({ variables, constraints, settings }: SolveReport): Run["size"] {
  const size = { blocks: variables.length, entries: 0, rows: 0, violatedRows: 0 };
  for (const { values } of variables) size.entries += values.length;
  for (const { violation } of constraints) {
    size.rows += violation.length;
    for (const amount of violation) if (amount > settings.tolerance) size.violatedRows++;
  }
  return size;
}

function describeConflict(report: SolveReport, names: string[]): Run["conflict"] {
  const ranges = new Map<string, SourceRange>();
  // A constraint comes later, so it wins over a variable of the same name.
  for (const item of [...report.variables, ...report.constraints]) {
    for (const { name, range } of item.members ?? [item]) ranges.set(name, range);
  }
  const diagnostics = conflictDiagnostics(report);
  const members = names.slice(0, MOST_CONFLICT_MEMBERS).map((name) => {
    const range = ranges.get(name);
    const there = diagnostics.filter(({ line, column }) => line === range?.line && column === range.column);
    // The members of a family share a line.
    const diagnostic = there.length > 1 ? there.find(({ message }) => message.includes(name)) : there.at(0);
    return { name, range, message: diagnostic?.message };
  });
  return { members, total: names.length };
}

function omit<Whole extends object, Key extends keyof Whole & string>(whole: Whole, keys: Key[]): Omit<Whole, Key> {
  const dropped = new Set<string>(keys);
  return Object.fromEntries(Object.entries(whole).filter(([key]) => !dropped.has(key))) as Omit<Whole, Key>;
}
