import type * as vscode from "vscode";
import type { AnalysisFailure, AnalysisReport } from "../solver/model/analysis-report";
import type { Progress } from "../solver/model/history";
import type { RelaxReport } from "../solver/model/relaxation";
import type { SolveReport, SweepPlan, SweepReport } from "../solver/model/report";
import type { Settings } from "../solver/model/settings";
import type { Content } from "./results/content";
import type { GreyLevels } from "./results/grey-levels";

/** What the panel sets for one run, over the model's own options and params. */
export interface Overrides {
  settings?: Partial<Settings>;
  params?: Record<string, number>;
}

export type JobRequest =
  /** With `launcher`, those words start the command line on a cluster. */
  { kind: "solve"; launcher?: string[] } | { kind: "analyze" } | { kind: "relax" } | { kind: "sweep"; plan: SweepPlan };

export type JobResult =
  /** `pictures` are those that the model loads, to be shown beside the answer. */
  | { kind: "solve"; report: SolveReport; pictures?: GreyLevels[] }
  | { kind: "analyze"; report: AnalysisReport | AnalysisFailure }
  | { kind: "relax"; report: RelaxReport }
  | { kind: "sweep"; report: SweepReport }
  /** The worker had to be stopped, so there is no last iterate. */
  | { kind: "stopped" }
  /** The worker crashed or ran out of memory, or the result was too large to store. */
  | { kind: "failed"; message: string; stack?: string };

/** Exactly what a job read. */
export interface Inputs {
  /** Absent until a model on disk has been read. */
  model?: Content;
  /** The digest of each data file, by its path from the model's folder, so that the two can move together. */
  data: Record<string, string>;
  /** The model's format and the editor's settings, as text. */
  settings: string;
}

/** One solve, analysis, sweep or relaxation of one model. */
export interface Job {
  readonly id: number;
  /** A solve's number among those of its model, from 1. */
  readonly ordinal?: number;
  readonly uri: vscode.Uri;
  readonly request: JobRequest;
  readonly overrides: Overrides;
  readonly progress?: Progress;
  /** Absent while it runs. */
  readonly result?: JobResult;
  /** Absent for a job that version 0.1.0 stored. */
  readonly inputs?: Inputs;
  /** Why it no longer describes the model, to follow "Stale: ". Absent while it does. */
  readonly stale?: string;
}

/** What the panel and the commands need from the rest of the extension. */
export interface Workbench {
  /** Cancels the model's running job first. Resolves with the finished job, and never rejects. */
  start(uri: vscode.Uri, request: JobRequest, overrides?: Overrides): Promise<Job>;
  cancel(uri: vscode.Uri): void;
  /** A bounded number of the model's latest jobs, oldest first. */
  jobsOf(uri: vscode.Uri): readonly Job[];
  /** Resolves once the model's jobs from before the last restart are back. */
  restore(uri: vscode.Uri): Promise<void>;
  forget(jobs: readonly Job[]): void;
  /** Fires when a job starts, makes progress, ends, is restored or forgotten, or goes stale or current. */
  readonly onDidChangeJob: vscode.Event<Job>;
  /** Fires when a model that has jobs is renamed or moved. */
  readonly onDidMoveModel: vscode.Event<{ from: vscode.Uri; to: vscode.Uri }>;
  /** What the model's own `options` section sets. Empty for an invalid model, and for a format that has none. */
  optionsOf(uri: vscode.Uri): Promise<Partial<Settings>>;
}
