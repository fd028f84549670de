import { afterAll, afterEach, beforeAll, inject } from "vitest";
import { Editor } from "./editor";
import { startSession, writeFiles, type Session, type SessionOptions } from "./session";

/** Opens one window for the tests of this file or `describe` block. A test that fails leaves a screenshot and a log. */
export function useEditor(options: SessionOptions = {}) {
  let session: Session | undefined;
  const editor = new Editor(() => session!);
  beforeAll(async () => {
    session = await startSession(inject("extensions"), options);
    await editor.load();
  });
  afterEach(async ({ task }) => {
    if (task.result?.state !== "fail") return;
    const name = `failed-${task.name.replace(/\W+/g, "-")}`;
    writeFiles(".test-output", { [`${name}.log`]: session!.hostLog() });
    await editor.screenshot(name);
  });
  afterAll(() => session?.close());
  return editor;
}
