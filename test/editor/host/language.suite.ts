import assert from "node:assert/strict";
import * as vscode from "vscode";
import { NEAREST } from "../models";
import { at, eventually, open, replace, run, solve, write } from "./helpers";

const MODEL = `# Two lines
# of comment.
param weight = 2
data A = ones(4, 3)
var x[3]
minimize weight * sum_squares(x) + sum(huber(x, 1))
subject to
  fit: A * x == 3
  cap: x <= weight
`;

const placeOf = ({ range: { start } }: { range: vscode.Range }) => `${start.line + 1}:${start.character + 1}`;

async function hoverText(document: vscode.TextDocument, marked: string) {
  const hovers = await run<vscode.Hover[]>("vscode.executeHoverProvider", document.uri, at(document, marked));
  const parts = hovers.flatMap(({ contents }) => contents as vscode.MarkdownString[]);
  return parts.map(({ value }) => value.replace(/\\(.)/g, "$1")).join("\n");
}

async function completions(document: vscode.TextDocument, marked: string) {
  const list = await run<vscode.CompletionList>(
    "vscode.executeCompletionItemProvider",
    document.uri,
    at(document, marked),
  );
  return list.items.filter(({ kind }) => kind !== vscode.CompletionItemKind.Snippet).map(({ label }) => label);
}

async function hints(document: vscode.TextDocument) {
  const everything = new vscode.Range(0, 0, document.lineCount, 0);
  const found = await run<vscode.InlayHint[]>("vscode.executeInlayHintProvider", document.uri, everything);
  return new Map(found.map(({ position, label }) => [position.line + 1, String(label)]));
}

describe("language features", () => {
  it("hovers a shape and a term's formula", async () => {
    const document = await open("hover.admm", MODEL);
    await eventually(async () => assert.match(await hoverText(document, "fit: |A"), /4 . 3 matrix/));
    assert.match(await hoverText(document, "sum_|squares"), /sum_squares\(e\b[^]*squared/);
  });

  it("shows values and duals after a solve, until an edit", async () => {
    const document = await open("hints.admm", NEAREST.replace("squares(x)", "squares(x - [-1, 0, 1])"));
    await solve(document);
    assert.match(await hoverText(document, "sum(|x)"), /\[\S+, 1, 2\]/);
    assert.match(await hoverText(document, "|plane"), /dual\D+2\b/);
    const shown = await hints(document);
    assert.deepEqual([...shown.keys()], [1, 2, 4]);
    assert.match(shown.get(2)!, /\b3\b/);

    await replace(document, "== 3", "== 4");
    assert.equal((await hints(document)).size, 0);
    assert.doesNotMatch(await hoverText(document, "sum(|x)"), /Last solve/);
  });

  it("completes names, functions, settings, paths and columns", async () => {
    await write("tables/people.csv", "age,body mass\n1,2\n");
    const loads = 'data B = load("tables/")\ndata C = load("tables/people.csv", columns = "")\n';
    const document = await open("complete.admm", `${loads}${MODEL}options\n  method = j\n`);
    const operands = await completions(document, "<= wei|ght");
    assert.ok(operands.includes("weight") && operands.includes("sum"));
    assert.deepEqual(await completions(document, "method = j|"), [
      "auto",
      "gauss_seidel",
      "proximal",
      "jacobi",
      "back_substitution",
      "random_order",
    ]);
    assert.deepEqual(await completions(document, '"tables/|")'), ["people.csv"]);
    assert.deepEqual(await completions(document, 'columns = "|"'), ["age", "body mass"]);
  });

  it("helps with a signature", async () => {
    const document = await open("signature.admm", MODEL);
    const position = at(document, "huber(x, |1)");
    const help = await run<vscode.SignatureHelp>("vscode.executeSignatureHelpProvider", document.uri, position);
    assert.equal(help.signatures[0].label, "huber(e, M)");
    assert.equal(help.activeParameter, 1);
  });

  it("finds a definition and its references, and renames them", async () => {
    const document = await open("navigate.admm", MODEL);
    const use = [document.uri, at(document, "<= |weight")];
    const places = async (command: string) => (await run<vscode.Location[]>(command, ...use)).map(placeOf);
    assert.deepEqual(await places("vscode.executeDefinitionProvider"), ["3:7"]);
    assert.deepEqual(await places("vscode.executeReferenceProvider"), ["3:7", "6:10", "9:13"]);

    const rename = async (name: string) =>
      run<vscode.WorkspaceEdit>("vscode.executeDocumentRenameProvider", ...use, name);
    await assert.rejects(rename("A"), /already means/);
    await vscode.workspace.applyEdit(await rename("λ"));
    assert.equal(document.getText(), MODEL.replaceAll("weight", "λ"));
  });

  it("outlines and folds", async () => {
    const { uri } = await open("outline.admm", MODEL);
    const symbols = await run<vscode.DocumentSymbol[]>("vscode.executeDocumentSymbolProvider", uri);
    const names = symbols.map(({ name, children }) => [name, ...children.map((child) => child.name)].join(" > "));
    assert.deepEqual(names, ["weight", "A", "x", "minimize", "subject to > fit > cap"]);
    const folds = await run<vscode.FoldingRange[]>("vscode.executeFoldingRangeProvider", uri);
    assert.deepEqual(
      folds.map(({ start, end }) => `${start + 1}-${end + 1}`),
      ["1-2", "7-9"],
    );
  });

  for (const name of ["Model", "LASSO", "Robust PCA", "Consensus"]) {
    it(`inserts the snippet "${name}" as a model that solves`, async () => {
      const document = await open(`${name}.admm`, "");
      await run("editor.action.insertSnippet", { langId: "admm", name });
      await eventually(() => assert.match(document.getText(), /subject to/));
      assert.match(await solve(document), /^Solved/);
    });
  }
});
