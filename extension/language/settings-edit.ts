import * as vscode from "vscode";
import { settingEdits } from "../../solver/language/service/setting-edits";
import type { SettingValue } from "../../solver/model/settings";
import { GZIP_SCHEME } from "../models/model-uri";
import { toRange } from "../ranges";

/** The edit that puts these values into the model's `options`. Absent if it can have none, or is read-only. */
export function settingsEdit(
  document: vscode.TextDocument,
  settings: Record<string, SettingValue | string>,
): vscode.WorkspaceEdit | undefined {
  if (document.languageId !== "admm" || document.uri.scheme === GZIP_SCHEME) return undefined;
  const edit = new vscode.WorkspaceEdit();
  for (const { range, text } of settingEdits(document.getText(), settings))
    edit.replace(document.uri, toRange(range), text);
  return edit;
}
