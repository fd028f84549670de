import type { LiveChecks } from "./diagnostics/live-checks";
import type { JobRunner } from "./jobs/job-runner";
import { startWithProgress } from "./jobs/progress-notification";
import { formatOf } from "./models/model-uri";
import { requestFor } from "./models/run-request";
import type { Results } from "./results/results";
import type { ThreadPool } from "./threads/thread-pool";
import type { Workbench } from "./workbench";

export function createWorkbench(
  jobs: JobRunner,
  results: Results,
  checks: LiveChecks,
  checkers: ThreadPool,
): Workbench {
  return {
    start: (uri, request, overrides) => startWithProgress(jobs, uri, request, overrides),
    cancel: (uri) => jobs.cancel(uri),
    jobsOf: (uri) => jobs.jobsOf(uri),
    restore: (uri) => results.restore(uri),
    forget: (some) => results.forget(some),
    onDidChangeJob: results.onDidChangeJob,
    onDidMoveModel: results.onDidMoveModel,
    async optionsOf(uri) {
      if (formatOf(uri) !== "admm") return {};
      const report = await checks.currentReportOf(uri);
      if (report) return report.options ?? {};
      const outcome = await checkers.call("check", requestFor(uri));
      return (outcome.kind === "done" && outcome.output.options) || {};
    },
  };
}
