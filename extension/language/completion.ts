import * as vscode from "vscode";
import { complete } from "../../solver/language/service/completion";
import type { Completion } from "../../solver/language/service/completion-item";
import { dataQueryAt } from "../../solver/language/service/data-completion";
import { completeLabels } from "../../solver/language/service/label-completion";
import { signatureHelp } from "../../solver/language/service/signature-help";
import type { LiveChecks } from "../diagnostics/live-checks";
import { requestFor } from "../models/run-request";
import { fromPosition, toRange } from "../ranges";
import type { ThreadPool } from "../threads/thread-pool";
import { parsed } from "./parsed";

const { CompletionItemKind: Kind } = vscode;

const KINDS: Record<Completion["kind"], vscode.CompletionItemKind> = {
  param: Kind.Constant,
  data: Kind.Constant,
  var: Kind.Variable,
  let: Kind.Field,
  index: Kind.TypeParameter,
  function: Kind.Function,
  argument: Kind.Property,
  keyword: Kind.Keyword,
  setting: Kind.Property,
  value: Kind.EnumMember,
  file: Kind.File,
  folder: Kind.Folder,
  column: Kind.Field,
  label: Kind.EnumMember,
};

export function registerCompletion(checks: LiveChecks, threads: ThreadPool): vscode.Disposable {
  const provider: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position, _token, { triggerCharacter }) {
      const toItems = (completions: Completion[]): vscode.CompletionItem[] =>
        completions.map((completion, rank) => toItem(completion, rank, document));
      const query = dataQueryAt(parsed(document), fromPosition(position));
      if (query) {
        const { file, allowedFolders } = requestFor(document.uri);
        const outcome = await threads.call("completeData", { query, modelFile: file, allowedFolders });
        return outcome.kind === "done" ? toItems(outcome.output) : [];
      }
      // A dot or a bracket opens the list only if there are names to offer, and outside a path a slash is a division.
      const find = triggerCharacter ? completeLabels : complete;
      return toItems(find(parsed(document), fromPosition(position), checks.reportOf(document.uri)?.symbols));
    },
  };
  return vscode.Disposable.from(
    vscode.languages.registerCompletionItemProvider("admm", provider, '"', "/", ".", "["),
    vscode.languages.registerSignatureHelpProvider("admm", { provideSignatureHelp }, "(", ","),
  );
}

/** VS Code draws `$(name)` in a label as an icon. An invisible joiner keeps it text. */
function withoutIcons(label: string): string {
  return label.replaceAll("$(", "$\u2060(");
}

function toItem(completion: Completion, rank: number, document: vscode.TextDocument): vscode.CompletionItem {
  const { label, kind, text, detail, documentation } = completion;
  const range = toRange(completion.range);
  const sortText = String(rank).padStart(6, "0");
  const item: vscode.CompletionItem = {
    label: withoutIcons(label),
    filterText: label,
    kind: KINDS[kind],
    insertText: text,
    range,
    detail,
    documentation,
    sortText,
  };
  const following = document.lineAt(range.end).text.charAt(range.end.character);
  if (kind === "function" && following !== "(" && following !== "{") {
    item.insertText = new vscode.SnippetString().appendText(`${text}(`).appendTabstop(0).appendText(")");
    item.command = { title: "Show the parameters", command: "editor.action.triggerParameterHints" };
  }
  if (kind === "folder" || kind === "setting") {
    item.command = { title: "Suggest what follows", command: "editor.action.triggerSuggest" };
  }
  return item;
}

function provideSignatureHelp(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.SignatureHelp | undefined {
  const help = signatureHelp(parsed(document), fromPosition(position));
  if (!help) return undefined;
  const signature = new vscode.SignatureInformation(help.label, help.documentation);
  signature.parameters = help.parameters.map(({ start, end, documentation }) => ({
    label: [start, end],
    documentation,
  }));
  return {
    signatures: [signature],
    activeSignature: 0,
    activeParameter: help.activeParameter ?? help.parameters.length,
  };
}
