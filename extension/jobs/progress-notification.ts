import * as vscode from "vscode";
import { nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import type { Job, JobRequest, Overrides } from "../workbench";
import { ACTIVITIES, progressText } from "./describe-job";
import type { JobRunner } from "./job-runner";
import { paced } from "./paced";

/** A notification for a shorter job would only cover the answer. */
const QUIET_MS = 500;

/** Resolves once the window has worked off what was sent to it before. */
export function windowCaughtUp(): Thenable<unknown> {
  return vscode.commands.executeCommand("noop");
}

/** Runs a job. If it takes a while, a notification shows how far it is and can cancel it. */
export function startWithProgress(
  jobs: JobRunner,
  uri: vscode.Uri,
  request: JobRequest,
  overrides?: Overrides,
): Promise<Job> {
  const ended = jobs.start(uri, request, overrides);
  const timer = setTimeout(() => notify(jobs, uri, request, ended), QUIET_MS);
  return ended.finally(() => clearTimeout(timer));
}

function notify(jobs: JobRunner, uri: vscode.Uri, request: JobRequest, ended: Promise<Job>): void {
  const title = withoutLinks(`${ACTIVITIES[request.kind]} ${nameOf(uri)}`);
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  const own = (): Job | undefined => jobs.running().find((job) => job.request === request);
  void vscode.window.withProgress(options, (progress, token) => {
    const report = paced(() => {
      const job = own();
      if (job) progress.report({ message: withoutLinks(progressText(job)) });
    }, windowCaughtUp);
    report();
    const listeners = vscode.Disposable.from(
      token.onCancellationRequested(() => jobs.cancel(own()?.uri ?? uri)),
      jobs.onDidChangeJob(report),
    );
    return ended.finally(() => listeners.dispose());
  });
}
