import { Interruption, interruptible } from "../methods/interruption";
import type { Monitor } from "../methods/monitor/monitor";
import { OUT_OF_TIME, type OrMissing } from "./finding";

/** Shares the time limit out among the parts of an analysis, so that a slow one does not starve the rest. */
export class Budget {
  private deadline = Infinity;

  constructor(private readonly monitor: Monitor) {}

  /** Throws an `Interruption` when the part's time is up or the user has cancelled. */
  readonly poll = (): void => {
    const stop = this.monitor.poll() ?? (performance.now() > this.deadline ? "time_limit" : undefined);
    if (stop) throw new Interruption(stop);
  };

  secondsLeft(): number {
    return Math.min(this.monitor.secondsLeft(), (this.deadline - performance.now()) / 1000);
  }

  /** Runs a part in a share of the time that is left. Only a cancellation gets past it. */
  spend<Result>(stage: string, share: number, work: () => OrMissing<Result>): OrMissing<Result> {
    this.monitor.announce(stage);
    this.deadline = performance.now() + 1000 * share * this.monitor.secondsLeft();
    const result = interruptible(() => {
      this.poll();
      return work();
    });
    this.deadline = Infinity;
    if (this.monitor.poll() === "cancelled") throw new Interruption("cancelled");
    return result instanceof Interruption ? OUT_OF_TIME : result;
  }
}
