import * as vscode from "vscode";
import { nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import type { Job, JobRequest, Overrides } from "../workbench";
import { ACTIVITIES, progressText } from "./describe-job";
import type { JobRunner } from "./job-runner";

/** Runs a job under a notification that shows how far it is and can cancel it. */
export function startWithProgress(
  jobs: JobRunner,
  uri: vscode.Uri,
  request: JobRequest,
  overrides?: Overrides,
): Promise<Job> {
  const ended = jobs.start(uri, request, overrides);
  const title = withoutLinks(`${ACTIVITIES[request.kind]} ${nameOf(uri)}`);
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  void vscode.window.withProgress(options, (progress, token) => {
    const listeners = vscode.Disposable.from(
      token.onCancellationRequested(() => jobs.cancel(uri)),
      jobs.onDidChangeJob((job) => {
        if (job.request === request && !job.result) progress.report({ message: withoutLinks(progressText(job)) });
      }),
    );
    return ended.finally(() => listeners.dispose());
  });
  return ended;
}
