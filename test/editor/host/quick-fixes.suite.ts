import assert from "node:assert/strict";
import * as vscode from "vscode";
import { CONFLICTING, NEAREST } from "../models";
import { errorLines, eventually, expectErrorLines, open, run, solve } from "./helpers";

async function applyFix(document: vscode.TextDocument, title: RegExp) {
  const everything = new vscode.Range(0, 0, document.lineCount, 0);
  const fix = await eventually(async () => {
    const actions = await run<vscode.CodeAction[]>("vscode.executeCodeActionProvider", document.uri, everything);
    const found = actions.find((action) => title.test(action.title));
    assert.ok(found, `No fix matches ${title} among: ${actions.map((action) => action.title)}`);
    return found;
  });
  if (fix.edit) assert.ok(await vscode.workspace.applyEdit(fix.edit));
  if (fix.command) await run(fix.command.command, ...fix.command.arguments!);
}

describe("quick fixes", () => {
  it("corrects a misspelt name", async () => {
    const document = await open("misspelt.admm", "param lambda = 1\nvar x\nminimize lamda * x^2\n");
    await applyFix(document, /lambda/);
    assert.equal(document.lineAt(2).text, "minimize lambda * x^2");
    await expectErrorLines(document, []);
  });

  it("offers the least relaxation on a conflict, and the one edit that settles it", async () => {
    const document = await open("settled.admm", CONFLICTING);
    assert.match(await solve(document), /^Infeasible/);
    await applyFix(document, /least relaxation/);
    assert.equal(document.getText(), CONFLICTING);
    await applyFix(document, /high from 1 to 2/);
    assert.match(await solve(document), /^Solved/);
  });

  it("adds missing commas", async () => {
    const document = await open("commas.admm", "data a = [1 2 3]\nvar x\n");
    await applyFix(document, /comma/i);
    assert.equal(document.lineAt(0).text, "data a = [1, 2, 3]");
  });

  it("lowers a diverging alpha, as one edit that can be undone", async () => {
    const rows = ["u + v + w", "u + v + 2 * w", "u + 2 * v + 2 * w"].map((row) => `${row} == 0\n`).join("");
    const text = `var u\nvar v\nvar w start 1\nsubject to\n${rows}options\nmethod = gauss_seidel\nrho = 1\nalpha = 1\n`;
    const document = await open("diverging.admm", text);
    assert.match(await solve(document), /^Diverged/);
    await applyFix(document, /alpha/);
    assert.match(await solve(document), /^Solved/);
    await run("undo");
    await eventually(() => assert.equal(document.getText(), text));
  });

  it("picks the proximal method for a rank-deficient block", async () => {
    const text = "var x[2]\nvar y\nvar z\nminimize norm1(x) + y^2 + z^2\nsubject to\n  sum(x) + y + z == 1\n";
    const document = await open("deficient.admm", `${text}options\n  method = gauss_seidel\n`);
    await run("admm.analyze");
    await applyFix(document, /proximal/);
    assert.match(document.getText(), /method = proximal\n$/);
  });

  it("allows more iterations", async () => {
    const document = await open("short.admm", `${NEAREST}options\n  method = gauss_seidel\n  max_iterations = 2\n`);
    assert.match(await solve(document), /^Iteration limit/);
    await applyFix(document, /iterations/);
    assert.ok(Number(/max_iterations = (\S+)/.exec(document.getText())![1]) > 2);
    assert.deepEqual(errorLines(document), []);
  });

  it("changes the editor's setting for a format that has no options", async () => {
    const document = await open("integer.lp", "Maximize\n x\nSubject To\n c: 2 x <= 3\nGenerals\n x\nEnd\n");
    await applyFix(document, /relax.*in Settings/i);
    await expectErrorLines(document, []);
    assert.match(await solve(document), /^Solved: objective 1\.5,/);
    await vscode.workspace.getConfiguration("admm").update("relax_integers", undefined);
  });
});
