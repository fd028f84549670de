import type * as vscode from "vscode";
import type { RunRequest } from "../../solver/run/request";
import { documentOf } from "../models/model-uri";
import { readsFromDisk, requestFor } from "../models/run-request";
import type { GreyLevels } from "../results/grey-levels";
import type { LiveJob, Results } from "../results/results";
import type { CallOptions } from "../threads/thread";
import type { ThreadPool } from "../threads/thread-pool";
import type { Job, JobRequest, JobResult, Overrides } from "../workbench";
import { solveOnCluster } from "./cluster-job";

const MOST_PICTURES = 3;

interface Pending {
  job: LiveJob;
  cancellation: AbortController;
}

/** Runs at most one job a model, each in a worker thread. */
export class JobRunner {
  readonly onDidChangeJob: vscode.Event<Job>;
  /** The jobs that run, or wait for one that is being cancelled. */
  private readonly pending = new Map<Pending, Promise<Job>>();
  private lastId = 0;

  constructor(
    private readonly threads: ThreadPool,
    private readonly results: Results,
  ) {
    this.onDidChangeJob = results.onDidChangeJob;
  }

  /** Cancels the model's running job first. Never rejects. */
  start(uri: vscode.Uri, request: JobRequest, overrides: Overrides = {}): Promise<Job> {
    const earlier = this.pendingOf(uri).map((one) => this.pending.get(one));
    this.cancel(uri);
    const pending = { job: { id: 0, uri, request, overrides }, cancellation: new AbortController() };
    const ended = Promise.all([...earlier, this.results.restore(uri)])
      .then(() => this.run(pending))
      .finally(() => this.pending.delete(pending));
    this.pending.set(pending, ended);
    return ended;
  }

  cancel(uri: vscode.Uri): void {
    for (const { cancellation } of this.pendingOf(uri)) cancellation.abort();
  }

  jobsOf(uri: vscode.Uri): readonly Job[] {
    return this.results.of(uri);
  }

  running(): readonly Job[] {
    return this.results.all().filter((job) => !job.result);
  }

  private pendingOf(uri: vscode.Uri): Pending[] {
    return [...this.pending.keys()].filter(({ job }) => job.uri.toString() === uri.toString());
  }

  private async run({ job, cancellation }: Pending): Promise<Job> {
    const earlier = this.jobsOf(job.uri);
    // Counted on from the clock, an id is also unlike that of any job that is restored later.
    job.id = this.lastId = Math.max(Date.now(), this.lastId + 1, ...earlier.map(({ id }) => id + 1));
    if (job.request.kind === "solve") job.ordinal = 1 + Math.max(0, ...earlier.map(({ ordinal = 0 }) => ordinal));
    job.result = await this.resultOf(job, cancellation.signal);
    this.results.keep(job);
    return job;
  }

  private async resultOf(job: LiveJob, signal: AbortSignal): Promise<JobResult> {
    const { uri, overrides } = job;
    const { inputs } = this.results;
    const readAt = Date.now();
    const request = { ...requestFor(uri), ...overrides, detailed: true };
    const stated = (job.inputs = inputs.ofRequest(uri, request));
    this.results.keep(job);
    if (!readsFromDisk(uri) && !documentOf(uri)) return { kind: "failed", message: "The model is no longer open." };

    // A sweep reads the model for each value, and a value may name another file.
    const files = new Set<string>();
    let recording: Promise<void> | undefined;
    const record = (dataFiles: string[]): void => {
      if (recording && dataFiles.every((file) => files.has(file))) return;
      for (const file of dataFiles) files.add(file);
      recording = (recording ?? Promise.resolve()).then(async () => {
        job.inputs = await inputs.withFiles(stated, request, [...files], readAt);
      });
    };
    const result = await this.perform(job.request, request, {
      signal,
      onRead: record,
      onProgress: (progress) => {
        job.progress = progress;
        this.results.progressed(job);
      },
    });
    record([]);
    await recording;
    if (result.kind === "solve") result.pictures = await this.picturesAmong([...files], request);
    await inputs.refresh([job]);
    return result;
  }

  private async picturesAmong(
    dataFiles: string[],
    { file, allowedFolders }: RunRequest,
  ): Promise<GreyLevels[] | undefined> {
    const files = dataFiles.filter((path) => /\.(png|jpe?g)$/i.test(path)).slice(0, MOST_PICTURES);
    if (files.length === 0) return undefined;
    const outcome = await this.threads.call("readPictures", { files, modelFile: file, allowedFolders });
    return outcome.kind === "done" ? outcome.output : undefined;
  }

  private async perform(request: JobRequest, input: RunRequest, options: CallOptions): Promise<JobResult> {
    const outcome = await (request.kind === "sweep"
      ? this.threads.call("sweep", { ...input, plan: request.plan }, options)
      : request.kind === "solve" && request.launcher
        ? solveOnCluster(request.launcher, input, options)
        : this.threads.call(request.kind, input, options));
    return outcome.kind === "done" ? ({ kind: request.kind, report: outcome.output } as JobResult) : outcome;
  }
}
