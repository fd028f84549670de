import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { exportHistory, exportSolution, exportSweep, type ExportFormat } from "../../solver/report/export/exports";
import { writeWhole } from "../../solver/report/export/write-whole";
import { verdictOf } from "../jobs/describe-job";
import { fileUri, nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import { shown, shownSweep } from "../results/shown";
import type { Job } from "../workbench";

const FORMATS: ExportFormat[] = ["csv", "json"];

interface Exportable {
  name: string;
  description: string;
  text: (format: ExportFormat) => Iterable<string>;
}

/** Asks which result to export, and writes what `admm solve --out` would. */
export async function exportResult(model: vscode.Uri, jobs: readonly Job[]): Promise<void> {
  const choices = exportables(jobs).flatMap((item) =>
    FORMATS.map((format) => ({ ...item, format, label: `${item.name} as ${format.toUpperCase()}` })),
  );
  if (choices.length === 0)
    return void vscode.window.showInformationMessage("There is nothing to export. Solve the model first.");
  const choice = await vscode.window.showQuickPick(choices, { placeHolder: "Choose what to export" });
  if (choice) await save(model, choice.name, choice.format, choice.text(choice.format));
}

/** The values of a run that did not solve go by another name, in the list and in the file's. */
function exportables(jobs: readonly Job[]): Exportable[] {
  const found: Exportable[] = [];
  const offer = (job: Job, name: string, holds: string, text: Exportable["text"]): void => {
    found.push({ name, text, description: job.stale ? `${holds} (stale)` : holds });
  };
  const [solve, sweep] = [shown(jobs, "solve"), shownSweep(jobs)];
  if (solve?.result?.kind === "solve") {
    const { report } = solve.result;
    const [name, holds] =
      report.status === "solved"
        ? ["Solution", "values and duals"]
        : [`Last iterate (${verdictOf(solve.result).name.toLowerCase()})`, "not a solution"];
    if (report.variables.length > 0) offer(solve, name, holds, (format) => exportSolution(report, format));
    if (report.history.curves.length > 0)
      offer(solve, "History", "the run's curves", (format) => exportHistory(report, format));
  }
  if (sweep?.result?.kind === "sweep") {
    const { report } = sweep.result;
    const hasValues = report.runs.some((run) => run.report.variables.length > 0);
    if (hasValues) offer(sweep, "Sweep", `each value of ${report.name}`, (format) => exportSweep(report, format));
  }
  return found;
}

export async function saveChart(model: vscode.Uri, title: string, png: Uint8Array): Promise<void> {
  await save(model, title, "png", png);
}

/** Asks where, beside the model by default, and says how it went. */
async function save(
  model: vscode.Uri,
  title: string,
  extension: string,
  content: Iterable<string> | Uint8Array,
): Promise<void> {
  const label =
    title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "chart";
  const name = `${nameOf(model).replace(/(\.\w+)?(\.gz)?$/i, "")}-${label}.${extension}`;
  const file = fileUri(model);
  const folder =
    file.scheme === "file" ? vscode.Uri.joinPath(file, "..") : vscode.workspace.workspaceFolders?.at(0)?.uri;
  const target = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { [extension.toUpperCase()]: [extension] },
  });
  if (!target) return;
  if (target.scheme !== "file") throw new Error("Choose a folder on the machine that holds the workspace.");
  // The dialog offers to create a new folder, and leaves doing so to us. If that fails, the write says why.
  await mkdir(dirname(target.fsPath), { recursive: true }).catch(() => undefined);
  writeWhole(target.fsPath, content);
  void vscode.window.showInformationMessage(withoutLinks(`Saved ${nameOf(target)}.`));
}
