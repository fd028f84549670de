import * as vscode from "vscode";
import type { ThreadPool } from "../threads/thread-pool";
import { allTabs, GZIP_SCHEME, modelUri, pathOf } from "./model-uri";
import type { ModelWatcher } from "./model-watcher";

const VIEW_TYPE = "admm.gzip";
/** VS Code hides a document of more than 50 MB from extensions. */
const LONGEST_VIEW = 40_000_000;

/** Opens a gzipped model as read-only text. */
export function registerGzipView(threads: ThreadPool, watcher: ModelWatcher): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  return vscode.Disposable.from(
    changed,
    watcher.onDidChange(({ uri, cause }) => {
      if (uri.scheme === GZIP_SCHEME && (cause === "file" || cause === "opened")) changed.fire(uri);
    }),
    vscode.workspace.registerTextDocumentContentProvider(GZIP_SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: (uri) => textOf(uri, threads),
    }),
    // Only a custom editor can claim a binary file. This one hands over to the text and closes.
    vscode.window.registerCustomEditorProvider(VIEW_TYPE, {
      openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
      resolveCustomEditor: ({ uri }, { viewColumn }) => void handOver(uri, viewColumn),
    }),
  );
}

async function textOf(uri: vscode.Uri, threads: ThreadPool): Promise<string> {
  const outcome = await threads.call("readText", { file: pathOf(uri), length: LONGEST_VIEW });
  if (outcome.kind !== "done") return outcome.kind === "failed" ? outcome.message : "";
  if ("fault" in outcome.output) return outcome.output.fault;
  const { text } = outcome.output;
  return text.length < LONGEST_VIEW ? text : `${text}\n... The rest is not shown. Solve reads the whole file.`;
}

async function handOver(uri: vscode.Uri, viewColumn?: vscode.ViewColumn): Promise<void> {
  await vscode.window.showTextDocument(modelUri(uri), { viewColumn, preview: false });
  const isPlaceholder = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputCustom && input.viewType === VIEW_TYPE && input.uri.path === uri.path;
  await vscode.window.tabGroups.close(allTabs().filter(isPlaceholder), true);
}
