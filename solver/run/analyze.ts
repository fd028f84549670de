import { analyzeModel } from "../analysis/analyze";
import { withArena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import type { AnalysisFailure, AnalysisReport, InterimAnalysis } from "../model/analysis-report";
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
        let analysis: InterimAnalysis | undefined;
        const onProgress: RunHooks["onProgress"] =
          hooks.onProgress && ((progress) => hooks.onProgress?.({ ...progress, analysis }));
        const monitor = startMonitor(problem, settings, { ...hooks, onProgress });
        const { model, run } = startRun(epigraphs(problem), settings, monitor, arena);
        const report = analyzeModel(model, run, onProgress && ((findings) => (analysis = findings)));
        return { ...report, diagnostics: [...report.diagnostics, ...diagnostics] };
      });
    });
  return catchingOutOfMemory(request.file, analyze, (error) => failure([error]));
}

function failure(diagnostics: Diagnostic[]): AnalysisFailure {
  return { formatVersion: 1, status: hasErrors(diagnostics) ? "invalid" : "cancelled", diagnostics };
}
