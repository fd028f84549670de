import * as vscode from "vscode";
import { verdictText } from "../jobs/describe-job";
import type { JobRunner } from "../jobs/job-runner";
import { holdsModel, LANGUAGES } from "../models/model-uri";
import { headline } from "../results/shown";
import type { Job } from "../workbench";

/** Offers Solve and Analyze above a model's first line, with the outcome of its last run. */
export function registerCodeLenses(jobs: JobRunner): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const provideCodeLenses = (document: vscode.TextDocument): vscode.CodeLens[] => {
    if (!holdsModel(document)) return [];
    const top = new vscode.Range(0, 0, 0, 0);
    const commands = commandsFor(headline(jobs.jobsOf(document.uri)));
    return commands.map((command) => new vscode.CodeLens(top, { ...command, arguments: [document.uri] }));
  };
  return vscode.Disposable.from(
    changed,
    jobs.onDidChangeJob(({ progress, result }) => (!progress || result) && changed.fire()),
    vscode.languages.registerCodeLensProvider(LANGUAGES, { provideCodeLenses, onDidChangeCodeLenses: changed.event }),
  );
}

function commandsFor(job?: Job): vscode.Command[] {
  const commands = [
    { title: "$(play) Solve", command: "admm.solve" },
    { title: "Analyze Convergence", command: "admm.analyze" },
  ];
  if (job && !job.result) commands.push({ title: "$(debug-stop) Cancel", command: "admm.cancel" });
  if (job?.result) commands.push({ title: verdictText(job, job.result), command: "admm.showPanel" });
  return commands;
}
