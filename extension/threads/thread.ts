import { Worker, type WorkerOptions } from "node:worker_threads";
import type { RunHooks } from "../../solver/run/request";
import { CancelFlag, type Call, type InputOf, type OperationName, type OutputOf, type Reply } from "./protocol";

export interface Failure {
  kind: "failed";
  /** For the user. */
  message: string;
  /** For the log. */
  stack?: string;
}

export type Outcome<Output> = { kind: "done"; output: Output } | { kind: "stopped" } | Failure;

export interface CallOptions extends Pick<RunHooks, "onProgress" | "onRead"> {
  signal?: AbortSignal;
}

/** A worker that has not looked at its flag by then is deep in a kernel, and is terminated. */
const NOTICE_MS = 400;
/** One that has looked is writing up its last iterate, which is worth a longer wait. */
const WRITE_UP_MS = 3000;

/** One worker thread, which runs one operation at a time. */
export class Thread {
  /** What the worker held after its last call. WebAssembly memory never shrinks. */
  heldBytes = 0;
  private readonly worker: Worker;
  private ending?: { kind: "stopped" } | Failure;
  private readonly exited: Promise<Outcome<never>>;

  constructor(script: string, options?: WorkerOptions) {
    this.worker = new Worker(script, options);
    this.worker.on("error", (error) => (this.ending ??= failureOf(error)));
    this.exited = new Promise((resolve) =>
      this.worker.once("exit", (code) => resolve((this.ending ??= failureOf(`it exited with code ${code}`)))),
    );
  }

  get isAlive(): boolean {
    return this.ending === undefined;
  }

  /** Never rejects. Unless the outcome is `done`, the thread has exited. */
  call<Name extends OperationName>(
    operation: Name,
    input: InputOf<Name>,
    { signal, onProgress, onRead }: CallOptions = {},
  ): Promise<Outcome<OutputOf<Name>>> {
    if (!this.isAlive) return this.exited;
    const cancelFlag = new Int32Array(new SharedArrayBuffer(4));
    let timer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(cancelFlag, 0, CancelFlag.raised);
      timer = setTimeout(() => {
        const wait = Atomics.load(cancelFlag, 0) === CancelFlag.seen ? WRITE_UP_MS : 0;
        timer = setTimeout(() => void this.stop(), wait);
      }, NOTICE_MS);
    };

    return new Promise((resolve) => {
      const settle = (outcome: Outcome<OutputOf<Name>> | Promise<Outcome<never>>): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", cancel);
        this.worker.off("message", receive).off("exit", exit);
        resolve(outcome);
      };
      const exit = (): void => settle(this.exited);
      const receive = (reply: Reply): void => {
        if (reply.kind === "progress") return onProgress?.(reply.progress);
        if (reply.kind === "read") return onRead?.(reply.dataFiles);
        this.heldBytes = reply.heldBytes;
        settle({ kind: "done", output: reply.output as OutputOf<Name> });
      };
      this.worker.on("message", receive).on("exit", exit);
      signal?.addEventListener("abort", cancel);
      this.worker.postMessage({ operation, input, cancelFlag } satisfies Call);
    });
  }

  async stop(): Promise<void> {
    this.ending ??= { kind: "stopped" };
    await this.worker.terminate();
  }
}

function failureOf(cause: unknown): Failure {
  if (cause instanceof Error && "code" in cause && cause.code === "ERR_WORKER_OUT_OF_MEMORY") {
    return { kind: "failed", message: "The solver ran out of memory. Try sparse data or a smaller instance." };
  }
  const { message: reason, stack } = cause instanceof Error ? cause : { message: String(cause), stack: undefined };
  const message = `The solver stopped unexpectedly (${reason}). The next run starts a fresh one.`;
  return { kind: "failed", message, stack };
}
