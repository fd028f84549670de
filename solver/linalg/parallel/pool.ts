import { Worker } from "node:worker_threads";
import { HELPER_SOURCE } from "../generated/helper-source";
import { type Kernels, KERNELS_WITH_RESULTS } from "../generated/kernels";
import { kernelModule, memory, ownKernels, withKernels } from "../runtime";
import type { HelperData } from "./helper";
import { type Kernel, listKernels, TaskQueue } from "./task-queue";

/** Patience is counted in waits of this length and not by the clock, which runs on while a machine sleeps. */
const WAIT_MILLISECONDS = 100;
/** A helper counts as dead after 20 s, plus about 300 times as long as all the tasks should take. */
const LEAST_WAITS = 200;
const WORK_PER_WAIT = 1e6;

/** Helper threads on the shared heap. The calling thread takes tasks too, so it never waits for one to start. */
export class Pool {
  /** Whether a helper was given up on. The queue then still counts its task, and the pool is of no more use. */
  broken = false;
  private readonly queue = new TaskQueue(ownKernels());
  private readonly recorder = this.createRecorder();
  private readonly workers: Worker[] = [];
  private canStartMore = true;
  private helpers = 0;
  private waits = 0;

  /** Records the kernel calls of each task, and has them replayed by this thread and up to `helpers` others. */
  run(count: number, task: (index: number) => void, work: number, helpers: number): void {
    while (this.canStartMore && this.workers.length < Math.min(helpers, count - 1)) this.startHelper();
    this.helpers = helpers;
    this.waits = LEAST_WAITS + work / WORK_PER_WAIT;
    this.queue.clear();
    withKernels(this.recorder, () => {
      for (let index = 0; index < count; index++) {
        task(index);
        this.queue.endTask();
      }
    });
    this.flush();
  }

  private createRecorder(): Kernels {
    const standIn = (name: string, kernel: Kernel, number: number): Kernel => {
      const hasResult = KERNELS_WITH_RESULTS.includes(name);
      return (...values) => {
        // A result is needed now, and it may depend on any call recorded before it.
        if (hasResult || !this.queue.hasRoomFor(values)) this.flush();
        return hasResult ? kernel(...values) : this.queue.write(number, values);
      };
    };
    const entries = listKernels(ownKernels()).map(([name, kernel], number) => [name, standIn(name, kernel, number)]);
    return Object.fromEntries(entries) as Kernels;
  }

  private flush(): void {
    this.queue.publish(this.helpers);
    while (this.queue.runNext());
    for (let wait = 0; wait < this.waits; wait++) {
      const state = this.queue.awaitFinish(WAIT_MILLISECONDS);
      if (state === "finished") return;
      if (state === "failed") throw new Error("A kernel failed while threads shared the work. Try threads = 1.");
    }
    this.broken = true;
    for (const worker of this.workers) void worker.terminate();
    throw new Error("A helper thread stopped in the middle of its work. Solve again, or set threads = 1.");
  }

  /** A helper that cannot start never takes a task, so its failure costs only speed. */
  private startHelper(): void {
    const helper = this.workers.length + 1;
    const workerData: HelperData = { module: kernelModule(), memory: memory(), queue: this.queue.buffer, helper };
    try {
      // The host's flags and NODE_OPTIONS could load its hooks into the helper, which needs none of them.
      const worker = new Worker(HELPER_SOURCE, { eval: true, workerData, execArgv: [], env: {} });
      worker.on("error", () => (this.canStartMore = false)).unref();
      this.workers.push(worker);
    } catch {
      this.canStartMore = false;
    }
  }
}
