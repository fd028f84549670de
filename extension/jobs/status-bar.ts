import * as vscode from "vscode";
import { documentOf, holdsModel, modelInView, nameOf } from "../models/model-uri";
import { headline } from "../results/shown";
import type { Job } from "../workbench";
import { ACTIVITIES, progressText, verdictOfJob, verdictText, type Verdict } from "./describe-job";
import type { JobRunner } from "./job-runner";
import { paced } from "./paced";
import { windowCaughtUp } from "./progress-notification";

const ICONS: Record<Verdict["tone"], string> = {
  good: "check",
  bad: "error",
  neutral: "circle-slash",
  informative: "pulse",
};

/** Shows the state of the model in view, or if that has none, of a job that runs out of view. */
export function showStatus(jobs: JobRunner): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("admm.status", vscode.StatusBarAlignment.Left);
  item.name = "ADMM Status";
  let wasRunning = false;
  const update = (): void => {
    const running = jobs.running().at(-1);
    if (wasRunning !== (running !== undefined)) {
      wasRunning = !wasRunning;
      void vscode.commands.executeCommand("setContext", "admm.running", wasRunning);
    }
    const inView = modelInView();
    const job = (inView && headline(jobs.jobsOf(inView))) ?? running;
    const uri = job?.uri ?? inView;
    const document = uri && documentOf(uri);
    if (!uri || (!job && document && !holdsModel(document))) return item.hide();
    const { text, tooltip, command } = appearance(nameOf(uri), job);
    Object.assign(item, { text, tooltip, command: { command, title: tooltip, arguments: [uri] } });
    item.show();
  };
  const showProgress = paced(update, windowCaughtUp);
  update();
  return vscode.Disposable.from(
    item,
    jobs.onDidChangeJob(({ progress, result }) => (progress && !result ? showProgress() : update())),
    vscode.window.tabGroups.onDidChangeTabs(update),
    vscode.window.tabGroups.onDidChangeTabGroups(update),
    vscode.workspace.onDidOpenTextDocument(update),
  );
}

/** The text takes icon syntax, so the model's name goes only in the tooltip, which is plain. */
function appearance(name: string, job?: Job): { text: string; tooltip: string; command: string } {
  const command = "admm.showPanel";
  if (job && !job.result) {
    const text = `$(sync~spin) ADMM: ${ACTIVITIES[job.request.kind]}`;
    return { text, tooltip: `${name}: ${progressText(job)}`, command };
  }
  if (!job?.result) return { text: "$(play) ADMM: Solve", tooltip: `Solve ${name}`, command: "admm.solve" };
  const verdict = verdictOfJob(job, job.result);
  const text = `$(${ICONS[verdict.tone]}) ADMM: ${verdict.name}`;
  return { text, tooltip: `${name}: ${verdictText(job, job.result)}`, command };
}
