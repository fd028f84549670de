import * as vscode from "vscode";
import { SETTING_KEYS } from "../../solver/model/settings";
import { FileWatch } from "./file-watch";
import { allTabs, documentOf, fileUri, formatOf, uriOfTab, pathOf } from "./model-uri";
import { readsFromDisk } from "./run-request";

export interface ModelChange {
  uri: vscode.Uri;
  /** `edited` covers the model's data too, while that is being typed in. */
  cause: "opened" | "edited" | "file" | "settings" | "closed";
}

/** Tells when a model opens or closes, and when anything changes that an open one is read from. */
export class ModelWatcher implements vscode.Disposable {
  private readonly emitter = new vscode.EventEmitter<ModelChange>();
  readonly onDidChange = this.emitter.event;
  /** Models with a tab. VS Code keeps a document for minutes after its tab closes, so documents cannot tell. */
  private open = new Map<string, { uri: vscode.Uri; language?: string }>();
  private readonly watches = new Map<string, { uri: vscode.Uri; files: FileWatch }>();
  private readonly subscriptions: vscode.Disposable[];

  constructor() {
    const { window, workspace } = vscode;
    this.subscriptions = [
      window.tabGroups.onDidChangeTabs(() => this.readTabs()),
      window.tabGroups.onDidChangeTabGroups(() => this.readTabs()),
      workspace.onDidOpenTextDocument(() => this.readTabs()),
      workspace.onDidChangeTextDocument(({ document: { uri }, contentChanges }) => {
        if (!formatOf(uri)) this.dataEdited(uri);
        else if (contentChanges.length > 0) this.announce(uri, "edited");
      }),
      workspace.onDidCloseTextDocument(({ uri }) => formatOf(uri) ?? this.dataEdited(uri)),
      workspace.onDidChangeConfiguration((change) =>
        this.settingsChanged((uri) =>
          SETTING_KEYS.some((key) => change.affectsConfiguration(`admm.${key}`, fileUri(uri))),
        ),
      ),
      workspace.onDidGrantWorkspaceTrust(() => this.settingsChanged(() => true)),
      workspace.onDidChangeWorkspaceFolders(() => this.settingsChanged(() => !workspace.isTrusted)),
    ];
  }

  /** Announces the models that have opened or closed since the last time. */
  readTabs(): void {
    const before = this.open;
    const uris = allTabs().flatMap((tab) => uriOfTab(tab) ?? []);
    const models = uris.filter(formatOf).map((uri) => ({ uri, language: documentOf(uri)?.languageId }));
    this.open = new Map(models.map((model) => [model.uri.toString(), model]));
    for (const [key, { uri }] of before) if (!this.open.has(key)) this.announce(uri, "closed");
    for (const [key, { uri, language }] of this.open) {
      const previous = before.get(key)?.language;
      if (language && language !== previous) this.announce(uri, previous ? "edited" : "opened");
    }
  }

  isOpen(uri: vscode.Uri): boolean {
    return this.open.has(uri.toString());
  }

  /** Watches what a reading that began at `readAt` depended on, in place of what the one before did. */
  watchFiles(uri: vscode.Uri, dataFiles: readonly string[], readAt: number): void {
    const key = uri.toString();
    const watch = this.watches.get(key) ?? { uri, files: new FileWatch(() => this.announce(uri, "file")) };
    this.watches.set(key, watch);
    watch.files.set(readsFromDisk(uri) ? [pathOf(uri), ...dataFiles] : dataFiles, readAt);
  }

  dispose(): void {
    for (const { files } of this.watches.values()) files.dispose();
    vscode.Disposable.from(...this.subscriptions, this.emitter).dispose();
  }

  private dataEdited({ scheme, fsPath }: vscode.Uri): void {
    if (scheme !== "file") return;
    for (const { uri, files } of this.watches.values()) if (files.has(fsPath)) this.announce(uri, "edited");
  }

  private settingsChanged(affects: (uri: vscode.Uri) => boolean): void {
    for (const { uri } of this.open.values()) if (affects(uri)) this.announce(uri, "settings");
  }

  private announce(uri: vscode.Uri, cause: ModelChange["cause"]): void {
    if (!this.isOpen(uri)) {
      this.watches.get(uri.toString())?.files.dispose();
      this.watches.delete(uri.toString());
    }
    this.emitter.fire({ uri, cause });
  }
}
