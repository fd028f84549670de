import type { TrialRun } from "../../model/analysis-report";
import type { Subject } from "../subject";
import { clamp, significant } from "../work";
import { edgeAt } from "./from-start";
import { quickest, type TrialLog } from "./trial-log";

/** The factors by which a search moves ρ and α / ρ, from coarse to fine. */
const STEPS = [
  { rho: 2, ratio: 1.6 },
  { rho: Math.SQRT2, ratio: 1.2 },
  { rho: 1.2, ratio: 1.08 },
];
/** Tried first, since the count of iterations has many local minima in ρ. */
const RHO_MULTIPLES = [1 / 2, 2, 1 / 4, 4];
/** The map's columns, from the middle out, and the number of its rows. */
const MAP = { multiples: [1, 1 / 2, 2, 1 / 4, 4, 1 / 8, 8], rows: 8 };
/** However costly the model, a search may take this many times the iterations of the best run. */
const LEAST_RUNS = 15;

/** Searches by real runs for the α, and the pair of ρ and α, that solve the model soonest. */
export class Tuner {
  constructor(
    private readonly subject: Subject,
    private readonly log: TrialLog,
  ) {}

  /** The quickest run at the subject's ρ that is not beyond a failure. */
  bestAlpha(): TrialRun | undefined {
    return quickest(this.safeRuns().filter(({ rho }) => rho === this.subject.rho));
  }

  /** A ρ that the settings give is kept. */
  bestPair(): TrialRun | undefined {
    return this.subject.run.settings.rho === "auto" ? quickest(this.safeRuns()) : this.bestAlpha();
  }

  tuneAlpha(): void {
    this.descend(() => this.bestAlpha(), false);
  }

  tunePair(): void {
    const first = this.bestPair();
    if (!first || this.subject.run.settings.rho !== "auto") return this.tuneAlpha();
    for (const multiple of RHO_MULTIPLES) this.attempt(multiple * first.rho, first.alpha / first.rho, first);
    this.descend(() => this.bestPair(), true);
  }

  /** Covers a grid around the best pair, from well below its α / ρ to beyond the edge, as far as that is cheap. */
  fillMap(): void {
    const { subject, log } = this;
    const [best, edge] = [this.bestPair(), edgeAt(log, subject.rho)];
    if (!best || !edge) return;
    const [ratio, limit] = [best.alpha / best.rho, edge.solved.alpha / subject.rho];
    const top = Math.max(1.5 * ratio, clamp(subject.alpha / subject.rho, 1.5 * limit, 4 * limit));
    const stride = (top / (ratio / 4)) ** (1 / (MAP.rows - 1));
    const end = log.spent + subject.cheapIterations;
    for (const multiple of MAP.multiples) {
      if (log.spent + MAP.rows * best.iterations > end) return;
      for (let row = 0; row < MAP.rows; row++) this.attempt(multiple * best.rho, top / stride ** row, best);
    }
  }

  /** A compass search: it moves to a better neighbour while there is one, and then takes smaller steps. */
  private descend(findBest: () => TrialRun | undefined, movesRho: boolean): void {
    const { log, subject } = this;
    const end = log.spent + Math.max(subject.cheapIterations / 2, LEAST_RUNS * (findBest()?.iterations ?? 0));
    for (const step of STEPS) {
      const moves = [
        [1, 1 / step.ratio],
        [1, step.ratio],
      ];
      if (movesRho) moves.unshift([1 / step.rho, 1], [step.rho, 1]);
      const improves = (from: TrialRun): boolean =>
        moves.some(([rho, ratio]) => {
          if (log.spent < end) this.attempt(rho * from.rho, (ratio * from.alpha) / from.rho, from);
          return findBest() !== from;
        });
      for (let best = findBest(); best && improves(best);) best = findBest();
    }
  }

  /** On a costly model a run stops soon after it has lost to the best. On a cheap one it goes on, for the map. */
  private attempt(near: number, ratio: number, best: TrialRun): void {
    const { log, subject } = this;
    const rho = near === subject.rho ? near : significant(near, 2);
    const limit = clamp(subject.cheapIterations / 30, 1.5 * best.iterations, log.patience);
    log.run(rho, significant(ratio * rho, 2), Math.ceil(limit));
  }

  private safeRuns(): TrialRun[] {
    const { log, subject } = this;
    const limit = edgeAt(log, subject.rho)?.solved.alpha ?? 0;
    return log.runs.filter(({ rho, alpha }) => rho !== subject.rho || alpha <= limit);
  }
}
