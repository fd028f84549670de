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
      provideHover(document, position) {
        const knowledge = { symbols: checks.reportOf(document.uri)?.symbols, report: currentReport(document) };
        const found = hover(parsed(document), fromPosition(position), knowledge);
        if (!found) return undefined;
        const code = new vscode.MarkdownString().appendCodeblock(found.code, "admm");
        const prose = new vscode.MarkdownString(found.paragraphs.map(escapeMarkdown).join("\n\n"));
        return new vscode.Hover([code, prose], toRange(found.range));
      },
    }),
    vscode.languages.registerInlayHintsProvider("admm", {
      onDidChangeInlayHints: changed.event,
      provideInlayHints(document, range) {
        const report = currentReport(document);
        return (report ? inlayHints(parsed(document), report) : [])
          .map(({ position, label }) => ({ position: toPosition(position), label, paddingLeft: true }))
          .filter(({ position }) => range.contains(position));
      },
    }),
  );
}
