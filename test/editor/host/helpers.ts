import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import * as vscode from "vscode";

const WAIT_MS = 60_000;
const root = vscode.workspace.workspaceFolders![0].uri;

export const run = vscode.commands.executeCommand;

/** Every worker thread of the extension host that has not exited. */
export const threads = new Set<Worker>();
process.on("worker", (worker) => {
  threads.add(worker);
  worker.once("exit", () => threads.delete(worker));
});

/** Retries `check` until it stops throwing. */
export async function eventually<Result>(check: () => Result | PromiseLike<Result>): Promise<Result> {
  for (const deadline = Date.now() + WAIT_MS; ; await setTimeout(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function uriOf(name: string) {
  return vscode.Uri.joinPath(root, name);
}

export async function write(name: string, content: string | Uint8Array) {
  await vscode.workspace.fs.writeFile(uriOf(name), typeof content === "string" ? Buffer.from(content) : content);
  return uriOf(name);
}

export async function show(document: vscode.TextDocument) {
  await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.One, preview: false });
  return document;
}

/** Give each file a name of its own: VS Code remembers a closed document for a while. */
export async function open(name: string, text: string) {
  return show(await vscode.workspace.openTextDocument(await write(name, text)));
}

/** The position of the `|` in `marked`, which is a piece of the document with that mark added. */
export function at(document: vscode.TextDocument, marked: string) {
  const start = document.getText().indexOf(marked.replace("|", ""));
  assert.notEqual(start, -1, `${marked} is not in the document`);
  return document.positionAt(start + marked.indexOf("|"));
}

export async function replace(document: vscode.TextDocument, old: string, text: string) {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(at(document, `|${old}`), at(document, `${old}|`)), text);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** The lines, counted from 1, that have an error. */
export function errorLines({ uri }: { uri: vscode.Uri }) {
  const errors = vscode.languages.getDiagnostics(uri).filter((one) => one.severity === vscode.DiagnosticSeverity.Error);
  return [...new Set(errors.map((error) => error.range.start.line + 1))].sort((a, b) => a - b);
}

export function expectErrorLines(model: { uri: vscode.Uri }, lines: number[]) {
  return eventually(() => assert.deepEqual(errorLines(model), lines));
}

export function diagnosticsOf({ uri }: { uri: vscode.Uri }, code: string) {
  return vscode.languages.getDiagnostics(uri).filter((diagnostic) => diagnostic.code === code);
}

export async function lensTitles({ uri }: vscode.TextDocument) {
  const lenses = await run<vscode.CodeLens[]>("vscode.executeCodeLensProvider", uri);
  return lenses.map((lens) => lens.command!.title);
}

/** What the CodeLens says of the last run, or "" if it has none to show. */
export async function verdict(document: vscode.TextDocument) {
  return (await lensTitles(document)).at(2) ?? "";
}

export async function solve(document: vscode.TextDocument) {
  await run("admm.solve", document.uri);
  return verdict(document);
}

/** Starts a solve, and resolves once a worker has iterated on it. */
export async function startSolving(document: vscode.TextDocument) {
  const iterating = new Promise<Worker>((resolve) => {
    const listen = (worker: Worker) =>
      worker.on("message", function receive(reply) {
        if (!(reply.progress?.iteration > 0)) return;
        worker.off("message", receive);
        process.off("worker", listen);
        resolve(worker);
      });
    threads.forEach(listen);
    process.on("worker", listen);
  });
  const ended = run("admm.solve", document.uri);
  return { ended, worker: await iterating };
}

/** Leaves the panel open, since it takes a while to load. */
export async function closeModels() {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  for (const { input } of tabs) {
    if (!(input instanceof vscode.TabInputText)) continue;
    await show(await vscode.workspace.openTextDocument(input.uri));
    await run("workbench.action.revertAndCloseActiveEditor");
  }
}
