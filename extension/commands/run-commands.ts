import * as vscode from "vscode";
import { MODEL_ENDINGS } from "../../solver/formats/model-file";
import type { JobRunner } from "../jobs/job-runner";
import { allTabs, documentOf, formatOf, modelInView, modelUri, uriOfTab } from "../models/model-uri";
import type { PanelOpener } from "../panel";
import type { Workbench } from "../workbench";
import { launcherFor } from "./cluster-launcher";

/** The view that shows what each command finds. Solve leaves the view as it is. */
const VIEWS = { solve: undefined, analyze: "stepsize", relax: "solution" } as const;

/** The commands that run, cancel or show a model. Each takes a model's URI, and otherwise the model in view. */
export function registerRunCommands(workbench: Workbench, jobs: JobRunner, panel: PanelOpener): vscode.Disposable {
  const run = async (kind: keyof typeof VIEWS, argument: unknown): Promise<void> => {
    const uri = targetOf(argument);
    if (!uri) return void offerExample();
    if (hasUnreadableEdits(uri)) {
      return void vscode.window.showWarningMessage("Save first: VS Code hides the edits in so large a file.");
    }
    const ended = workbench.start(uri, { kind });
    panel.show(uri, VIEWS[kind]);
    await ended;
  };
  const runOnCluster = async (argument: unknown): Promise<void> => {
    const uri = targetOf(argument);
    if (!uri) return void offerExample();
    const launcher = launcherFor(uri);
    if (!launcher) return;
    const ended = workbench.start(uri, { kind: "solve", launcher });
    panel.show(uri);
    await ended;
  };
  const cancel = (argument: unknown): void => {
    const target = targetOf(argument)?.toString();
    const running = jobs.running();
    const own = running.filter(({ uri }) => uri.toString() === target);
    for (const { uri } of own.length > 0 ? own : running) jobs.cancel(uri);
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand("admm.solve", (argument: unknown) => run("solve", argument)),
    vscode.commands.registerCommand("admm.analyze", (argument: unknown) => run("analyze", argument)),
    vscode.commands.registerCommand("admm.relax", (argument: unknown) => run("relax", argument)),
    vscode.commands.registerCommand("admm.solveOnCluster", runOnCluster),
    vscode.commands.registerCommand("admm.cancel", cancel),
    vscode.commands.registerCommand("admm.showPanel", (argument: unknown) => panel.show(targetOf(argument))),
  );
}

function targetOf(argument: unknown): vscode.Uri | undefined {
  return argument instanceof vscode.Uri && formatOf(argument) ? modelUri(argument) : (modelInView() ?? onlyOpenModel());
}

/** For when another tab, such as the walkthrough, covers it. */
function onlyOpenModel(): vscode.Uri | undefined {
  const models = allTabs()
    .flatMap((tab) => uriOfTab(tab) ?? [])
    .filter(formatOf);
  return models.length === 1 ? models[0] : undefined;
}

/** Solving what is on disk would answer for another model than the one on the screen. */
function hasUnreadableEdits(uri: vscode.Uri): boolean {
  return !documentOf(uri) && allTabs().some((tab) => tab.isDirty && uriOfTab(tab)?.toString() === uri.toString());
}

async function offerExample(): Promise<void> {
  const message = `Open a ${MODEL_ENDINGS} model first.`;
  if (await vscode.window.showInformationMessage(message, "New Model from Example")) {
    await vscode.commands.executeCommand("admm.newFromExample");
  }
}
