import assert from "node:assert/strict";
import * as vscode from "vscode";
import { NEAREST } from "../models";
import { closeModels, eventually, open, threads, write } from "./helpers";

afterEach(closeModels);

// The suites run in the order of their names, so nothing has opened a model yet.
describe("activation", () => {
  it("waits for one of the extension's own files", async () => {
    const extension = vscode.extensions.getExtension("admm-workbench.admm-workbench")!;
    await write("unopened.admm", NEAREST);
    await open("notes.txt", "minimize effort");
    assert.equal(extension.isActive, false);
    assert.equal(threads.size, 0);

    await open("first.admm", NEAREST);
    await eventually(() => assert.ok(extension.isActive));
    if (vscode.env.remoteName) assert.equal(extension.extensionKind, vscode.ExtensionKind.Workspace);
  });
});
