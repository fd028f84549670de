import { homedir } from "node:os";
import { resolve } from "node:path";
import * as vscode from "vscode";
import { modelFormatOf, usualExtensionOf } from "../../solver/formats/model-file";
import { SETTING_KEYS } from "../../solver/model/settings";
import type { RunRequest } from "../../solver/run/request";
import { allTabs, documentOf, fileUri, formatOf, uriOfTab, pathOf } from "./model-uri";

/** The model and its data as the user sees them now, saved or not. */
export function requestFor(uri: vscode.Uri): RunRequest {
  const others = [...unsavedDocuments()].filter(([, document]) => !formatOf(document.uri));
  return {
    file: solverFileOf(uri),
    text: readsFromDisk(uri) ? undefined : documentOf(uri)?.getText(),
    unsaved: Object.fromEntries(others.map(([path, document]) => [path, document.getText()])),
    ...editorSettingsOf(uri),
  };
}

/** The editor's settings, and the limits of an untrusted workspace. */
export function editorSettingsOf(uri: vscode.Uri): Pick<RunRequest, "defaults" | "allowedFolders"> {
  const configuration = vscode.workspace.getConfiguration("admm", fileUri(uri));
  return {
    defaults: Object.fromEntries(SETTING_KEYS.map((key) => [key, configuration.get(key)])),
    allowedFolders: vscode.workspace.isTrusted ? undefined : workspaceFolders(),
  };
}

/** The files that have unsaved edits, by their paths. */
export function unsavedDocuments(): Map<string, vscode.TextDocument> {
  const edited = vscode.workspace.textDocuments.filter(
    (document) => document.isDirty && document.uri.scheme === "file",
  );
  return new Map(edited.map((document) => [document.uri.fsPath, document]));
}

/** True unless the editor holds the model's whole text. A gzipped model's view may be cut short. */
export function readsFromDisk(uri: vscode.Uri): boolean {
  if (uri.scheme !== "file") return fileUri(uri) !== uri;
  const document = documentOf(uri);
  if (!document) return true;
  // VS Code keeps a document for minutes after its tab has closed, even once its file is gone.
  const isLeftOver = !document.isDirty && !allTabs().some((tab) => uriOfTab(tab)?.toString() === uri.toString());
  return isLeftOver && modelFormatOf(uri.path) === formatOf(uri);
}

/**
 * The path that the solver knows a model by: its ending gives the format, and `load` starts from its folder. An
 * untitled model counts as being in the workspace's first folder.
 */
export function solverFileOf(uri: vscode.Uri): string {
  const path = resolve(workspaceFolders().at(0) ?? homedir(), pathOf(uri));
  const format = formatOf(uri) ?? "admm";
  return modelFormatOf(path) === format ? path : `${path}.${usualExtensionOf(format)}`;
}

function workspaceFolders(): string[] {
  const folders = vscode.workspace.workspaceFolders ?? [];
  return folders.flatMap(({ uri }) => (uri.scheme === "file" ? [uri.fsPath] : []));
}
