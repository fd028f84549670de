import * as vscode from "vscode";
import { parseModel } from "../../solver/language/document";
import type { TextEdit } from "../../solver/language/service/text-edit";
import type { Settings } from "../../solver/model/settings";
import { sweepValues } from "../../solver/model/sweep-values";
import type { Action } from "../../webview/messages";
import { settingsEdit } from "../language/settings-edit";
import { applyInView, reveal, type Place } from "../models/show-model";
import { toWorkspaceEdit } from "../ranges";
import { currentAnalysis, running, shown, trialInForce } from "../results/shown";
import type { Job, Workbench } from "../workbench";
import { exportResult, saveChart } from "./exports";

interface ActionContext extends Place {
  workbench: Workbench;
}

/** Carries out what the user asked for in the panel. */
export async function perform(action: Action, context: ActionContext): Promise<unknown> {
  const { uri, workbench } = context;
  const jobs = workbench.jobsOf(uri);
  const source = "job" in action ? jobs.find(({ id }) => id === action.job) : undefined;
  switch (action.kind) {
    case "solve":
      return workbench.start(uri, { kind: "solve" }, { settings: action.settings });
    case "analyze":
      if (action.ifMissing && !analysisIsWanted(jobs)) return undefined;
      return workbench.start(uri, { kind: "analyze" }, { settings: trialInForce(jobs) });
    case "sweep": {
      const { name, range, average, least, settings } = action;
      const plan = { name, values: sweepValues(range), average, least };
      return workbench.start(uri, { kind: "sweep", plan }, { settings });
    }
    case "adopt":
      return (
        source?.request.kind === "sweep" && !source.stale && adopt(source.request.plan.name, action.value, context)
      );
    case "apply":
      return source && !source.stale && apply(action.settings, context);
    case "relax":
      return workbench.start(uri, { kind: "relax" });
    case "applyRelaxation":
      return source?.result?.kind === "relax" && !source.stale && editAndSolve(source.result.report.edits, context);
    case "cancel":
      return workbench.cancel(uri);
    case "reveal":
      return reveal(context, action.range, source?.inputs?.model);
    case "clearRuns":
      return workbench.forget(jobs.filter((job) => job.request.kind === "solve" && job !== shown(jobs, "solve")));
    case "export":
      return exportResult(uri, jobs);
    case "saveChart":
      return saveChart(uri, action.title, Buffer.from(action.pngBase64, "base64"));
  }
}

/** Whether merely looking at the Stepsize view should start an analysis. In an untrusted workspace nothing runs unasked. */
function analysisIsWanted(jobs: readonly Job[]): boolean {
  return vscode.workspace.isTrusted && !running(jobs) && !currentAnalysis(jobs);
}

async function adopt(param: string, value: number, context: ActionContext): Promise<void> {
  const { statements, lines } = parseModel((await vscode.workspace.openTextDocument(context.uri)).getText());
  const statement = statements.find((each) => each.kind === "param" && each.name.text === param);
  if (statement?.kind !== "param" || !statement.value) return;
  await editAndSolve([{ range: lines.rangeOf(statement.value), text: String(value) }], context);
}

async function editAndSolve(edits: readonly TextEdit[], context: ActionContext): Promise<void> {
  const { uri, workbench } = context;
  if (await applyInView(context, toWorkspaceEdit(uri, edits))) await workbench.start(uri, { kind: "solve" });
}

/** A format without an `options` section gets the settings for this run only. */
async function apply(settings: Partial<Settings>, context: ActionContext): Promise<void> {
  const { uri, workbench } = context;
  const edit = settingsEdit(await vscode.workspace.openTextDocument(uri), settings);
  const written = edit !== undefined && (await applyInView(context, edit));
  await workbench.start(uri, { kind: "solve" }, written ? {} : { settings });
}
