import type * as vscode from "vscode";
import type { AnalysisFailure, AnalysisReport } from "../solver/model/analysis-report";
import type { Progress } from "../solver/model/history";
import type { SolveReport, SweepPlan, SweepReport } from "../solver/model/report";
import type { Settings, SettingValue } from "../solver/model/settings";

/** What the panel sets for one run, over the model's own options and params. */
export interface Overrides {
  settings?: Partial<Settings>;
  params?: Record<string, number>;
}

export type JobRequest = { kind: "solve" } | { kind: "analyze" } | { kind: "sweep"; plan: SweepPlan };

export type JobResult =
  | { kind: "solve"; report: SolveReport }
  | { kind: "analyze"; report: AnalysisReport | AnalysisFailure }
  | { kind: "sweep"; report: SweepReport }
  /** The worker had to be stopped, so there is no last iterate. */
  | { kind: "stopped" }
  /** The worker crashed or ran out of memory. */
  | { kind: "failed"; message: string; stack?: string };

/** One solve, analysis or sweep of one model. */
export interface Job {
  readonly id: number;
  readonly uri: vscode.Uri;
  readonly request: JobRequest;
  readonly overrides: Overrides;
  readonly progress?: Progress;
  /** Absent while it runs. */
  readonly result?: JobResult;
  /** The model, its data or its settings have changed since the job began, or its editor has closed. */
  readonly stale: boolean;
}

/** What the panel and the commands need from the rest of the extension. */
export interface Workbench {
  /** Cancels the model's running job first. Resolves with the finished job, and never rejects. */
  start(uri: vscode.Uri, request: JobRequest, overrides?: Overrides): Promise<Job>;
  cancel(uri: vscode.Uri): void;
  /** A bounded number of the model's latest jobs, oldest first. */
  jobsOf(uri: vscode.Uri): readonly Job[];
  /** Fires when a job starts, makes progress, ends or goes stale. */
  readonly onDidChangeJob: vscode.Event<Job>;
  /** What the model's own `options` section sets. Empty for an invalid model, and for a format that has none. */
  optionsOf(uri: vscode.Uri): Promise<Partial<Settings>>;
  /** Writes into the model's `options` as one undoable edit. False for a format that has no options. */
  writeSettings(uri: vscode.Uri, settings: Partial<Record<keyof Settings, SettingValue>>): Promise<boolean>;
}
