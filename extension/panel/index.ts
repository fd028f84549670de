import * as vscode from "vscode";
import type { View } from "../../webview/messages";
import type { Workbench } from "../workbench";
import { Panel } from "./panel";

const VIEW_TYPE = "admm.panel";

export interface PanelOpener {
  /** Opens the panel beside the editor, leaving the focus where it is. Without a model it keeps the one it has. */
  show(uri: vscode.Uri | undefined, view?: View): void;
}

/** A window has one panel, which shows one model at a time. */
export function registerPanel(context: vscode.ExtensionContext, workbench: Workbench): PanelOpener {
  const assets = vscode.Uri.joinPath(context.extensionUri, "dist", "webview");
  let panel: Panel | undefined;

  function adopt(frame: vscode.WebviewPanel): Panel {
    frame.onDidDispose(() => (panel = undefined));
    panel = new Panel(frame, assets, workbench);
    return panel;
  }

  function create(): Panel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    // Kept alive while hidden, so that Solve draws at once and does not wait for the page to load again.
    return adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "ADMM", place, { retainContextWhenHidden: true }));
  }

  context.subscriptions.push(
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      // A restored tab wakes only when it is first shown, and by then Solve may have opened another.
      deserializeWebviewPanel: async (frame) => void (panel ? frame.dispose() : adopt(frame)),
    }),
  );
  return { show: (uri, view) => (panel ?? create()).show(uri, view) };
}
