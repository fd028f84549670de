import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Thread } from "../../../extension/threads/thread";
import { ThreadPool } from "../../../extension/threads/thread-pool";

let spawned: Thread[];
let pool: ThreadPool;

beforeEach(() => {
  // The pool gives up on a worker, or starts a spare one, only when a test lets the time pass.
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  spawned = [];
  pool = new ThreadPool(() => {
    const limits = { resourceLimits: { maxOldGenerationSizeMb: 16 } };
    spawned.push(new Thread(join(__dirname, "fixtures/worker.mjs"), limits));
    return spawned.at(-1)!;
  }, 1);
});
afterEach(async () => {
  await pool.dispose();
  vi.useRealTimers();
});

const call = (behaviour: string) => pool.call("solve", { file: behaviour });
const alive = () => spawned.filter((thread) => thread.isAlive).length;

function cancelOnceStarted(behaviour: string, thenWaitMs = 0) {
  const cancellation = new AbortController();
  return pool.call(
    "solve",
    { file: behaviour },
    {
      signal: cancellation.signal,
      onProgress: () => {
        cancellation.abort();
        vi.advanceTimersByTime(thenWaitMs);
      },
    },
  );
}

test("calls in a row share the warm thread", async () => {
  pool.warmUp();
  expect(await call("answer")).toEqual(await call("answer"));
  expect(spawned).toHaveLength(1);
});

test("calls at once get a thread each, and one thread is kept", async () => {
  const outcomes = await Promise.all([call("answer"), call("answer"), call("answer")]);
  expect(new Set(outcomes.map((outcome) => outcome.kind === "done" && outcome.output)).size).toBe(3);
  expect(alive()).toBe(1);
});

test("a worker that looks at its flag keeps its result and its life", async () => {
  expect((await cancelOnceStarted("iterate")).kind).toBe("done");
  expect((await call("answer")).kind).toBe("done");
  expect(spawned).toHaveLength(1);
});

test("a worker that never looks is terminated, and a fresh one waits", async () => {
  expect(await cancelOnceStarted("spin", 500)).toEqual({ kind: "stopped" });
  expect(spawned.map((thread) => thread.isAlive)).toEqual([false, true]);
});

test("a call that is already cancelled starts nothing", async () => {
  expect(await pool.call("solve", { file: "spin" }, { signal: AbortSignal.abort() })).toEqual({ kind: "stopped" });
  expect(spawned).toEqual([]);
});

test.each([
  ["throw", "stopped unexpectedly (index out of range)"],
  ["exit", "exited with code 3"],
  ["hoard", "ran out of memory"],
])("after a worker's %s, the message is clear and the next call works", async (behaviour, message) => {
  expect(await call(behaviour)).toMatchObject({ kind: "failed", message: expect.stringContaining(message) });
  expect((await call("answer")).kind).toBe("done");
  expect(alive()).toBe(1);
});

test("an idle thread that holds much memory is replaced", async () => {
  await call("heavy");
  vi.advanceTimersByTime(1);
  await expect.poll(() => spawned.map((thread) => thread.isAlive)).toEqual([false, true]);
});

test("disposing ends a running call and leaves no thread", async () => {
  const running = call("spin");
  await pool.dispose();
  expect(await running).toEqual({ kind: "stopped" });
  expect(await call("answer")).toEqual({ kind: "stopped" });
  expect(alive()).toBe(0);
});

test("a long call gets a spare thread beside it, which the next call finds started", async () => {
  const cancellation = new AbortController();
  const long = pool.call("solve", { file: "iterate" }, { signal: cancellation.signal });
  expect(alive()).toBe(1);
  vi.advanceTimersByTime(1000);
  expect(alive()).toBe(2);
  expect((await call("answer")).kind).toBe("done");
  expect(spawned).toHaveLength(2);
  cancellation.abort();
  await long;
  expect(alive()).toBe(1);
});
