import * as vscode from "vscode";
import type { RunRequest } from "../../solver/run/request";
import { documentOf } from "../models/model-uri";
import type { ModelWatcher } from "../models/model-watcher";
import { readsFromDisk, requestFor } from "../models/run-request";
import type { CallOptions } from "../threads/thread";
import type { ThreadPool } from "../threads/thread-pool";
import type { Job, JobRequest, JobResult, Overrides } from "../workbench";
import { JobHistory } from "./job-history";

type LiveJob = { -readonly [Key in keyof Job]: Job[Key] };

/** Runs at most one job a model, each in a worker thread, and keeps the latest ones. */
export class JobRunner implements vscode.Disposable {
  private readonly emitter = new vscode.EventEmitter<Job>();
  readonly onDidChangeJob = this.emitter.event;
  private readonly history = new JobHistory<LiveJob>();
  private readonly latest = new Map<string, { cancellation: AbortController; ended: Promise<Job> }>();
  private readonly subscription: vscode.Disposable;
  private lastId = 0;

  constructor(
    private readonly threads: ThreadPool,
    private readonly watcher: ModelWatcher,
  ) {
    this.subscription = watcher.onDidChange(({ uri, cause }) => cause !== "opened" && this.markStale(uri));
  }

  /** Cancels the model's running job first. Never rejects. */
  start(uri: vscode.Uri, request: JobRequest, overrides: Overrides = {}): Promise<Job> {
    const key = uri.toString();
    const previous = this.latest.get(key);
    previous?.cancellation.abort();
    const cancellation = new AbortController();
    const ended = Promise.all([previous?.ended, this.watcher.catchUp(uri)])
      .then(() => this.run({ id: ++this.lastId, uri, request, overrides, stale: false }, cancellation.signal))
      .finally(() => this.latest.get(key)?.ended === ended && this.latest.delete(key));
    this.latest.set(key, { cancellation, ended });
    return ended;
  }

  cancel(uri: vscode.Uri): void {
    this.latest.get(uri.toString())?.cancellation.abort();
  }

  jobsOf(uri: vscode.Uri): readonly Job[] {
    return this.history.of(uri);
  }

  running(): readonly Job[] {
    return this.history.all().filter((job) => !job.result);
  }

  dispose(): void {
    this.subscription.dispose();
    this.emitter.dispose();
  }

  private async run(job: LiveJob, signal: AbortSignal): Promise<Job> {
    this.history.keep(job);
    this.emitter.fire(job);
    job.result = await this.resultOf(job, signal);
    this.history.keep(job);
    this.emitter.fire(job);
    return job;
  }

  private async resultOf(job: LiveJob, signal: AbortSignal): Promise<JobResult> {
    const { uri, overrides } = job;
    if (!readsFromDisk(uri) && !documentOf(uri)) return { kind: "failed", message: "The model is no longer open." };
    const readAt = Date.now();
    const input = { ...requestFor(uri), ...overrides, detailed: true };
    const watchFiles = (dataFiles: string[]): void => {
      if (!job.stale) this.watcher.watchFiles(uri, dataFiles, readAt);
    };
    return this.perform(job.request, input, {
      signal,
      onRead: watchFiles,
      onProgress: (progress) => {
        job.progress = progress;
        this.emitter.fire(job);
      },
    });
  }

  private async perform(request: JobRequest, input: RunRequest, options: CallOptions): Promise<JobResult> {
    const outcome = await (request.kind === "sweep"
      ? this.threads.call("sweep", { ...input, plan: request.plan }, options)
      : this.threads.call(request.kind, input, options));
    return outcome.kind === "done" ? ({ kind: request.kind, report: outcome.output } as JobResult) : outcome;
  }

  private markStale(uri: vscode.Uri): void {
    const fresh = this.history.of(uri).filter((job) => !job.stale);
    for (const job of fresh) job.stale = true;
    for (const job of fresh) this.emitter.fire(job);
  }
}
