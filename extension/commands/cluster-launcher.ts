import * as vscode from "vscode";
import { documentOf, fileUri } from "../models/model-uri";
import { unsavedDocuments } from "../models/run-request";

const SETTING = "admm.clusterCommand";

/** The launch command for this model. If it cannot be run, the user is told why. */
export function launcherFor(uri: vscode.Uri): string[] | undefined {
  const refuse = (message: string): undefined => void vscode.window.showWarningMessage(message);
  if (!vscode.workspace.isTrusted) return refuse("Solve on Cluster runs a program, so it needs a trusted workspace.");
  const words = vscode.workspace.getConfiguration(undefined, fileUri(uri)).get<unknown>(SETTING);
  if (!isCommand(words)) return void offerSetting();
  if (fileUri(uri).scheme !== "file" || documentOf(uri)?.isDirty || hasUnsavedData())
    return refuse("Save the model and its data first: the cluster reads them from disk.");
  return words;
}

function isCommand(words: unknown): words is string[] {
  return (
    Array.isArray(words) && Boolean(words[0]) && words.every((word) => typeof word === "string" && !word.includes("\0"))
  );
}

/** Which files the model reads is known only once the ranks have read them. */
function hasUnsavedData(): boolean {
  return [...unsavedDocuments().keys()].some((path) => /\.(csv|tsv|txt|dat|json|mtx|svm|libsvm)$/i.test(path));
}

async function offerSetting(): Promise<void> {
  const message = `Set ${SETTING} to the words that start admm on the ranks, such as ["mpirun", "-n", "8", "admm"].`;
  if (await vscode.window.showInformationMessage(message, "Open Settings"))
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
}
