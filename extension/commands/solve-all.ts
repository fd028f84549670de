import * as vscode from "vscode";
import { looksLikeLpFile } from "../../solver/formats/lp/looks-like-lp";
import { MODEL_ENDINGS, modelFormatOf } from "../../solver/formats/model-file";
import { countOf } from "../../solver/formats/wording";
import type { JobRunner } from "../jobs/job-runner";
import { documentOf, holdsModel, modelUri, nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import type { ThreadPool } from "../threads/thread-pool";
import type { JobResult } from "../workbench";

const SKIPPED_FOLDERS = /^(\..*|node_modules)$/;
/** Enough of an `.lp` file to get past its opening comments. */
const HEAD_LENGTH = 2 ** 20;

/** Solves every model in the workspace in turn. Cancelling any of them ends the round. */
export async function solveAll(jobs: JobRunner, threads: ThreadPool): Promise<void> {
  const options = { location: vscode.ProgressLocation.Notification, title: "Solving all models", cancellable: true };
  const tally = await vscode.window.withProgress(options, async (progress, token) => {
    const models = await findModels(threads, token);
    const statuses: string[] = [];
    for (const uri of models) {
      if (token.isCancellationRequested || statuses.at(-1) === "cancelled") break;
      const increment = statuses.length > 0 ? 100 / models.length : 0;
      progress.report({ message: withoutLinks(nameOf(uri)), increment });
      const cancellation = token.onCancellationRequested(() => jobs.cancel(uri));
      statuses.push(statusOf((await jobs.start(uri, { kind: "solve" })).result));
      cancellation.dispose();
    }
    const cancelled = token.isCancellationRequested || statuses.at(-1) === "cancelled";
    return { total: models.length, solved: statuses.filter((status) => status === "solved").length, cancelled };
  });
  void announce(tally);
}

function statusOf(result?: JobResult): string {
  if (result?.kind === "solve") return result.report.status;
  return result?.kind === "stopped" ? "cancelled" : "failed";
}

async function announce({
  total,
  solved,
  cancelled,
}: {
  total: number;
  solved: number;
  cancelled: boolean;
}): Promise<void> {
  const count = `${cancelled ? "Cancelled. " : ""}Solved ${solved} of ${countOf(total, "model")}.`;
  if (total === 0 && !cancelled) {
    await vscode.window.showInformationMessage(`The workspace has no ${MODEL_ENDINGS} model.`);
  } else if (solved === total) {
    await vscode.window.showInformationMessage(count);
  } else if (await vscode.window.showWarningMessage(count, "Show Problems")) {
    await vscode.commands.executeCommand("workbench.action.problems.focus");
  }
}

/** Walks the folders itself: `findFiles` needs a search tool that VS Code in a browser may lack. */
async function findModels(threads: ThreadPool, token: vscode.CancellationToken): Promise<vscode.Uri[]> {
  const models = new Map<string, vscode.Uri>();
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  for (const folder of folders) {
    if (token.isCancellationRequested) break;
    for (const [name, type] of await entriesOf(folder)) {
      const uri = vscode.Uri.joinPath(folder, name);
      // A link to a folder has a type of its own, so a loop of links is never entered.
      if (type === vscode.FileType.Directory && !SKIPPED_FOLDERS.test(name)) folders.push(uri);
      if (type & vscode.FileType.File && (await isModel(uri, threads))) models.set(uri.toString(), modelUri(uri));
    }
  }
  return [...models.values()];
}

/** By name. A folder that cannot be read holds nothing that could be solved. */
function entriesOf(folder: vscode.Uri): Thenable<[string, vscode.FileType][]> {
  return vscode.workspace.fs.readDirectory(folder).then(
    (entries) => entries.sort(([a], [b]) => a.localeCompare(b)),
    () => [],
  );
}

async function isModel(uri: vscode.Uri, threads: ThreadPool): Promise<boolean> {
  const format = modelFormatOf(uri.path);
  if (!format) return false;
  const document = uri.scheme === "file" ? documentOf(uri) : await vscode.workspace.openTextDocument(uri);
  if (document) return holdsModel(document);
  if (format !== "lp") return true;
  const head = await threads.call("readText", { file: uri.fsPath, length: HEAD_LENGTH });
  // A file that cannot be read is solved, so that the user learns why.
  return head.kind !== "done" || "fault" in head.output || looksLikeLpFile(head.output.text);
}
