import assert from "node:assert/strict";
import { once } from "node:events";
import * as vscode from "vscode";
import { ENDLESS, NEAREST } from "../models";
import {
  diagnosticsOf,
  errorLines,
  eventually,
  open,
  replace,
  run,
  solve,
  startSolving,
  threads,
  verdict,
} from "./helpers";

describe("threads", () => {
  afterEach(() => run("admm.cancel"));
  // One waits for the next check, and one for the next solve.
  afterEach(() => eventually(() => assert.ok(threads.size <= 2, `${threads.size} threads are alive.`)));

  it("keeps the last iterate on Cancel", async () => {
    const document = await open("cancelled.admm", ENDLESS);
    const { ended } = await startSolving(document);
    await run("admm.cancel");
    await ended;
    assert.match(await verdict(document), /^Cancelled: objective/);
    assert.equal(diagnosticsOf(document, "constraint-violated")[0].range.start.line + 1, 5);
  });

  it("shows nothing from a solve during which the model was edited", async () => {
    const document = await open("moving.admm", ENDLESS);
    const { ended } = await startSolving(document);
    await replace(document, "var u", "\nvar u");
    await run("admm.cancel");
    await ended;
    assert.deepEqual(vscode.languages.getDiagnostics(document.uri), []);
    assert.equal(await verdict(document), "");
  });

  it("lets the last of several solves at once take over", async () => {
    const document = await open("again.admm", ENDLESS);
    const { ended } = await startSolving(document);
    await replace(document, "1e-12", "1");
    await Promise.all([ended, ...[1, 2, 3].map(() => run("admm.solve"))]);
    assert.match(await verdict(document), /^Solved/);
    assert.deepEqual(errorLines(document), []);
  });

  it("solves one model while another runs", async () => {
    const slow = await open("slow.admm", ENDLESS);
    const { ended } = await startSolving(slow);
    assert.match(await solve(await open("quick.admm", NEAREST)), /^Solved/);
    assert.match(await verdict(slow), /Cancel$/);
    await run("admm.cancel");
    await ended;
  });

  it("goes on solving when the panel is closed", async () => {
    const document = await open("watched.admm", ENDLESS);
    const { ended, worker } = await startSolving(document);
    const panel = await eventually(() => {
      const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
      const found = tabs.find(({ label }) => label === "ADMM: watched.admm");
      assert.ok(found, `The tabs are: ${tabs.map(({ label }) => label)}`);
      return found;
    });
    await vscode.window.tabGroups.close(panel);
    await once(worker, "message");
    assert.match(await verdict(document), /Cancel$/);
    await run("admm.cancel");
    await ended;
  });

  it("says so when the worker dies, and solves the next time", async () => {
    const document = await open("crash.admm", ENDLESS);
    const { ended, worker } = await startSolving(document);
    await worker.terminate();
    await ended;
    assert.match(await verdict(document), /^Failed: The solver stopped unexpectedly/);
    await replace(document, "1e-12", "1");
    assert.match(await solve(document), /^Solved/);
  });

  it("solves many times in a row on the same thread", async () => {
    const document = await open("repeated.admm", NEAREST);
    await solve(document);
    const newest = () => Math.max(...[...threads].map((thread) => thread.threadId));
    const before = newest();
    // A call that a busy machine drags out for a second gets a spare thread beside it, and so does the check.
    let spares = 0;
    for (let k = 0; k < 20; k++) {
      const started = Date.now();
      await run("admm.solve");
      if (Date.now() - started >= 1000) spares += 2;
    }
    assert.ok(newest() <= before + spares, `${newest() - before} threads were started.`);
    assert.match(await verdict(document), /^Solved/);
  });
});
