import type { TrialRun } from "../../model/analysis-report";
import type { Subject } from "../subject";
import { significant } from "../work";
import type { TrialLog } from "./trial-log";

/** A first α that works is sought by dividing by 3 this many times. */
const MOST_RETREATS = 6;
/** Small enough that a band of failures is seldom stepped over. */
const STRIDE = Math.SQRT2;
const LARGEST_RATIO = 1000;
/** How close the last α that solves and the first that fails are brought. */
const GAP = { cheap: 1.02, costly: 1.08 };

/** Where runs from the start stop solving the model, as α rises. */
export interface Edge {
  solved: TrialRun;
  /** Absent if no larger α was seen to fail. */
  failed: TrialRun | undefined;
}

/** The edge that the runs so far show at this ρ. Later runs can only sharpen or lower it. */
export function edgeAt(log: TrialLog, rho: number): Edge | undefined {
  let solved: TrialRun | undefined;
  for (const trial of log.at(rho)) {
    if (trial.outcome === "solved") solved = trial;
    else if (solved && log.hasFailed(trial)) return { solved, failed: trial };
  }
  return solved && { solved, failed: undefined };
}

/** Walks up from an α that works to the first that fails, and bisects between the two. */
export function findEdge({ rho, alpha, adaptive, cheapIterations }: Subject, log: TrialLog): void {
  const solves = (value: number): boolean => log.run(rho, significant(value, 3), log.longRun).outcome === "solved";
  let working = adaptive ? (rho * adaptive.alpha) / adaptive.rho : Math.min(alpha, rho);
  for (let retreats = 0; !solves(working); working /= 3) if (++retreats > MOST_RETREATS) return;
  while (working < LARGEST_RATIO * rho && solves(STRIDE * working)) working *= STRIDE;

  const gap = cheapIterations > 3 * log.longRun ? GAP.cheap : GAP.costly;
  for (
    let edge = edgeAt(log, rho);
    edge?.failed && edge.failed.alpha > gap * edge.solved.alpha;
    edge = edgeAt(log, rho)
  )
    solves(Math.sqrt(edge.solved.alpha * edge.failed.alpha));
}
