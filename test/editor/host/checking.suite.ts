import assert from "node:assert/strict";
import { rm, writeFile } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import { ANSWER_SET_PROGRAM, CONFLICTING_MPS, NEAREST, SMALL_LP } from "../models";
import {
  closeModels,
  diagnosticsOf,
  errorLines,
  eventually,
  expectErrorLines,
  lensTitles,
  open,
  replace,
  run,
  show,
  uriOf,
  write,
} from "./helpers";

describe("live errors", () => {
  it("shows several kinds at once, each on its range, and follows the edits", async () => {
    const lines = ["var x[3]", "data a = [1 2]", "minimize -norm1(x)", "subject to", "x == y", "x == [1, 2]"];
    const document = await open("faults.admm", lines.join("\n"));
    await expectErrorLines(document, [2, 3, 5, 6]);
    const unknown = vscode.languages.getDiagnostics(document.uri).find(({ range }) => range.start.line === 4)!;
    assert.equal(document.getText(unknown.range), "y");

    await replace(document, "x == y", "x == 1");
    await expectErrorLines(document, [2, 3, 6]);
    await closeModels();
    await expectErrorLines(document, []);
  });

  it("ends on the last of a burst of edits", async () => {
    const document = await open("burst.admm", NEAREST.replace("sum(x)", "sum(z)"));
    for (let k = 0; k < 10; k++) await replace(document, "minimize", "\nminimize");
    await expectErrorLines(document, [14]);
  });

  it("checks an untitled model in the language chosen for it", async () => {
    const document = await show(await vscode.workspace.openTextDocument({ content: "NAME a\nROWS\n X r\nENDATA\n" }));
    await vscode.languages.setTextDocumentLanguage(document, "mps");
    await eventually(() => assert.ok(errorLines(document).includes(3)));
    await vscode.languages.setTextDocumentLanguage(document, "plaintext");
    await expectErrorLines(document, []);
  });

  it("checks again when a data file appears, changes or goes", async () => {
    const document = await open("loads.admm", 'data b = load("later/b.csv")\nvar x[2]\nsubject to\n  x == b\n');
    await expectErrorLines(document, [1]);
    await write("later/b.csv", "1\n2\n3\n");
    await expectErrorLines(document, [4]);
    await write("later/b.csv", "1\n2\n");
    await expectErrorLines(document, []);
    await vscode.workspace.fs.delete(uriOf("later"), { recursive: true });
    await expectErrorLines(document, [1]);
  });

  it("keeps the extension host free while it reads 200 MB", async () => {
    const rows = `${"0.123456789012345678,".repeat(9)}1\n`.repeat(10_000);
    const file = uriOf("large.csv").fsPath;
    await writeFile(file, Array<string>(105).fill(rows));
    const document = await open("large.admm", 'data A = load("large.csv")\nvar x[3]\nsubject to\n  A * x == 0\n');
    // A check on the host's thread would be one pause that takes up nearly the whole wait.
    const started = Date.now();
    let longestPause = 0;
    for (let last = started; errorLines(document).length === 0; last = Date.now()) {
      await setTimeout(10);
      longestPause = Math.max(longestPause, Date.now() - last);
    }
    assert.match(vscode.languages.getDiagnostics(document.uri)[0].message, /1,?050,?000/);
    const waited = Date.now() - started;
    assert.ok(longestPause < waited / 2, `The host paused for ${longestPause} ms of ${waited}.`);
    await rm(file);
  });

  it("finds errors in MPS and LP files", async () => {
    await expectErrorLines(await open("typo.mps", CONFLICTING_MPS.replace("x capacity", "x capcity")), [9]);
    await expectErrorLines(await open("typo.lp", SMALL_LP.replace("<= 4", "<= <= 4")), [5]);
  });

  it("leaves an answer-set program alone unless it is solved", async () => {
    const program = await open("birds.lp", ANSWER_SET_PROGRAM);
    // Checks run in turn, so once this later one is done, the program has had its own.
    await expectErrorLines(await open("after-birds.admm", "var"), [1]);
    assert.deepEqual(vscode.languages.getDiagnostics(program.uri), []);
    assert.deepEqual(await lensTitles(program), []);
    await run("admm.solve", program.uri);
    assert.equal(diagnosticsOf(program, "not-lp-file").length, 1);
  });
});
