import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { SolveResult } from "../report/public-types";
import type { RunRequest } from "../run/request";
import type { AsyncOptions } from "./interfaces";
import { type Answer, CallState, type Order, type SolveCall } from "./thread-protocol";

/** With two, a short solve need not wait for a long one even on one core. */
const MOST_THREADS = Math.max(2, Math.min(8, availableParallelism()));

interface Pending extends Pick<AsyncOptions, "onProgress"> {
  model: number;
  state: Int32Array;
  resolve(result: SolveResult | undefined): void;
  reject(error: unknown): void;
}

const threads = new Set<SolveThread>();

/** Keeps compiled models and solves them in turn. It keeps the process alive only while it has calls to answer. */
class SolveThread {
  readonly models = new Set<number>();
  readonly pending: Pending[] = [];
  // The host's flags, such as --input-type, may not suit a thread.
  private readonly worker = new Worker(join(__dirname, "solve-thread.js"), { execArgv: [] });

  constructor() {
    threads.add(this);
    this.worker.on("message", (answer: Answer) => this.hear(answer));
    this.worker.on("error", (error) => {
      threads.delete(this);
      for (const call of this.pending.splice(0)) call.reject(error);
    });
  }

  call(pending: Pending, request: RunRequest, options: SolveCall["options"]): void {
    const { model, state } = pending;
    this.send({ kind: "solve", model, request: this.models.has(model) ? undefined : request, options, state });
    this.models.add(model);
    this.pending.push(pending);
    this.worker.ref();
  }

  drop(model: number): void {
    if (!this.models.delete(model)) return;
    this.send({ kind: "drop", model });
    this.restIfIdle();
  }

  private send(order: Order): void {
    this.worker.postMessage(order);
  }

  private hear(answer: Answer): void {
    const [call] = this.pending;
    if (answer.kind === "done") {
      this.pending.shift()?.resolve(answer.result);
      return this.restIfIdle();
    }
    try {
      call.onProgress?.(answer.progress);
    } catch (error) {
      Atomics.store(call.state, 0, CallState.cancelled);
      call.reject(error);
    }
  }

  /** WebAssembly memory never shrinks, so a thread with no models is ended. */
  private restIfIdle(): void {
    if (this.pending.length > 0) return;
    this.worker.unref();
    if (this.models.size > 0) return;
    threads.delete(this);
    void this.worker.terminate();
  }
}

/** The thread that has the model's last answer, unless another model would keep it waiting there. */
function threadFor(model: number): SolveThread {
  const byLoad = [...threads].sort((a, b) => a.pending.length - b.pending.length);
  const home = byLoad.find(({ models }) => models.has(model));
  if (home && (home.pending.length === 0 || home.pending.some((call) => call.model === model))) return home;
  const idle = byLoad.find(({ pending }) => pending.length === 0);
  const chosen = idle ?? (threads.size < MOST_THREADS ? new SolveThread() : (home ?? byLoad[0]));
  if (chosen !== home) home?.drop(model);
  return chosen;
}

/** There is no result if it was cancelled before its turn. */
export async function solveOnThread(
  model: number,
  request: RunRequest,
  options: SolveCall["options"],
  { signal, onProgress }: AsyncOptions,
): Promise<SolveResult | undefined> {
  if (signal?.aborted) return undefined;
  const state = new Int32Array(new SharedArrayBuffer(4));
  let cancel = (): void => undefined;
  try {
    return await new Promise((resolve, reject) => {
      cancel = () => {
        if (Atomics.exchange(state, 0, CallState.cancelled) === CallState.waiting) resolve(undefined);
      };
      signal?.addEventListener("abort", cancel);
      threadFor(model).call({ model, state, onProgress, resolve, reject }, request, options);
    });
  } finally {
    signal?.removeEventListener("abort", cancel);
  }
}

/** Cancels the model's calls, and frees its copy. */
export function dropFromThreads(model: number): void {
  for (const thread of threads) {
    for (const call of thread.pending) if (call.model === model) Atomics.store(call.state, 0, CallState.cancelled);
    thread.drop(model);
  }
}
