import { analyzeModel } from "../analysis/analyze";
import { withArena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import { Interruption, watchedWithGrace } from "../methods/interruption";
import type { AnalysisFailure, AnalysisReport, InterimAnalysis } from "../model/analysis-report";
import { hasErrors, type Diagnostic } from "../model/diagnostic";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import { timeLimitError } from "../report/unchecked-report";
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
        const report = watchedWithGrace(monitor, () => {
          const { model, run } = startRun(epigraphs(problem), settings, monitor, arena);
          return analyzeModel(model, run, onProgress && ((findings) => (analysis = findings)));
        });
        if (report instanceof Interruption) {
          if (report.stop === "cancelled") return failure(diagnostics);
          const error = timeLimitError(problem, settings, "before the analysis had found anything");
          return { formatVersion: 1, status: "time_limit", diagnostics: [error, ...diagnostics] };
        }
        return { ...report, diagnostics: [...report.diagnostics, ...diagnostics] };
      });
    });
  return catchingOutOfMemory(request.file, analyze, (error) => failure([error]));
}

function failure(diagnostics: Diagnostic[]): AnalysisFailure {
  return { formatVersion: 1, status: hasErrors(diagnostics) ? "invalid" : "cancelled", diagnostics };
}
