export interface Turn {
  /** A newer task has taken this one's place, so its result must not be used. */
  readonly isSuperseded: boolean;
  /** Aborts when a superseded task has held up the queue for too long. */
  readonly signal: AbortSignal;
}

/** It must not reject. */
type Task = (turn: Turn) => Promise<void>;

/** Runs tasks one at a time. A newer task for the same key replaces one that waits, and supersedes one that runs. */
export class LatestOnly {
  private readonly delayed = new Map<string, NodeJS.Timeout>();
  private readonly waiting = new Map<string, Task>();
  private running?: { key: string; supersede(): void };

  /** @param patienceMs how long after its start a task may still run once it is superseded */
  constructor(private readonly patienceMs: number) {}

  schedule(key: string, delayMs: number, task: Task): void {
    this.drop(key);
    const enqueue = (): void => {
      this.delayed.delete(key);
      this.waiting.set(key, task);
      void this.drain();
    };
    this.delayed.set(key, setTimeout(enqueue, delayMs));
  }

  drop(key: string): void {
    clearTimeout(this.delayed.get(key));
    this.delayed.delete(key);
    this.waiting.delete(key);
    if (this.running?.key === key) this.running.supersede();
  }

  private async drain(): Promise<void> {
    if (this.running) return;
    for (const [key, task] of this.waiting) {
      this.waiting.delete(key);
      await this.run(key, task);
    }
    this.running = undefined;
  }

  private async run(key: string, task: Task): Promise<void> {
    const abortion = new AbortController();
    const turn = { isSuperseded: false, signal: abortion.signal };
    const deadline = Date.now() + this.patienceMs;
    let timer: NodeJS.Timeout | undefined;
    const supersede = (): void => {
      turn.isSuperseded = true;
      timer ??= setTimeout(() => abortion.abort(), Math.max(0, deadline - Date.now()));
    };
    this.running = { key, supersede };
    await task(turn);
    clearTimeout(timer);
  }
}
