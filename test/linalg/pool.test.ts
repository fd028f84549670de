import { EventEmitter } from "node:events";
import type * as WorkerThreads from "node:worker_threads";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Pool } from "../../solver/linalg/parallel/pool";
import { TaskQueue } from "../../solver/linalg/parallel/task-queue";
import { axpy } from "../../solver/linalg/vector";
import { testArena } from "./support";

const threads = vi.hoisted(() => ({ start: vi.fn() }));
const { Worker } = await vi.importActual<typeof WorkerThreads>("node:worker_threads");
vi.mock("node:worker_threads", () => ({ Worker: threads.start }));

const arena = testArena();
afterEach(() => vi.restoreAllMocks());

function addOneToEach(pool: Pool, totals: Float64Array) {
  const one = arena.copy([1]);
  pool.run(totals.length, (index) => axpy(1, one, totals.subarray(index)), 1e6, 1);
  return [...totals];
}

function silentWorker() {
  return Object.assign(new EventEmitter(), { unref: vi.fn(), terminate: vi.fn() });
}

describe("Pool", () => {
  it("has a real helper run the tasks that this thread leaves", async () => {
    let worker;
    threads.start.mockImplementation((source, options) => (worker = new Worker(source, options)));
    vi.spyOn(TaskQueue.prototype, "runNext").mockReturnValue(false);
    const pool = new Pool();
    expect(addOneToEach(pool, arena.vector(3))).toEqual([1, 1, 1]);
    // The helper must also see memory that was added after it started.
    expect(addOneToEach(pool, arena.vector(2 ** 25).subarray(-3))).toEqual([1, 1, 1]);
    await worker!.terminate();
  });

  it("does not wait for a helper that never starts, nor let it keep the process alive", () => {
    const worker = silentWorker();
    threads.start.mockImplementation(() => worker);
    expect(addOneToEach(new Pool(), arena.vector(3))).toEqual([1, 1, 1]);
    expect(worker.unref).toHaveBeenCalled();
  });

  it("works where threads are forbidden", () => {
    threads.start.mockImplementation(() => {
      throw new Error("Access to this API has been restricted");
    });
    expect(addOneToEach(new Pool(), arena.vector(3))).toEqual([1, 1, 1]);
  });

  it("gives up on a task that is never finished", () => {
    const worker = silentWorker();
    threads.start.mockImplementation(() => worker);
    vi.spyOn(TaskQueue.prototype, "runNext").mockReturnValue(false);
    vi.spyOn(TaskQueue.prototype, "awaitFinish").mockReturnValue("running");
    const pool = new Pool();
    expect(() => addOneToEach(pool, arena.vector(3))).toThrow(/helper thread stopped/);
    expect([pool.broken, worker.terminate.mock.calls.length]).toEqual([true, 1]);
  });
});
