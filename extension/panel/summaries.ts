// Reports can be huge. These are the bounded parts of them that the panel is sent unasked.
import type { AnalysisReport } from "../../solver/model/analysis-report";
import type { Diagnostic } from "../../solver/model/diagnostic";
import { isBinding } from "../../solver/model/entries";
import type { RelaxReport } from "../../solver/model/relaxation";
import type { SolveReport } from "../../solver/model/report";
import { scalarOutputs } from "../../solver/report/sweep-points";
import type { Analysis, Move, Relaxation, Run } from "../../webview/messages";
import { rangeOf } from "./notes";
import { finiteOrNull } from "./solution/table";

const MOST_CONFLICT_MEMBERS = 100;
const MOST_MOVES = 100;
const MOST_PARAMETERS = 100;
const MOST_SCALAR_OUTPUTS = 100;

export function summarizeRun(report: SolveReport): Run {
  return {
    ...omit(report, ["file", "variables", "constraints", "outputs", "diagnostics"]),
    parameters: report.parameters.slice(0, MOST_PARAMETERS),
    size: measure(report),
    scalarOutputs: [...scalarOutputs(report)]
      .slice(0, MOST_SCALAR_OUTPUTS)
      .map(([name, value]) => ({ name, value: finiteOrNull(value) })),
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

export function summarizeRelaxation({ status, total, changes, edits }: RelaxReport): Relaxation {
  const listed = (items: Move[]): Relaxation["changes"] => ({
    first: items.slice(0, MOST_MOVES).map(({ description, range }) => ({ description, range: rangeOf(range) })),
    count: items.length,
  });
  return { status, total, changes: listed(changes), edits: listed(edits) };
}

/** One for each member of the conflict, in the same order. */
export function conflictDiagnostics(report: SolveReport): Diagnostic[] {
  return report.diagnostics.filter(({ code }) => code === "infeasible");
}

function measure({ variables, constraints, outputs = [], settings }: SolveReport): Run["size"] {
  const size = {
    blocks: variables.length,
    entries: 0,
    rows: 0,
    violatedRows: 0,
    bindingRows: 0,
    outputs: outputs.length,
  };
  for (const { values } of variables) size.entries += values.length;
  for (const constraint of constraints) {
    size.rows += constraint.violation.length;
    constraint.violation.forEach((amount, entry) => {
      if (amount > settings.tolerance) size.violatedRows++;
      if (isBinding(constraint, entry)) size.bindingRows++;
    });
  }
  return size;
}

function describeConflict(report: SolveReport, names: string[]): Run["conflict"] {
  const diagnostics = conflictDiagnostics(report);
  const members = names.slice(0, MOST_CONFLICT_MEMBERS).map((name, k) => {
    const own = diagnostics.at(k);
    // The member before links to this one with its advice, and without listing all the others again.
    const link = diagnostics
      .at(k - 1)
      ?.related?.find(({ line, column }) => line === own?.line && column === own.column);
    return { name, range: own && rangeOf(own), message: (link ?? own)?.message };
  });
  const minimal = !report.diagnostics.some(({ code }) => code === "conflict-not-minimal");
  return { members, total: names.length, minimal };
}

function omit<Whole extends object, Key extends keyof Whole & string>(whole: Whole, keys: Key[]): Omit<Whole, Key> {
  const dropped = new Set<string>(keys);
  return Object.fromEntries(Object.entries(whole).filter(([key]) => !dropped.has(key))) as Omit<Whole, Key>;
}
