import { roundDown, runTrial, type Trial } from "../methods/paper/working-alpha";
import { found, Missing, NO_ROWS, type OrMissing } from "./finding";
import { type Subject, TRIAL_ITERATIONS } from "./subject";

const HALVINGS = 3;

export interface Recommendation {
  alpha: number;
  /** Whether a run from the model's start solved it with this α. */
  wasSeen: boolean;
}

/** The α that is best near the solution need not be best on the way there, so the candidates are run. */
export function recommend(subject: Subject, bestAlpha: number | undefined): OrMissing<Recommendation> {
  const { iteration, start, run, budget, adaptive, isAffine } = subject;
  if (iteration.y.length === 0) return NO_ROWS;
  if (subject.obstacle) return subject.obstacle;
  const attempt = (alpha: number, max_iterations = TRIAL_ITERATIONS): Trial | undefined => {
    const changes = { alpha: roundDown(alpha), max_iterations, time_limit: Infinity };
    return found(budget.spend("Trying the recommendation", 0.4, () => runTrial(iteration, start, run, changes)));
  };

  const local = bestAlpha === undefined ? undefined : attempt(bestAlpha, adaptive && 3 * adaptive.iterations);
  const solved = local?.ending === "solved" ? local : undefined;
  if (solved && isAffine) return { alpha: solved.alpha, wasSeen: true };
  for (let halvings = 0; adaptive && halvings <= (solved ? 0 : HALVINGS); halvings++) {
    const rival = attempt(adaptive.alpha / 2 ** halvings, solved?.iterations);
    if (rival?.ending === "solved") return { alpha: rival.alpha, wasSeen: true };
  }
  if (solved) return { alpha: solved.alpha, wasSeen: true };
  if (bestAlpha !== undefined && local?.ending !== "diverged") return { alpha: roundDown(bestAlpha), wasSeen: false };
  return new Missing("No fixed α was seen to converge within the limits. Keep alpha = auto.");
}
