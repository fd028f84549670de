import * as vscode from "vscode";
import { findDefinition } from "../../solver/language/service/definition";
import { foldingRanges } from "../../solver/language/service/folding";
import { outline, type OutlineItem } from "../../solver/language/service/outline";
import { findReferences } from "../../solver/language/service/references";
import { prepareRename, rename, type Refusal } from "../../solver/language/service/rename";
import { fromPosition, toRange, toWorkspaceEdit } from "../ranges";
import { parsed } from "./parsed";

const { languages, SymbolKind, DocumentHighlightKind } = vscode;

const SYMBOL_KINDS: Record<OutlineItem["kind"], vscode.SymbolKind> = {
  param: SymbolKind.Number,
  data: SymbolKind.Constant,
  var: SymbolKind.Variable,
  let: SymbolKind.Field,
  objective: SymbolKind.Function,
  constraint: SymbolKind.Operator,
  option: SymbolKind.Property,
  section: SymbolKind.Namespace,
};

/** Definition, references, highlights, rename, outline and folding. */
export function registerNavigation(): vscode.Disposable {
  return vscode.Disposable.from(
    languages.registerDefinitionProvider("admm", {
      provideDefinition(document, position) {
        const range = findDefinition(parsed(document), fromPosition(position));
        return range && new vscode.Location(document.uri, toRange(range));
      },
    }),
    languages.registerReferenceProvider("admm", {
      provideReferences: (document, position, { includeDeclaration }) =>
        findReferences(parsed(document), fromPosition(position))
          .filter(({ isDeclaration }) => includeDeclaration || !isDeclaration)
          .map(({ range }) => new vscode.Location(document.uri, toRange(range))),
    }),
    languages.registerDocumentHighlightProvider("admm", {
      provideDocumentHighlights: (document, position) =>
        findReferences(parsed(document), fromPosition(position)).map(({ range, isDeclaration }) => ({
          range: toRange(range),
          kind: isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    }),
    languages.registerRenameProvider("admm", {
      prepareRename: (document, position) =>
        toRange(unlessRefused(prepareRename(parsed(document), fromPosition(position))).range),
      provideRenameEdits: (document, position, name) =>
        toWorkspaceEdit(document.uri, unlessRefused(rename(parsed(document), fromPosition(position), name)).edits),
    }),
    languages.registerDocumentSymbolProvider("admm", {
      provideDocumentSymbols: (document) => outline(parsed(document)).map(toSymbol),
    }),
    languages.registerFoldingRangeProvider("admm", {
      provideFoldingRanges: (document) =>
        foldingRanges(parsed(document)).map(({ line, endLine, kind }) => ({
          start: line - 1,
          end: endLine - 1,
          kind: kind === "comment" ? vscode.FoldingRangeKind.Comment : undefined,
        })),
    }),
  );
}

/** VS Code shows a rename provider's error as the reason for refusing. */
function unlessRefused<Answer extends object>(answer: Answer | Refusal): Answer {
  if ("refusal" in answer) throw new Error(answer.refusal);
  return answer;
}

function toSymbol({ name, detail, kind, range, nameRange, children }: OutlineItem): vscode.DocumentSymbol {
  const symbol = new vscode.DocumentSymbol(name, detail, SYMBOL_KINDS[kind], toRange(range), toRange(nameRange));
  symbol.children = children.map(toSymbol);
  return symbol;
}
