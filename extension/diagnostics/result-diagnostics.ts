import * as vscode from "vscode";
import { diagnosticsOf } from "../jobs/describe-job";
import type { JobRunner } from "../jobs/job-runner";
import type { ModelWatcher } from "../models/model-watcher";
import type { Problems } from "./problems";

/** Shows a job's diagnostics for as long as they describe the model. */
export function showResultDiagnostics(jobs: JobRunner, watcher: ModelWatcher, problems: Problems): vscode.Disposable {
  return vscode.Disposable.from(
    jobs.onDidChangeJob(({ uri, request, progress, result, stale }) => {
      const startedOrEnded = !progress || result;
      if (startedOrEnded && !stale) problems.set(uri, request.kind, result ? diagnosticsOf(result) : []);
    }),
    watcher.onDidChange(({ uri, cause }) => {
      if (!watcher.isOpen(uri)) problems.clear(uri);
      else if (cause !== "opened") problems.outdate(uri);
    }),
  );
}
