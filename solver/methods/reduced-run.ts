import type { Candidate, Composite, SplitCandidate } from "../reduce/composite";
import type { Reduction } from "../reduce/reduction";
import type { Run } from "./method";
import { DetailCurves } from "./monitor/detail-curves";

/** A run whose method works on a reduced model, while its points are judged and recorded in the whole one. */
export class ReducedRun {
  /** The reduced one. */
  readonly model: Composite;
  private readonly details: DetailCurves | undefined;

  constructor(
    readonly whole: Composite,
    private readonly reduction: Reduction<Composite, SplitCandidate>,
    readonly run: Run,
  ) {
    this.model = reduction.reduced;
    if (run.monitor.detailed) this.details = new DetailCurves(whole.problem, run.monitor, run.arena);
  }

  forward(point: Candidate | undefined): Candidate | undefined {
    return point && this.reduction.forward(point);
  }

  invert(point: SplitCandidate): Candidate {
    return this.reduction.invert(point);
  }

  /** Call after `monitor.step`. The point is asked for only if the monitor wants details. */
  recordDetails(point: () => SplitCandidate): void {
    this.details?.record(this.reduction.invert({ ...point(), skipsDuals: true }).x);
  }
}
