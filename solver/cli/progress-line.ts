import { formatCount } from "../formats/wording";
import type { Progress } from "../model/history";
import { describeOutcome, ownTrial } from "../model/stepsize-verdict";
import type { RunHooks } from "../run/request";
import type { Output } from "./outcome";
import { formatNumber } from "../model/naming";
import { printable } from "./summary/layout";

const ERASE_LINE = "\r\x1b[K";

/** One line that is rewritten as a run goes on. Only a terminal gets it, so logs and pipes stay clean. */
export class ProgressLine {
  readonly hooks: RunHooks;
  private isShown = false;

  constructor(private readonly output: Output) {
    this.hooks = output.isTTY && process.env.TERM !== "dumb" ? { onProgress: (progress) => this.show(progress) } : {};
  }

  clear(): void {
    if (this.isShown) this.output.write(ERASE_LINE);
    this.isShown = false;
  }

  private show({ stage, iteration, seconds, history, analysis }: Progress): void {
    const parts = [`${seconds.toFixed(1)} s`, stage];
    const trial = analysis && ownTrial(analysis);
    if (trial) parts.splice(1, 0, `alpha = ${formatNumber(trial.alpha)} ${describeOutcome(trial)}.`);
    if (iteration > 0) parts.push(`iteration ${formatCount(iteration)}`);
    for (const group of ["primal", "dual", "objective"]) {
      const latest = history.curves.find((curve) => curve.group === group)?.values.at(-1);
      if (latest !== undefined) parts.push(`${group} ${formatNumber(latest, group === "objective" ? 7 : 2)}`);
    }
    // A line that wrapped could not be erased.
    this.output.write(ERASE_LINE + printable(parts.join("  ")).slice(0, (this.output.columns || 80) - 1));
    this.isShown = true;
  }
}
