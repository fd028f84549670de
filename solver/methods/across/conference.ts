import type { Arena } from "../../linalg/heap";
import type { Ranks } from "../../model/ranks";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Run } from "../method";
import { Monitor, type Stop } from "../monitor/monitor";

/** A point, with the multipliers of the variables' own bounds and terms if the method has them. */
export interface Iterate extends Candidate {
  ownDuals?: Float64Array;
}

export function createIterate(model: Composite, arena: Arena): Required<Iterate> {
  const point = createCandidate(model, arena);
  return { ...point, ownDuals: arena.vector(point.x.length) };
}

/** Saves the iterate now and then. All ranks save when one of them finds it due. */
export interface Saver {
  isDue(): boolean;
  save(point: Iterate, rho?: number, isSolved?: boolean): void;
}

export interface RunAcross extends Run {
  monitor: Conference;
}

/** A rank's monitor. The ranks meet at each step, and there one rank's interrupt or clock counts for all. */
export class Conference extends Monitor {
  saver: Saver | undefined;
  private isSaveDue = false;

  constructor(
    private readonly ranks: Ranks,
    ...rest: ConstructorParameters<typeof Monitor>
  ) {
    super(...rest);
  }

  override step(primal: number, dual: number, objective: number): Stop | undefined {
    return this.stepOnPart(primal, dual, this.ranks.rank === 0 ? objective : 0);
  }

  /** The residuals are the whole model's, and the objective is this rank's part. */
  stepOnPart(primal: number, dual: number, part: number): Stop | undefined {
    const own = this.pollAlone();
    const flags = [own === "cancelled", own === "time_limit", this.saver?.isDue() ?? false];
    const news = Float64Array.of(part, ...flags.map(Number));
    this.ranks.sum(news);
    const [objective, cancelled, late, due] = news;
    const limit = super.step(primal, dual, objective);
    this.isSaveDue = due > 0;
    return cancelled ? "cancelled" : late ? "time_limit" : limit;
  }

  /** Between two steps no rank may stop, since the others would wait for it. */
  override poll(): undefined {
    this.pollAlone();
    return undefined;
  }

  /** For work in which the others take no part. */
  pollAlone(): ReturnType<Monitor["poll"]> {
    return super.poll();
  }

  /** Call after each step. */
  saveIfDue(point: () => Iterate, rho?: number): void {
    if (this.isSaveDue) this.saver?.save(point(), rho);
  }
}
