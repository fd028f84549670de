import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import { hover } from "../../solver/language/service/hover";
import { inlayHints } from "../../solver/language/service/inlay-hints";
import type { SolveReport } from "../../solver/model/report";
import type { LiveChecks } from "../diagnostics/live-checks";
import type { JobRunner } from "../jobs/job-runner";
import { escapeMarkdown } from "../plain-text";
import { fromPosition, toPosition, toRange } from "../ranges";
import { current } from "../results/shown";
import { parsed } from "./parsed";

/** A hover waits this long for the check of the present text, and then makes do with the one before. */
const PATIENCE_MS = 1000;

function markdownTable([header, ...rows]: string[][]): vscode.MarkdownString {
  const lineOf = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const [names, ...cells] = [header, ...rows].map((row) => lineOf(row.map((cell) => `${escapeMarkdown(cell)}&emsp;`)));
  return new vscode.MarkdownString([names, lineOf(header.map(() => ":--")), ...cells].join("\n"));
}

export function registerHoverAndHints(checks: LiveChecks, jobs: JobRunner): vscode.Disposable {
  const currentReport = ({ uri }: vscode.TextDocument): SolveReport | undefined => {
    const result = current(jobs.jobsOf(uri), "solve")?.result;
    return result?.kind === "solve" ? result.report : undefined;
  };
  const changed = new vscode.EventEmitter<void>();
  return vscode.Disposable.from(
    changed,
    jobs.onDidChangeJob(({ result }) => result && changed.fire()),
    vscode.languages.registerHoverProvider("admm", {
      async provideHover(document, position) {
        const current = await Promise.race([checks.currentReportOf(document.uri), setTimeout(PATIENCE_MS, undefined)]);
        const { symbols } = current ?? checks.reportOf(document.uri) ?? {};
        const knowledge = { symbols, expressions: current?.expressions, report: currentReport(document) };
        const found = hover(parsed(document), fromPosition(position), knowledge);
        if (!found) return undefined;
        const code = new vscode.MarkdownString().appendCodeblock(found.code, "admm");
        const prose = new vscode.MarkdownString(found.paragraphs.map(escapeMarkdown).join("\n\n"));
        return new vscode.Hover(
          found.table ? [code, prose, markdownTable(found.table)] : [code, prose],
          toRange(found.range),
        );
      },
    }),
    vscode.languages.registerInlayHintsProvider("admm", {
      onDidChangeInlayHints: changed.event,
      provideInlayHints(document, range) {
        const report = currentReport(document);
        return (
          (report ? inlayHints(parsed(document), report) : [])
            // Without the arrow, `x >= 0` and `3 of 4 nonzero` would read as one line of the model.
            .map(({ position, label }) => ({ position: toPosition(position), label: `→ ${label}`, paddingLeft: true }))
            .filter(({ position }) => range.contains(position))
        );
      },
    }),
  );
}
