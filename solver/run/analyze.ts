import { analyzeModel } from "../analysis/analyze";
import { withArena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import type { AnalysisFailure, AnalysisReport } from "../model/analysis-report";
import { hasErrors, type Diagnostic } from "../model/diagnostic";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import { catchingOutOfMemory, prepare } from "./prepare";
import type { RunHooks, RunRequest } from "./request";
import { startMonitor, startRun } from "./start-run";

export function runAnalyze(request: RunRequest, hooks: RunHooks = {}): AnalysisReport | AnalysisFailure {
  const analyze = (): AnalysisReport | AnalysisFailure =>
    withArena((arena) => {
      const { problem, settings, diagnostics } = prepare(request, hooks, { arena });
      if (!problem) return failure(diagnostics);
      return withThreads(settings.threads, () => {
        const { model, run } = startRun(epigraphs(problem), settings, startMonitor(problem, settings, hooks), arena);
        const report = analyzeModel(model, run);
        return { ...report, diagnostics: [...report.diagnostics, ...diagnostics] };
      });
    });
  return catchingOutOfMemory(request.file, analyze, (error) => failure([error]));
}

function failure(diagnostics: Diagnostic[]): AnalysisFailure {
  return { formatVersion: 1, status: hasErrors(diagnostics) ? "invalid" : "cancelled", diagnostics };
}
