import * as vscode from "vscode";
import { POLL_MS } from "../models/file-watch";
import { fileUri, formatOf, modelUri } from "../models/model-uri";
import type { ModelWatcher } from "../models/model-watcher";
import type { Job } from "../workbench";
import { InputTracker } from "./inputs";
import { JobHistory } from "./job-history";
import type { JobStore } from "./job-store";

export type LiveJob = { -readonly [Key in keyof Job]: Job[Key] };

const NOT_COMPARED_YET = "this ran before the window was reloaded, and the model may have changed.";

/**
 * Every model's jobs, through closing, renaming and restarts. A job is current exactly while the text, data and settings
 * that it read are those that a run would read now, so an Undo makes it current again.
 */
export class Results implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<Job>();
  /** Fires when a job starts, makes progress, ends, is restored or forgotten, or goes stale or current. */
  readonly onDidChangeJob = this.changes.event;
  private readonly moves = new vscode.EventEmitter<{ from: vscode.Uri; to: vscode.Uri }>();
  readonly onDidMoveModel = this.moves.event;
  readonly inputs = new InputTracker();
  private readonly history = new JobHistory<LiveJob>();
  private readonly restorations = new Map<string, Promise<void>>();
  private readonly subscriptions: vscode.Disposable[];
  private polling?: Promise<void>;
  private readonly timer = setInterval(
    () => (this.polling ??= this.poll().finally(() => delete this.polling)),
    POLL_MS,
  );

  constructor(
    private readonly store: JobStore,
    watcher: ModelWatcher,
  ) {
    const { workspace } = vscode;
    this.subscriptions = [
      watcher.onDidChange(({ uri, cause }) => {
        if (cause === "opened") void this.restore(uri);
        // The next untitled model will take this one's name.
        if (cause === "closed" && uri.scheme === "untitled") this.forget(this.of(uri));
      }),
      workspace.onDidChangeTextDocument(({ document: { uri }, contentChanges }) => {
        if (uri.scheme !== "file" && !formatOf(uri)) return;
        // An event without changes may be a save, after which the file counts again.
        if (contentChanges.length > 0) this.review();
        else void this.poll();
      }),
      workspace.onDidOpenTextDocument(({ uri }) => formatOf(uri) && this.review()),
      workspace.onDidChangeConfiguration(() => this.review()),
      workspace.onDidRenameFiles(({ files }) => files.forEach(({ oldUri, newUri }) => void this.move(oldUri, newUri))),
    ];
  }

  /** Oldest first. */
  of(uri: vscode.Uri): readonly Job[] {
    return this.history.of(uri);
  }

  all(): readonly Job[] {
    return this.history.all();
  }

  /** Call when a job starts, and again when it ends. */
  keep(job: LiveJob): void {
    job.stale = this.inputs.staleness(job);
    const dropped = this.history.keep(job);
    this.settle([...dropped, job]);
  }

  progressed(job: Job): void {
    this.changes.fire(job);
  }

  forget(jobs: readonly Job[]): void {
    const ended = jobs.filter(({ result }) => result);
    for (const job of ended) this.history.forget(job);
    this.settle(ended);
  }

  /** Brings back the model's jobs from before the last restart, once. */
  restore(uri: vscode.Uri): Promise<void> {
    const restoration = this.restorations.get(uri.toString()) ?? this.load(uri);
    this.restorations.set(uri.toString(), restoration);
    return restoration;
  }

  dispose(): void {
    clearInterval(this.timer);
    vscode.Disposable.from(...this.subscriptions, this.changes, this.moves).dispose();
  }

  private async load(uri: vscode.Uri): Promise<void> {
    const stored = await this.store.load(uri.toString());
    const jobs = stored.map((job): LiveJob => ({ ...job, uri, stale: NOT_COMPARED_YET }));
    await this.inputs.refresh(jobs);
    for (const job of jobs) job.stale = this.inputs.staleness(job);
    const dropped = jobs.flatMap((job) => this.history.keep(job));
    for (const job of [...dropped, ...jobs]) this.changes.fire(job);
  }

  /** The file or folder at `from` is now at `to`. */
  private async move(from: vscode.Uri, to: vscode.Uri): Promise<void> {
    await this.restore(modelUri(from));
    const models = new Map(this.all().map(({ uri }) => [uri.toString(), uri]));
    for (const old of models.values()) {
      const path = fileUri(old).toString();
      if (path !== from.toString() && !path.startsWith(`${from.toString()}/`)) continue;
      const moved = modelUri(to.with({ path: to.path + old.path.slice(from.path.length) }));
      await this.restore(moved);
      this.forget(this.of(moved));
      const jobs = this.history.of(old);
      for (const job of jobs) job.uri = moved;
      this.save(old);
      this.moves.fire({ from: old, to: moved });
      await this.inputs.refresh(jobs);
      for (const job of jobs) job.stale = this.inputs.staleness(job);
      this.settle(jobs);
    }
  }

  private async poll(): Promise<void> {
    await this.inputs.refresh(this.all(), true);
    this.review();
  }

  private review(): void {
    const changed = this.history.all().filter((job) => {
      const before = job.stale;
      job.stale = this.inputs.staleness(job);
      return job.stale !== before;
    });
    for (const job of changed) this.changes.fire(job);
  }

  private settle(jobs: readonly Job[]): void {
    const models = new Map(jobs.filter(({ result }) => result).map(({ uri }) => [uri.toString(), uri]));
    for (const uri of models.values()) this.save(uri);
    for (const job of jobs) this.changes.fire(job);
  }

  private save(uri: vscode.Uri): void {
    void this.store.save(uri.toString(), this.of(uri));
  }
}
