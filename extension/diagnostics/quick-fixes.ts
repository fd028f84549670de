import * as vscode from "vscode";
import type { Fix } from "../../solver/model/diagnostic";
import { settingsEdit } from "../language/settings-edit";
import { fileUri, GZIP_SCHEME, LANGUAGES } from "../models/model-uri";
import { toWorkspaceEdit } from "../ranges";
import { converterFor, type Problems } from "./problems";

/** Not part of the public commands: a code action can only reach the settings through a command. */
const SET_DEFAULT = "_admm.setDefault";

export function registerQuickFixes(problems: Problems): vscode.Disposable {
  const provideCodeActions = (document: vscode.TextDocument, selection: vscode.Range): vscode.CodeAction[] => {
    const convert = converterFor(document.uri);
    const touchesSelection = ({ line, endLine }: { line: number; endLine: number }): boolean =>
      line <= selection.end.line + 1 && endLine >= selection.start.line + 1;
    const touched = problems.of(document.uri).filter(touchesSelection);
    const fixes = touched.flatMap((diagnostic) =>
      (diagnostic.fixes ?? []).flatMap((fix, rank) => {
        const action = actionFor(fix, document);
        return action ? [Object.assign(action, { diagnostics: [convert(diagnostic)], isPreferred: rank === 0 })] : [];
      }),
    );
    return touched.some(({ code }) => code === "infeasible") ? [...fixes, relaxAction(document.uri)] : fixes;
  };
  const providedCodeActionKinds = [vscode.CodeActionKind.QuickFix];
  return vscode.Disposable.from(
    vscode.languages.registerCodeActionsProvider(LANGUAGES, { provideCodeActions }, { providedCodeActionKinds }),
    vscode.commands.registerCommand(SET_DEFAULT, (uri: vscode.Uri, key: string, value: unknown) => {
      const inWorkspace = vscode.workspace.getWorkspaceFolder(uri) !== undefined;
      const { WorkspaceFolder, Global } = vscode.ConfigurationTarget;
      return vscode.workspace.getConfiguration("admm", uri).update(key, value, inWorkspace ? WorkspaceFolder : Global);
    }),
  );
}

function relaxAction(uri: vscode.Uri): vscode.CodeAction {
  const action = new vscode.CodeAction("Find the least relaxation of the whole model", vscode.CodeActionKind.QuickFix);
  action.command = { command: "admm.relax", title: action.title, arguments: [uri] };
  return action;
}

function actionFor(fix: Fix, document: vscode.TextDocument): vscode.CodeAction | undefined {
  const action = new vscode.CodeAction(fix.title, vscode.CodeActionKind.QuickFix);
  if (fix.kind === "edit") {
    if (document.uri.scheme === GZIP_SCHEME) return undefined;
    action.edit = toWorkspaceEdit(document.uri, [fix]);
    return action;
  }
  action.edit = settingsEdit(document, { [fix.key]: fix.value });
  if (!action.edit) {
    action.title = `${fix.title} (in Settings)`;
    action.command = { command: SET_DEFAULT, title: fix.title, arguments: [fileUri(document.uri), fix.key, fix.value] };
  }
  return action;
}
