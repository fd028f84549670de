import type * as vscode from "vscode";
import { FILE_START } from "../../solver/model/diagnostic";
import type { CheckReport } from "../../solver/run/request";
import { documentOf, holdsModel } from "../models/model-uri";
import type { ModelChange, ModelWatcher } from "../models/model-watcher";
import { requestFor } from "../models/run-request";
import { LatestOnly, type Turn } from "../threads/latest-only";
import type { ThreadPool } from "../threads/thread-pool";
import type { Problems } from "./problems";

const TYPING_PAUSE_MS = 200;
/** A superseded check may go on this long, since it is probably reading data that the next one then finds cached. */
const PATIENCE_MS = 10_000;

/** Checks each open model in a worker thread whenever it, its data or its settings change. */
export class LiveChecks implements vscode.Disposable {
  private readonly queue = new LatestOnly(PATIENCE_MS);
  private readonly reports = new Map<string, CheckReport>();
  /** For each model with a check to come, those who wait for it. */
  private readonly awaited = new Map<string, (() => void)[]>();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly threads: ThreadPool,
    private readonly watcher: ModelWatcher,
    private readonly problems: Problems,
  ) {
    this.subscription = watcher.onDidChange((change) => this.schedule(change));
  }

  /** The latest finished check, which may be a few keystrokes behind the text. */
  reportOf(uri: vscode.Uri): CheckReport | undefined {
    return this.reports.get(uri.toString());
  }

  /** The check of the text as it is now, once that is done. Absent if the model is not open. */
  async currentReportOf(uri: vscode.Uri): Promise<CheckReport | undefined> {
    const waiting = this.awaited.get(uri.toString());
    if (waiting) await new Promise<void>((resolve) => waiting.push(resolve));
    return this.reportOf(uri);
  }

  dispose(): void {
    this.subscription.dispose();
  }

  private schedule({ uri, cause }: ModelChange): void {
    const key = uri.toString();
    if (this.watcher.isOpen(uri)) {
      this.problems.outdateCheck(uri);
      this.awaited.set(key, this.awaited.get(key) ?? []);
      this.queue.schedule(key, cause === "edited" ? TYPING_PAUSE_MS : 0, (turn) => this.check(uri, turn));
    } else {
      this.queue.drop(key);
      this.reports.delete(key);
      this.problems.set(uri, "check", []);
      this.release(key);
    }
  }

  private async check(uri: vscode.Uri, turn: Turn): Promise<void> {
    const document = documentOf(uri);
    if (!document || !holdsModel(document)) return this.publish(uri, { diagnostics: [], dataFiles: [] }, Date.now());
    const request = requestFor(uri);
    const readAt = Date.now();
    const outcome = await this.threads.call("check", request, { signal: turn.signal });
    if (turn.isSuperseded || outcome.kind === "stopped") return;
    if (outcome.kind === "done") return this.publish(uri, outcome.output, readAt);

    const message = `The model could not be checked. ${outcome.message}`;
    const failure = { severity: "error" as const, code: "check-failed", message, file: request.file, ...FILE_START };
    this.publish(uri, { diagnostics: [failure], dataFiles: this.reportOf(uri)?.dataFiles ?? [] }, readAt);
  }

  private publish(uri: vscode.Uri, report: CheckReport, readAt: number): void {
    this.reports.set(uri.toString(), report);
    this.watcher.watchFiles(uri, report.dataFiles, readAt);
    this.problems.set(uri, "check", report.diagnostics);
    this.release(uri.toString());
  }

  private release(key: string): void {
    for (const resolve of this.awaited.get(key) ?? []) resolve();
    this.awaited.delete(key);
  }
}
