import { Interruption } from "../../methods/interruption";
import { isCircling } from "../../methods/paper/control/alpha-rule";
import type { WindowSummary } from "../../methods/paper/control/window";
import type { SteeredRun } from "../../methods/paper/steered-run";
import { provedRatio } from "../../methods/paper/two-block";
import { runTrial } from "../../methods/paper/working-alpha";
import type { TrialRun } from "../../model/analysis-report";
import { type Subject, TRIAL_ITERATIONS } from "../subject";
import { clamp } from "../work";

/** In multiples of the iterations that alpha = auto took: when a run may be called circling, and when too slow. */
const PATIENCE = 3;
const LONG_RUN = { least: 12, most: 60 };
/** A run is circling if its merit is no lower than this share of what it was this many windows ago. */
const NO_PROGRESS = { share: 0.8, windows: 3 };

/** The runs from the model's start with a fixed ρ and α. All that an analysis says of whole runs is read from here. */
export class TrialLog {
  readonly runs: TrialRun[] = [];
  /** No run is given up as circling before this many iterations. */
  readonly patience: number;
  /** A run that has not solved the model in this many iterations counts as a failure. */
  readonly longRun: number;
  /** The iterations of all runs together. */
  spent = 0;

  constructor(
    private readonly subject: Subject,
    private readonly onRun: () => void,
  ) {
    const { adaptive, cheapIterations } = subject;
    const usual = adaptive?.iterations ?? clamp(cheapIterations / 10, 200, TRIAL_ITERATIONS / LONG_RUN.most);
    this.patience = Math.ceil(Math.max(PATIENCE * usual, clamp(cheapIterations / 100, 100, 300)));
    const affordable = Math.min(cheapIterations / 4, LONG_RUN.most * usual + 2000);
    this.longRun = Math.ceil(Math.max(LONG_RUN.least * usual, this.patience, affordable));
  }

  /** Runs this pair, unless an earlier run has the answer. Throws an `Interruption` when the time is up. */
  run(rho: number, alpha: number, limit: number, patience = this.patience): TrialRun {
    const known = this.find(rho, alpha);
    if (known && (known.outcome !== "unfinished" || known.iterations >= limit)) return known;
    const { iteration, start, run, budget } = this.subject;
    const watch = new CirclingWatch(alpha <= provedRatio(iteration, rho) * rho ? Infinity : patience);
    const changes = { rho, alpha, max_iterations: limit, time_limit: budget.secondsLeft() };
    const { ending, iterations } = runTrial(iteration, start, run, changes, watch.givesUp);
    this.spent += iterations;
    if (ending === "time_limit" || ending === "cancelled") throw new Interruption(ending);
    const outcome = ending !== "iteration_limit" ? ending : watch.hasGivenUp ? "circling" : "unfinished";
    const trial: TrialRun = { rho, alpha, outcome, iterations };
    if (known) this.runs.splice(this.runs.indexOf(known), 1);
    this.runs.push(trial);
    this.onRun();
    return trial;
  }

  find(rho: number, alpha: number): TrialRun | undefined {
    return this.runs.find((trial) => trial.rho === rho && trial.alpha === alpha);
  }

  /** By rising α. */
  at(rho: number): TrialRun[] {
    return this.runs.filter((trial) => trial.rho === rho).sort((a, b) => a.alpha - b.alpha);
  }

  hasFailed({ outcome, iterations }: TrialRun): boolean {
    return outcome !== "solved" && (outcome !== "unfinished" || iterations >= this.longRun);
  }
}

/** Of the runs that solved the model, the first with the fewest iterations. */
export function quickest(runs: TrialRun[]): TrialRun | undefined {
  return runs.reduce<TrialRun | undefined>(
    (best, trial) => (trial.outcome === "solved" && trial.iterations < (best?.iterations ?? Infinity) ? trial : best),
    undefined,
  );
}

/** Bounds and kinks can turn divergence into going round for ever. A run that is still growing is left to diverge. */
class CirclingWatch {
  hasGivenUp = false;
  private readonly windows: WindowSummary[] = [];

  constructor(private readonly patience: number) {}

  readonly givesUp = ({ steering: { latest } }: SteeredRun, count: number): boolean => {
    if (latest && latest !== this.windows.at(-1)) this.windows.push(latest);
    const earlier = this.windows.at(-1 - NO_PROGRESS.windows);
    if (!latest || !earlier || count < this.patience) return false;
    const isLevel = latest.late > NO_PROGRESS.share * earlier.late && NO_PROGRESS.share * latest.late < earlier.late;
    return (this.hasGivenUp = isLevel && isCircling(latest));
  };
}
