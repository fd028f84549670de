import * as vscode from "vscode";
import type { LiveChecks } from "./diagnostics/live-checks";
import type { JobRunner } from "./jobs/job-runner";
import { startWithProgress } from "./jobs/progress-notification";
import { settingsEdit } from "./language/settings-edit";
import { formatOf } from "./models/model-uri";
import { requestFor } from "./models/run-request";
import type { ThreadPool } from "./threads/thread-pool";
import type { Workbench } from "./workbench";

export function createWorkbench(jobs: JobRunner, checks: LiveChecks, checkers: ThreadPool): Workbench {
  return {
    start: (uri, request, overrides) => startWithProgress(jobs, uri, request, overrides),
    cancel: (uri) => jobs.cancel(uri),
    jobsOf: (uri) => jobs.jobsOf(uri),
    onDidChangeJob: jobs.onDidChangeJob,
    async optionsOf(uri) {
      if (formatOf(uri) !== "admm") return {};
      const report = await checks.currentReportOf(uri);
      if (report) return report.options ?? {};
      const outcome = await checkers.call("check", requestFor(uri));
      return (outcome.kind === "done" && outcome.output.options) || {};
    },
    async writeSettings(uri, settings) {
      const edit = settingsEdit(await vscode.workspace.openTextDocument(uri), settings);
      return edit !== undefined && vscode.workspace.applyEdit(edit);
    },
  };
}
