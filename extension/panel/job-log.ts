import type * as vscode from "vscode";
import type { Freshness } from "../../webview/messages";
import type { Job, JobResult, Workbench } from "../workbench";

/** A job as the panel sees it, whether it ran in this window or before a reload. */
export interface LoggedJob extends Omit<Job, "uri" | "stale"> {
  freshness: Freshness;
  /** For a finished solve, its number among the model's solves. */
  ordinal?: number;
}

interface ModelLog {
  restored: LoggedJob[];
  /** Solves with a lower number have been cleared. */
  firstOrdinal: number;
  lastOrdinal: number;
}

/** Adds to the workbench's jobs what only the panel cares for: run numbers, cleared runs and restored ones. */
export class JobLog {
  private readonly models = new Map<string, ModelLog>();
  private readonly ordinals = new WeakMap<JobResult, number>();

  constructor(private readonly workbench: Pick<Workbench, "jobsOf">) {}

  /** Oldest first. */
  jobsOf(uri: vscode.Uri): LoggedJob[] {
    const log = this.logOf(uri);
    const jobs = this.workbench.jobsOf(uri).map(({ id, request, overrides, progress, result, stale }): LoggedJob => {
      const ordinal = result?.kind === "solve" ? this.ordinalOf(result, log) : undefined;
      return { id, request, overrides, progress, result, ordinal, freshness: stale ? "stale" : "current" };
    });
    return [...log.restored, ...jobs].filter(({ ordinal }) => ordinal === undefined || ordinal >= log.firstOrdinal);
  }

  /** Takes jobs from before a reload, unless the model has run since. Negative ids keep them apart from new jobs. */
  restore(uri: vscode.Uri, jobs: readonly LoggedJob[]): void {
    if (this.jobsOf(uri).length > 0) return;
    const log = this.logOf(uri);
    log.restored = jobs.map((job, k) => ({
      ...job,
      id: k - jobs.length,
      freshness: job.freshness === "stale" ? "stale" : "restored",
    }));
    log.lastOrdinal = Math.max(0, ...jobs.map(({ ordinal }) => ordinal ?? 0));
  }

  /** Forgets every solve but the latest. */
  clearEarlierRuns(uri: vscode.Uri): void {
    const log = this.logOf(uri);
    log.firstOrdinal = log.lastOrdinal;
  }

  private ordinalOf(result: JobResult, log: ModelLog): number {
    const ordinal = this.ordinals.get(result) ?? ++log.lastOrdinal;
    this.ordinals.set(result, ordinal);
    return ordinal;
  }

  private logOf(uri: vscode.Uri): ModelLog {
    const log = this.models.get(uri.toString()) ?? { restored: [], firstOrdinal: 1, lastOrdinal: 0 };
    this.models.set(uri.toString(), log);
    return log;
  }
}

/** The latest job of this kind that has ended. */
export function latest(jobs: readonly LoggedJob[], kind: Job["request"]["kind"]): LoggedJob | undefined {
  return jobs.findLast((job) => job.request.kind === kind && job.result);
}

export function running(jobs: readonly LoggedJob[]): LoggedJob | undefined {
  return jobs.findLast((job) => !job.result);
}
