import type * as vscode from "vscode";
import { settingEdits } from "../../solver/language/service/setting-edits";
import type { SettingValue } from "../../solver/model/settings";
import { GZIP_SCHEME } from "../models/model-uri";
import { toWorkspaceEdit } from "../ranges";

/** The edit that puts these values into the model's `options`. Absent if it can have none, or is read-only. */
export function settingsEdit(
  document: vscode.TextDocument,
  settings: Record<string, SettingValue | string>,
): vscode.WorkspaceEdit | undefined {
  if (document.languageId !== "admm" || document.uri.scheme === GZIP_SCHEME) return undefined;
  return toWorkspaceEdit(document.uri, settingEdits(document.getText(), settings));
}
