import * as vscode from "vscode";
import type { Settings } from "../../solver/model/settings";
import type { Question, ToHost, ToPanel, View } from "../../webview/messages";
import { documentOf, formatOf, GZIP_SCHEME, nameOf } from "../models/model-uri";
import { withoutLinks } from "../plain-text";
import { shown } from "../results/shown";
import type { Workbench } from "../workbench";
import { perform } from "./actions";
import { pageHtml } from "./html";
import { StateTracker } from "./panel-state";
import { parseMessage } from "./parse-message";
import { Solution } from "./solution/solution";

const NEW_MODEL_COMMAND = "admm.newFromExample";

/** The host's side of one open panel. It keeps the page up to date and carries out what the page asks. */
export class Panel {
  private uri?: vscode.Uri;
  /** The model's own options, and the version of its text that they were read from. */
  private options?: { version?: number; settings?: Partial<Settings> };
  private solution?: Solution;
  private wantedView?: View;
  private tracker = new StateTracker();
  private page: "loading" | "drawing" | "idle" | "closed" = "loading";

  constructor(
    private readonly frame: vscode.WebviewPanel,
    assets: vscode.Uri,
    private readonly workbench: Workbench,
  ) {
    const { webview } = frame;
    const subscriptions = vscode.Disposable.from(
      webview.onDidReceiveMessage((received) => this.receive(parseMessage(received)).catch(reportFailure)),
      frame.onDidChangeViewState(() => this.update()),
      workbench.onDidChangeJob((job) => {
        if (!this.shows(job.uri)) return;
        if (job.result && !job.stale) this.readOptions(job.uri);
        this.update();
      }),
      workbench.onDidMoveModel(({ from, to }) => this.shows(from) && this.turnTo(to)),
      vscode.workspace.onDidChangeTextDocument(({ document: { uri } }) => this.shows(uri) && this.readOptions(uri)),
      // Like a preview, it follows the editor, but only to a model that has something to show.
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.follow(editor.document.uri)),
    );
    frame.onDidDispose(() => {
      this.page = "closed";
      subscriptions.dispose();
    });

    const address = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    webview.html = pageHtml({ script: address("panel.js"), styles: address("panel.css"), origin: webview.cspSource });
  }

  show(uri: vscode.Uri | undefined, view?: View): void {
    const wouldCoverEditor = this.frame.viewColumn === vscode.window.activeTextEditor?.viewColumn;
    if (!this.frame.visible) this.frame.reveal(wouldCoverEditor ? vscode.ViewColumn.Beside : undefined, true);
    if (uri) this.turnTo(uri);
    this.wantedView = view;
    this.update();
  }

  private shows(uri: vscode.Uri): boolean {
    return uri.toString() === this.uri?.toString();
  }

  private async follow(uri: vscode.Uri): Promise<void> {
    if (!formatOf(uri)) return;
    await this.workbench.restore(uri);
    if (vscode.window.activeTextEditor?.document.uri === uri && this.workbench.jobsOf(uri).length > 0) this.turnTo(uri);
  }

  private turnTo(uri: vscode.Uri): void {
    if (this.shows(uri)) return;
    void this.workbench.restore(uri);
    this.uri = uri;
    this.options = undefined;
    this.solution = undefined;
    this.frame.title = `ADMM: ${nameOf(uri)}`;
    this.readOptions(uri);
    this.update();
  }

  /** Reading them means checking the model, so it is done only when the text has changed. */
  private readOptions(uri: vscode.Uri): void {
    const version = documentOf(uri)?.version;
    if (this.options && version !== undefined && this.options.version === version) return;
    const options: typeof this.options = (this.options = { version });
    this.workbench.optionsOf(uri).then((settings) => {
      options.settings = settings;
      this.update();
    }, reportFailure);
  }

  private async receive(message: ToHost | undefined): Promise<void> {
    switch (message?.type) {
      case "ready":
        if (!this.uri && message.model) await this.restore(message.model);
        this.tracker = new StateTracker();
        return this.resume();
      case "drawn":
        return this.resume();
      case "ask":
        return this.post({ type: "answer", id: message.id, answer: this.answer(message.job, message.question) });
      case "newModel":
        return void (await vscode.commands.executeCommand(NEW_MODEL_COMMAND));
      case "act":
        if (!this.uri || message.model !== this.uri.toString()) return;
        await perform(message.action, { workbench: this.workbench, uri: this.uri, panelColumn: this.frame.viewColumn });
        return this.update();
    }
  }

  private async restore(model: string): Promise<void> {
    const uri = vscode.Uri.parse(model, true);
    await this.workbench.restore(uri);
    if (!this.uri && (this.workbench.jobsOf(uri).length > 0 || formatOf(uri))) this.turnTo(uri);
  }

  private resume(): void {
    if (this.page !== "closed") this.page = "idle";
    this.update();
  }

  private update(): void {
    if (this.page !== "idle" || !this.frame.visible) return;
    const { uri, wantedView } = this;
    const options = this.options?.settings ?? null;
    const model = uri && {
      uri: uri.toString(),
      name: nameOf(uri),
      hasOptions: formatOf(uri) === "admm",
      isReadOnly: uri.scheme === GZIP_SCHEME,
    };
    const changes = this.tracker.changes({
      model: model ?? null,
      options,
      jobs: uri ? this.workbench.jobsOf(uri) : [],
    });
    if (Object.keys(changes).length > 0) {
      this.page = "drawing";
      this.post({ type: "update", changes });
    }
    if (wantedView) this.post({ type: "show", view: wantedView });
    this.wantedView = undefined;
  }

  private answer(job: number, question: Question): ReturnType<Solution["answer"]> {
    const run = this.uri && shown(this.workbench.jobsOf(this.uri), "solve");
    if (run?.id !== job || run.result?.kind !== "solve") return null;
    if (this.solution?.report !== run.result.report)
      this.solution = new Solution(run.result.report, run.result.pictures);
    return this.solution.answer(question);
  }

  private post(message: ToPanel): void {
    if (this.page !== "closed") void this.frame.webview.postMessage(message);
  }
}

function reportFailure(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
}
