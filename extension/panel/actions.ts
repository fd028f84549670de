import * as vscode from "vscode";
import type { SourceRange } from "../../solver/model/diagnostic";
import type { Settings } from "../../solver/model/settings";
import { sweepValues } from "../../solver/model/sweep-values";
import type { Action } from "../../webview/messages";
import { toRange } from "../ranges";
import type { Overrides, Workbench } from "../workbench";
import { exportResult, saveChart } from "./exports";
import { latest, running, type JobLog } from "./job-log";

interface ActionContext {
  uri: vscode.Uri;
  workbench: Workbench;
  log: JobLog;
  panelColumn: vscode.ViewColumn | undefined;
}

/** Carries out what the user asked for in the panel. */
export async function perform(action: Action, context: ActionContext): Promise<unknown> {
  const { uri, workbench, log } = context;
  switch (action.kind) {
    case "solve":
      return workbench.start(uri, { kind: "solve" }, { settings: action.settings });
    case "analyze":
      if (action.ifMissing && !analysisIsWanted(context)) return undefined;
      return workbench.start(uri, { kind: "analyze" }, overridesOnShow(context));
    case "sweep":
      return workbench.start(uri, { kind: "sweep", plan: { name: action.name, values: sweepValues(action.range) } });
    case "apply":
      return apply(action.settings, context);
    case "cancel":
      return workbench.cancel(uri);
    case "reveal":
      return reveal(action.range, context);
    case "clearRuns":
      return log.clearEarlierRuns(uri);
    case "export":
      return exportResult(uri, log.jobsOf(uri));
    case "saveChart":
      return saveChart(uri, action.title, Buffer.from(action.pngBase64, "base64"));
  }
}

/** An analysis should explain the run on show, so it takes the settings that the panel gave that run. */
function overridesOnShow({ uri, log }: ActionContext): Overrides {
  const run = latest(log.jobsOf(uri), "solve");
  return run?.freshness === "current" ? run.overrides : {};
}

/** Whether merely opening the Stepsize view should start an analysis. In an untrusted workspace nothing runs unasked. */
function analysisIsWanted(context: ActionContext): boolean {
  const jobs = context.log.jobsOf(context.uri);
  if (!vscode.workspace.isTrusted || running(jobs)) return false;
  const analysis = latest(jobs, "analyze");
  const describe = ({ settings }: Overrides): string => JSON.stringify({ ...settings, gaps: undefined });
  return analysis?.freshness !== "current" || describe(analysis.overrides) !== describe(overridesOnShow(context));
}

/** A format without an `options` section gets the settings for this run only. */
async function apply(settings: Partial<Settings>, { uri, workbench }: ActionContext): Promise<void> {
  const written = await workbench.writeSettings(uri, settings);
  await workbench.start(uri, { kind: "solve" }, written ? {} : { settings });
}

/** Selects the range where the model is already open, or else in a column that does not cover the panel. */
async function reveal(range: SourceRange, { uri, panelColumn }: ActionContext): Promise<void> {
  const { One, Beside } = vscode.ViewColumn;
  const open = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
  await vscode.window.showTextDocument(uri, {
    viewColumn: open?.viewColumn ?? (panelColumn === One ? Beside : One),
    selection: toRange(range),
    preserveFocus: true,
  });
}
