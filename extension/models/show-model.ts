import * as vscode from "vscode";
import type { SourceRange } from "../../solver/model/diagnostic";
import { toRange } from "../ranges";
import { contentOfText, type Content } from "../results/content";
import { followRange } from "../results/follow-range";
import { GZIP_SCHEME } from "./model-uri";

export interface Place {
  uri: vscode.Uri;
  /** The model is not opened over the panel. */
  panelColumn?: vscode.ViewColumn;
}

/** Selects a range of the text `readFrom`, wherever edits have moved it since. */
export async function reveal(place: Place, range: SourceRange, readFrom?: Content): Promise<void> {
  const selection = readFrom ? await findAgain(place.uri, range, readFrom) : range;
  await vscode.window.showTextDocument(place.uri, {
    viewColumn: columnFor(place),
    selection: selection && toRange(selection),
    preserveFocus: true,
  });
  if (!selection)
    void vscode.window.showInformationMessage("That line has changed since the run. Solve again to find it.");
}

/** Makes an edit where the user can see it, and gives the editor the focus, so that Undo takes the edit back. */
export async function applyInView(place: Place, edit: vscode.WorkspaceEdit): Promise<boolean> {
  const editor = await vscode.window.showTextDocument(place.uri, { viewColumn: columnFor(place), preview: false });
  const first = edit.get(place.uri).at(0);
  if (!(await vscode.workspace.applyEdit(edit))) return false;
  if (first) editor.revealRange(first.range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  return true;
}

async function findAgain(
  uri: vscode.Uri,
  range: SourceRange,
  { digest, text }: Content,
): Promise<SourceRange | undefined> {
  // VS Code does not show extensions a very large file, and a gzipped one's digest is not that of its text.
  const document = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
  if (!document || uri.scheme === GZIP_SCHEME) return range;
  if (text !== undefined) return followRange(range, text, document.getText());
  return contentOfText(document.getText(), "model").digest === digest ? range : undefined;
}

function columnFor({ uri, panelColumn }: Place): vscode.ViewColumn {
  const { One, Beside } = vscode.ViewColumn;
  const open = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
  return open?.viewColumn ?? (panelColumn === One ? Beside : One);
}
