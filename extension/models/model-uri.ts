import * as vscode from "vscode";
import { looksLikeLpFile } from "../../solver/formats/lp/looks-like-lp";
import { modelFormatOf, type ModelFormat } from "../../solver/formats/model-file";

/** The ids of the manifest's languages. */
export const LANGUAGES: readonly ModelFormat[] = ["admm", "mps", "lp", "cbf", "sdpa"];

/** The scheme of a gzipped model's read-only text. */
export const GZIP_SCHEME = "admm-gzip";

/** The address that a model goes by, in jobs and diagnostics: for a gzipped file, that of its text. */
export function modelUri(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === "file" && /\.gz$/i.test(uri.path) ? uri.with({ scheme: GZIP_SCHEME }) : uri;
}

/** Absent if the model is not open, or is too large for VS Code to show to extensions. */
export function documentOf(uri: vscode.Uri): vscode.TextDocument | undefined {
  const key = uri.toString();
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === key);
}

/** The language chosen in the editor decides, and then the file's name. */
export function formatOf(uri: vscode.Uri): ModelFormat | undefined {
  const language = documentOf(uri)?.languageId;
  return LANGUAGES.find((format) => format === language) ?? modelFormatOf(uri.path);
}

/** Whether the extension may act on this document unasked. Answer-set programs share the `.lp` ending. */
export function holdsModel(document: vscode.TextDocument): boolean {
  if (document.languageId === "lp") return looksLikeLpFile(document.getText());
  return LANGUAGES.some((format) => format === document.languageId);
}

export function uriOfTab({ input }: vscode.Tab): vscode.Uri | undefined {
  if (input instanceof vscode.TabInputTextDiff) return input.modified;
  return input instanceof vscode.TabInputText ? input.uri : undefined;
}

export function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap((group) => group.tabs);
}

/** The model in the active tab, or else one that is on show in another group, as when the panel has the focus. */
export function modelInView(): vscode.Uri | undefined {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  return [activeTabGroup, ...all]
    .map(({ activeTab }) => activeTab && uriOfTab(activeTab))
    .find((uri) => uri && formatOf(uri));
}

export function nameOf(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** The file on disk behind a model's address. */
export function fileUri(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === GZIP_SCHEME ? uri.with({ scheme: "file" }) : uri;
}

/** That file's path. The `fsPath` of a gzipped model's own address would lack the host of a network share. */
export function pathOf(uri: vscode.Uri): string {
  return fileUri(uri).fsPath;
}
