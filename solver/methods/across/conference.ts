import type { Arena } from "../../linalg/heap";
import type { Reductions } from "../../model/ranks";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Run } from "../method";
import type { Stop } from "../monitor/monitor";

/** A point, with the multipliers of the variables' own bounds and terms. */
export interface Iterate extends Candidate {
  ownDuals: Float64Array;
}

export function createIterate(model: Composite, arena: Arena): Iterate {
  const point = createCandidate(model, arena);
  return { ...point, ownDuals: arena.vector(point.x.length) };
}

/** Saves the iterate now and then. All ranks save when one of them finds it due. */
export interface Saver {
  isDue(): boolean;
  save(point: Iterate, rho: number, isSolved?: boolean): void;
}

/** The residuals are the whole model's, and the objective is this rank's part. */
interface Step {
  primal: number;
  dual: number;
  objective: number;
  rho: number;
  point(): Iterate;
}

/** Records an iteration, and says whether to stop. One rank's interrupt or clock counts for all. */
export function confer({ monitor, settings }: Run, ranks: Reductions, step: Step, saver?: Saver): Stop | undefined {
  const own = monitor.poll();
  const flags = [own === "cancelled", own === "time_limit", saver?.isDue() ?? false];
  const news = Float64Array.of(step.objective, ...flags.map(Number));
  ranks.sum(news);
  const [objective, cancelled, late, due] = news;
  monitor.step(step.primal, step.dual, objective);
  if (cancelled) return "cancelled";
  if (late) return "time_limit";
  if (due) saver?.save(step.point(), step.rho);
  return monitor.iterations >= settings.max_iterations ? "iteration_limit" : undefined;
}
