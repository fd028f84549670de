// The one structure that threads share besides the heap. A task is a list of kernel calls, written as plain numbers.
import type { Kernels } from "../generated/kernels";

const MAXIMUM_TASKS = 4096;
const SCRIPT_LENGTH = 1 << 16;
const SIGNAL_COUNT = 16;
const QUEUE_BYTES = 8 * SCRIPT_LENGTH + 4 * (SIGNAL_COUNT + MAXIMUM_TASKS + 1);
/** Waking a sleeping thread takes tens of microseconds, so a thread first polls for about a tenth of a millisecond. */
const POLLS = 20_000;

// The signals: how many tasks were published, are not yet taken and are not yet finished; whether one threw; and how
// many helpers may work.
const [PUBLISHED, WAITING, UNFINISHED, FAILED, HELPERS] = [0, 1, 2, 3, 4];

export type Kernel = (...values: number[]) => unknown;

/** The kernels in the order that gives each its number, which is the same in every instance of the module. */
export function listKernels(exports: Kernels): [name: string, kernel: Kernel][] {
  return Object.entries(exports).filter(([, value]) => typeof value === "function");
}

export class TaskQueue {
  /** For each call: the kernel's number, the count of its arguments, and those. */
  private readonly script: Float64Array;
  private readonly signals: Int32Array;
  /** Task t is script[bounds[t] .. bounds[t + 1]). */
  private readonly bounds: Int32Array;
  private readonly kernels: Kernel[];
  private readonly values: number[] = [];
  private taskCount = 0;
  private written = 0;

  constructor(
    exports: Kernels,
    readonly buffer = new SharedArrayBuffer(QUEUE_BYTES),
  ) {
    this.script = new Float64Array(buffer, 0, SCRIPT_LENGTH);
    this.signals = new Int32Array(buffer, this.script.byteLength, SIGNAL_COUNT);
    this.bounds = new Int32Array(buffer, this.script.byteLength + this.signals.byteLength);
    this.kernels = listKernels(exports).map(([, kernel]) => kernel);
  }

  hasRoomFor(values: readonly number[]): boolean {
    return this.taskCount < MAXIMUM_TASKS && this.written + 2 + values.length <= SCRIPT_LENGTH;
  }

  /** Adds a call to the task that is being written. */
  write(kernel: number, values: readonly number[]): void {
    this.script[this.written++] = kernel;
    this.script[this.written++] = values.length;
    for (const value of values) this.script[this.written++] = value;
  }

  endTask(): void {
    if (this.written > this.bounds[this.taskCount]) this.bounds[++this.taskCount] = this.written;
  }

  /** Forgets what was written and not published. */
  clear(): void {
    this.taskCount = this.written = 0;
  }

  /** Offers the written tasks to the first `helpers` helpers. Write no more until all are finished. */
  publish(helpers: number): void {
    const { signals } = this;
    this.endTask();
    if (Atomics.exchange(signals, HELPERS, helpers) !== helpers) Atomics.notify(signals, HELPERS);
    Atomics.store(signals, FAILED, 0);
    Atomics.store(signals, PUBLISHED, this.taskCount);
    Atomics.store(signals, UNFINISHED, this.taskCount);
    Atomics.store(signals, WAITING, this.taskCount);
    Atomics.notify(signals, WAITING);
    this.clear();
  }

  /** Takes a task and runs it, or says that none is left. */
  runNext(): boolean {
    const { signals } = this;
    for (let waiting; (waiting = Atomics.load(signals, WAITING)) > 0;) {
      if (Atomics.compareExchange(signals, WAITING, waiting, waiting - 1) !== waiting) continue;
      try {
        this.replay(Atomics.load(signals, PUBLISHED) - waiting);
      } catch {
        // The thread that published the task reports this, once no other is still writing to the heap.
        Atomics.store(signals, FAILED, 1);
      }
      if (Atomics.sub(signals, UNFINISHED, 1) === 1) Atomics.notify(signals, UNFINISHED);
      return true;
    }
    return false;
  }

  /** Waits for other threads' tasks, for about `milliseconds` at most. */
  awaitFinish(milliseconds: number): "finished" | "failed" | "running" {
    const { signals } = this;
    this.awaitZero(milliseconds);
    if (Atomics.load(signals, UNFINISHED) > 0) return "running";
    return Atomics.load(signals, FAILED) ? "failed" : "finished";
  }

  /** The whole life of helper number `helper`, counted from 1. */
  serve(helper: number): never {
    const { signals } = this;
    for (let idlePolls = 0; ; idlePolls++) {
      const allowed = Atomics.load(signals, HELPERS);
      if (helper > allowed) Atomics.wait(signals, HELPERS, allowed);
      else if (this.runNext()) idlePolls = 0;
      else if (idlePolls > POLLS) Atomics.wait(signals, WAITING, 0);
    }
  }

  private awaitZero(milliseconds: number): void {
    for (let polls = 0, left; (left = Atomics.load(this.signals, UNFINISHED)) > 0; polls++) {
      if (polls > POLLS && Atomics.wait(this.signals, UNFINISHED, left, milliseconds) === "timed-out") return;
    }
  }

  private replay(task: number): void {
    const { script, values } = this;
    for (let at = this.bounds[task]; at < this.bounds[task + 1];) {
      const kernel = this.kernels[script[at++]];
      values.length = script[at++];
      for (let i = 0; i < values.length; i++) values[i] = script[at++];
      kernel(...values);
    }
  }
}
