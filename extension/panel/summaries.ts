// Reports can be huge. These are the bounded parts of them that the panel is sent unasked.
import type { AnalysisReport } from "../../solver/model/analysis-report";
import type { Diagnostic } from "../../solver/model/diagnostic";
import type { SolveReport } from "../../solver/model/report";
import type { Analysis, Run } from "../../webview/messages";
import { rangeOf } from "./notes";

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
  return {
    ...omit(report, ["blocks", "diagnostics"]),
    blockCount: report.blocks.length,
    recommendationIsEstimate: report.diagnostics.some(({ code }) => code === "alpha-untested"),
  };
}

/** One for each member of the conflict, in the same order. */
export function conflictDiagnostics(report: SolveReport): Diagnostic[] {
  return report.diagnostics.filter(({ code }) => code === "infeasible");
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
  const diagnostics = conflictDiagnostics(report);
  const members = names.slice(0, MOST_CONFLICT_MEMBERS).map((name, k) => {
    const own = diagnostics.at(k);
    // The member before links to this one with how far it must move, and without listing all the others again.
    const link = diagnostics
      .at(k - 1)
      ?.related?.find(({ line, message }) => line === own?.line && message.includes(name));
    return { name, range: own && rangeOf(own), message: (link ?? own)?.message };
  });
  const minimal = !report.diagnostics.some(({ code }) => code === "conflict-not-minimal");
  return { members, total: names.length, minimal };
}

function omit<Whole extends object, Key extends keyof Whole & string>(whole: Whole, keys: Key[]): Omit<Whole, Key> {
  const dropped = new Set<string>(keys);
  return Object.fromEntries(Object.entries(whole).filter(([key]) => !dropped.has(key))) as Omit<Whole, Key>;
}
