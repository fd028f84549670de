import { join } from "node:path";
import * as vscode from "vscode";
import type { ThreadPool } from "../threads/thread-pool";
import { readData, readExamples, type Example } from "./examples";

type WithData = Example & { data: Map<string, Uint8Array> };

const { fs } = vscode.workspace;

/** Copies an example and its data into the workspace, overwriting nothing, and opens it. It asks which, unless told. */
export async function newFromExample(examplesFolder: string, threads: ThreadPool, name?: unknown): Promise<void> {
  const examples = await readExamples(examplesFolder);
  const example = examples.find((one) => one.name === name) ?? (await choose(examples));
  if (!example) return;
  // Only a reading of the model can tell every file that it needs.
  const check = await threads.call("check", { file: join(examplesFolder, example.name) });
  if (check.kind !== "done") throw new Error(`The example ${example.name} could not be read.`);
  const document = await createDocument({ ...example, data: await readData(examplesFolder, check.output.dataFiles) });
  if (document) await vscode.window.showTextDocument(document, { viewColumn: vscode.ViewColumn.One, preview: false });
}

async function choose(examples: Example[]): Promise<Example | undefined> {
  const items = examples.map((example) => ({
    label: example.title,
    description: example.name,
    detail: example.summary,
    example,
  }));
  // A webview takes the focus back a moment after the palette closes, which would dismiss the list.
  const options = {
    placeHolder: "Choose an example to start from",
    ignoreFocusOut: true,
    matchOnDescription: true,
    matchOnDetail: true,
  };
  return (await vscode.window.showQuickPick(items, options))?.example;
}

async function createDocument(example: WithData): Promise<vscode.TextDocument | undefined> {
  if (!vscode.workspace.workspaceFolders?.length && example.data.size === 0) {
    return vscode.workspace.openTextDocument({ language: "admm", content: example.text });
  }
  const root = await chooseFolder();
  if (!root) return undefined;
  const folder = await folderForData(root, example);
  for (const [path, bytes] of example.data) {
    const uri = vscode.Uri.joinPath(folder, path);
    if (!(await exists(uri))) await fs.writeFile(uri, bytes);
  }
  const model = await unusedName(folder, example.name);
  await fs.writeFile(model, Buffer.from(example.text));
  return vscode.workspace.openTextDocument(model);
}

async function chooseFolder(): Promise<vscode.Uri | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length === 1) return folders[0].uri;
  if (folders.length > 1) return (await vscode.window.showWorkspaceFolderPick())?.uri;
  const title = "Choose a folder for the model and its data";
  return (await vscode.window.showOpenDialog({ title, canSelectFiles: false, canSelectFolders: true }))?.at(0);
}

/** The root itself, unless another file there has the name of one that the example loads. */
async function folderForData(root: vscode.Uri, { name, data }: WithData): Promise<vscode.Uri> {
  for (const [path, bytes] of data) {
    const uri = vscode.Uri.joinPath(root, path);
    const clashes = (await exists(uri)) && Buffer.compare(await fs.readFile(uri), bytes) !== 0;
    if (clashes) return unusedName(root, name.replace(/\.admm$/, ""));
  }
  return root;
}

async function unusedName(folder: vscode.Uri, name: string): Promise<vscode.Uri> {
  for (let copy = 1; ; copy++) {
    const uri = vscode.Uri.joinPath(folder, copy === 1 ? name : name.replace(/(\.admm)?$/, `-${copy}$1`));
    if (!(await exists(uri))) return uri;
  }
}

function exists(uri: vscode.Uri): Thenable<boolean> {
  return fs.stat(uri).then(
    () => true,
    () => false,
  );
}
