import * as vscode from "vscode";
import { fileUri, nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import type { Job, JobResult } from "../workbench";
import { ACTIVITIES, diagnosticsOf, verdictText } from "./describe-job";
import type { JobRunner } from "./job-runner";

const MOST_LOGGED_DIAGNOSTICS = 20;

/** Writes how each job ended to the output channel, and tells the user of a crash. */
export function logJobs(jobs: JobRunner, output: vscode.OutputChannel): vscode.Disposable {
  // A restored job is first seen when it has already ended, and is no news.
  const running = new WeakSet<Job>();
  return jobs.onDidChangeJob((job) => {
    if (!job.result) return void running.add(job);
    if (!running.delete(job)) return;
    output.appendLine(linesOf(job, job.result).join("\n"));
    if (job.result.kind === "failed") void showFailure(`${nameOf(job.uri)}: ${job.result.message}`, output);
  });
}

function linesOf(job: Job, result: JobResult): string[] {
  const { uri, request } = job;
  const file = vscode.workspace.asRelativePath(fileUri(uri));
  const diagnostics = diagnosticsOf(result);
  const unlisted = diagnostics.length - MOST_LOGGED_DIAGNOSTICS;
  const details = [
    verdictText(job, result),
    ...(result.kind === "solve" ? result.report.phases.map(({ name, description }) => `${name}: ${description}`) : []),
    ...(result.kind === "failed" && result.stack ? [result.stack] : []),
    ...diagnostics
      .slice(0, MOST_LOGGED_DIAGNOSTICS)
      .map(({ line, column, severity, message }) => `${file}:${line}:${column}: ${severity}: ${message}`),
    ...(unlisted > 0 ? [`and ${unlisted} more`] : []),
  ];
  const heading = `[${new Date().toLocaleTimeString()}] ${ACTIVITIES[request.kind]} ${file}`;
  return [heading, ...details.map((line) => `  ${line}`)];
}

async function showFailure(message: string, output: vscode.OutputChannel): Promise<void> {
  if (await vscode.window.showErrorMessage(withoutLinks(message), "Show Output")) output.show(true);
}
