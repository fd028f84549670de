import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as vscode from "vscode";
import { CONFLICTING, CONFLICTING_MPS, NEAREST, SMALL_LP } from "../models";
import {
  closeModels,
  diagnosticsOf,
  errorLines,
  eventually,
  expectErrorLines,
  open,
  replace,
  run,
  show,
  solve,
  uriOf,
  verdict,
  write,
} from "./helpers";

const configure = (key: string, value: unknown) => vscode.workspace.getConfiguration("admm").update(key, value, true);

function assertSolved(text: string, objective: number) {
  const reported = Number(/^Solved: objective ([^,]+),/.exec(text)?.[1]);
  assert.ok(Math.abs(reported - objective) <= 1e-4 * objective, `Expected the objective ${objective} in "${text}".`);
}

describe("solving", () => {
  it("solves the unsaved buffer, not the file", async () => {
    const document = await open("unsaved.admm", NEAREST);
    await replace(document, "== 3", "== 6");
    assertSolved(await solve(document), 12);
  });

  it("solves an untitled model, with data from the workspace", async () => {
    await write("target.csv", "4\n5\n");
    const content = 'var x[2] <= 1\nminimize sum_squares(x - load("target.csv"))\n';
    assertSolved(await solve(await show(await vscode.workspace.openTextDocument({ language: "admm", content }))), 25);
  });

  it("solves the only open model when another tab covers it", async () => {
    const document = await open("covered.admm", NEAREST);
    await open("cover.txt", "");
    await run("admm.solve");
    assertSolved(await verdict(document), 3);
  });

  it("solves an LP file", async () => {
    assertSolved(await solve(await open("profit.lp", SMALL_LP)), 11);
  });

  it("shows an invalid model's error once, though the check and the solve both find it", async () => {
    const document = await open("invalid.admm", NEAREST.replace("sum(x)", "sum(y)"));
    await expectErrorLines(document, [4]);
    assert.equal(await solve(document), "Invalid model");
    assert.equal(vscode.languages.getDiagnostics(document.uri).length, 1);
  });

  it("links the members of a conflict to each other, on an MPS file's own rows", async () => {
    const document = await open("conflict.mps", CONFLICTING_MPS);
    assert.match(await solve(document), /^Infeasible/);
    const linked = (line: number) =>
      vscode.languages
        .getDiagnostics(document.uri)
        .filter(({ range }) => range.start.line + 1 === line)
        .flatMap((diagnostic) => diagnostic.relatedInformation ?? [])
        .map(({ location }) => `${location.uri} ${location.range.start.line + 1}`);
    assert.ok(linked(4).includes(`${document.uri} 5`));
    assert.ok(linked(5).includes(`${document.uri} 4`));
    assert.ok(!errorLines(document).includes(6));
  });

  it("opens a gzipped model as text, marks its rows, and follows its file", async () => {
    await run("vscode.open", await write("packed.mps.gz", gzipSync(CONFLICTING_MPS)), vscode.ViewColumn.One);
    const document = await eventually(() => {
      assert.equal(vscode.window.activeTextEditor!.document.getText(), CONFLICTING_MPS);
      assert.ok(!vscode.window.tabGroups.activeTabGroup.tabs.some((tab) => tab.input instanceof vscode.TabInputCustom));
      return vscode.window.activeTextEditor!.document;
    });
    assert.equal(document.languageId, "mps");
    await run("admm.solve");
    assert.ok(errorLines(document).includes(4) && errorLines(document).includes(5));

    await write("packed.mps.gz", gzipSync(CONFLICTING_MPS.replace("capacity 8", "capacity 20")));
    await eventually(() => assert.match(document.getText(), /capacity 20/));
    await expectErrorLines(document, []);
    assertSolved(await solve(document), 10);
  });

  it("takes the editor's settings as defaults under the model's options", async () => {
    const document = await open("defaults.admm", `${NEAREST}options\n  method = gauss_seidel\n`);
    await configure("max_iterations", 1);
    try {
      assert.match(await solve(document), /^Iteration limit/);
      await replace(document, "options", "options\n  max_iterations = 100000");
      assertSolved(await solve(document), 3);
    } finally {
      await configure("max_iterations", undefined);
    }
  });

  it("solves on save only when asked to", async () => {
    const document = await open("saved.admm", NEAREST);
    await replace(document, "== 3", "== 6");
    await document.save();
    assert.equal(await verdict(document), "");
    await configure("solveOnSave", true);
    try {
      await replace(document, "== 6", "== 9");
      await document.save();
      await eventually(async () => assertSolved(await verdict(document), 27));
    } finally {
      await configure("solveOnSave", undefined);
    }
  });

  it("analyzes a model", async () => {
    const document = await open("analyzed.admm", NEAREST);
    await run("admm.analyze");
    assert.equal(await verdict(document), "Analyzed");
  });
});

describe("results are retired", () => {
  async function solvedWithConflict(name: string, text = CONFLICTING) {
    const document = await open(name, text);
    assert.match(await solve(document), /^Infeasible/);
    assert.ok(errorLines(document).includes(4));
    return document;
  }

  it("by an edit, at once", async () => {
    const document = await solvedWithConflict("edited.admm");
    await replace(document, "var t", "var  t");
    assert.deepEqual(errorLines(document), []);
    assert.equal(await verdict(document), "");
  });

  it("until the edit is undone", async () => {
    const document = await solvedWithConflict("undone.admm");
    await replace(document, "var t", "var  t");
    await replace(document, "var  t", "var t");
    assert.ok(errorLines(document).includes(4));
  });

  it("by deleting the model, but not by closing it or by moving it with its data", async () => {
    await write("here/least.csv", "2\n");
    const document = await solvedWithConflict("here/moved.admm", CONFLICTING.replace("2", 'sum(load("least.csv"))'));
    await closeModels();
    assert.ok(errorLines(document).includes(4));
    const move = new vscode.WorkspaceEdit();
    move.renameFile(uriOf("here"), uriOf("there"));
    await vscode.workspace.applyEdit(move);
    const moved = { uri: uriOf("there/moved.admm") };
    await eventually(() => assert.ok(errorLines(moved).includes(4)));
    assert.deepEqual(errorLines(document), []);
    await vscode.workspace.fs.delete(moved.uri);
    await expectErrorLines(moved, []);
  });

  it("by an unsaved edit to the data, which the live check reads too", async () => {
    const table = await open("typed.csv", "2\n");
    const document = await solvedWithConflict("typed.admm", CONFLICTING.replace("2", 'sum(load("typed.csv"))'));
    await replace(table, "2", "1\nx");
    await expectErrorLines(document, [3]);
    await replace(table, "1\nx", "0");
    assert.match(await solve(document), /^Solved/);
    await table.save();
    await eventually(async () => assert.match(await verdict(document), /^Solved/));
  });

  it("by a change to the data, but not by one made just before the solve", async () => {
    await write("least.csv", "2\n");
    const document = await solvedWithConflict("data.admm", CONFLICTING.replace("2", 'sum(load("least.csv"))'));
    await write("least.csv", "30\n");
    assert.match(await solve(document), /^Infeasible/);
    await write("least.csv", "0\n");
    await expectErrorLines(document, []);
    assert.equal(await verdict(document), "");
  });

  it("by a change on disk to a model that is not open", async () => {
    const uri = await write("unseen.admm", CONFLICTING);
    await run("admm.solve", uri);
    assert.ok(errorLines({ uri }).includes(4));
    await write("unseen.admm", NEAREST);
    await expectErrorLines({ uri }, []);
  });

  it("by the next solve", async () => {
    const document = await open("twice.admm", `${NEAREST}options\n  method = gauss_seidel\n  max_iterations = 1\n`);
    await solve(document);
    await solve(document);
    assert.equal(diagnosticsOf(document, "constraint-violated").length, 1);
  });
});
