import * as vscode from "vscode";
import type { JobRunner } from "../jobs/job-runner";
import { holdsModel } from "../models/model-uri";

export function solveOnSave(jobs: JobRunner): vscode.Disposable {
  // Only the event before a save says why it happens. An automatic one would start a solve at every pause in typing.
  const automatic = new WeakSet<vscode.TextDocument>();
  return vscode.Disposable.from(
    vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
      if (reason !== vscode.TextDocumentSaveReason.Manual) automatic.add(document);
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (automatic.delete(document) || !vscode.workspace.isTrusted) return;
      const wanted = vscode.workspace.getConfiguration("admm", document).get("solveOnSave") === true;
      if (wanted && holdsModel(document)) void jobs.start(document.uri, { kind: "solve" });
    }),
  );
}
