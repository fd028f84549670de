import type { InputOf, OperationName, OutputOf } from "./protocol";
import type { CallOptions, Outcome, Thread } from "./thread";

const HEAVY_BYTES = 256 * 2 ** 20;
/** A call that takes this long gets a spare thread beside it, so that the next call need not wait for one to start. */
const LONG_CALL_MS = 1000;

/** Gives each call a thread to itself, and keeps one warm for the next. */
export class ThreadPool {
  private idle?: Thread;
  private readonly busy = new Set<Thread>();
  private retirement?: NodeJS.Timeout;
  private disposed = false;

  /** @param heavyIdleMs how long an idle thread may hold on to much memory before a fresh one takes its place */
  constructor(
    private readonly spawn: () => Thread,
    private readonly heavyIdleMs: number,
  ) {}

  warmUp(): void {
    if (this.busy.size === 0) this.ensureIdle();
  }

  async call<Name extends OperationName>(
    operation: Name,
    input: InputOf<Name>,
    options?: CallOptions,
  ): Promise<Outcome<OutputOf<Name>>> {
    if (this.disposed || options?.signal?.aborted) return { kind: "stopped" };
    const thread = this.take();
    const spare = setTimeout(() => this.ensureIdle(), LONG_CALL_MS);
    try {
      return await thread.call(operation, input, options);
    } finally {
      clearTimeout(spare);
      this.takeBack(thread);
    }
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    clearTimeout(this.retirement);
    await Promise.all([this.idle, ...this.busy].map((thread) => thread?.stop()));
  }

  private ensureIdle(): void {
    if (!this.disposed && !this.idle?.isAlive) this.idle = this.spawn();
  }

  private take(): Thread {
    const thread = this.idle?.isAlive ? this.idle : this.spawn();
    clearTimeout(this.retirement);
    this.idle = undefined;
    this.busy.add(thread);
    return thread;
  }

  private takeBack(thread: Thread): void {
    this.busy.delete(thread);
    // Of two idle threads the fuller one stays, since it has the cached data.
    const isOutdone = this.idle?.isAlive && this.idle.heldBytes >= thread.heldBytes;
    if (this.disposed || !thread.isAlive || isOutdone) return this.retire(thread);
    void this.idle?.stop();
    clearTimeout(this.retirement);
    this.idle = thread;
    if (thread.heldBytes > HEAVY_BYTES) this.retirement = setTimeout(() => this.retire(thread), this.heavyIdleMs);
  }

  private retire(thread: Thread): void {
    void thread.stop();
    this.warmUp();
  }
}
