import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LatestOnly, type Turn } from "../../../extension/threads/latest-only";

let queue: LatestOnly;
let started: { name: string; turn: Turn; finish: () => void }[];

beforeEach(() => {
  vi.useFakeTimers();
  queue = new LatestOnly(1000);
  started = [];
});
afterEach(() => vi.useRealTimers());

async function schedule(key: string, name: string, thenWaitMs: number) {
  queue.schedule(key, 100, (turn) => new Promise((finish) => started.push({ name, turn, finish })));
  await vi.advanceTimersByTimeAsync(thenWaitMs);
}

async function finishRunning() {
  started.at(-1)!.finish();
  await vi.advanceTimersByTimeAsync(0);
}

const names = () => started.map(({ name }) => name);

test("a burst of tasks runs only the last", async () => {
  await schedule("a", "first", 99);
  await schedule("a", "second", 99);
  await schedule("a", "third", 100);
  expect(names()).toEqual(["third"]);
});

test("tasks run one at a time, and a waiting one is replaced", async () => {
  await schedule("a", "running", 100);
  await schedule("b", "other model", 100);
  expect(started[0].turn.isSuperseded).toBe(false);
  await schedule("a", "replaced", 100);
  await schedule("a", "latest", 100);
  expect(names()).toEqual(["running"]);
  await finishRunning();
  await finishRunning();
  expect(names()).toEqual(["running", "other model", "latest"]);
  expect(started.map(({ turn }) => turn.isSuperseded)).toEqual([true, false, false]);
});

test("a long task is aborted only once it is both superseded and overdue", async () => {
  await schedule("a", "first", 100);
  await schedule("a", "second", 999);
  expect(started[0].turn.signal.aborted).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(started[0].turn.signal.aborted).toBe(true);
  await finishRunning();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(started[1].turn.signal.aborted).toBe(false);
});

test("a dropped task never starts", async () => {
  await schedule("a", "dropped", 50);
  queue.drop("a");
  await vi.advanceTimersByTimeAsync(1000);
  expect(started).toEqual([]);
});
