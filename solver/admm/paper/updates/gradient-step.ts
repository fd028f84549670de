import { multiplyEntries, combine } from "../../../linalg/vector";
import type { LiveBlock } from "../live-block";
import type { BlockUpdate } from "./block-update";
import type { StepLengths } from "./step-lengths";

/** One proximal-gradient step: (4.1) when `betaAt` is given, and otherwise the exact update for a diagonal Hessian. */
export class GradientStep implements BlockUpdate {
  constructor(
    private readonly live: LiveBlock,
    private readonly lengths: StepLengths,
    private readonly betaAt?: (rho: number) => number,
  ) {}

  setPenalty(rho: number): void {
    if (this.betaAt) this.lengths.setCurvature(this.betaAt(rho));
    else this.lengths.setPenalty(rho);
  }

  compute(): void {
    const { x, slope } = this.live.views;
    this.live.findSlope();
    multiplyEntries(this.lengths.steps, slope, slope);
    combine(1, x, -1, slope, slope);
  }

  finish(): void {
    this.lengths.prox(this.live.views.slope, this.live.views.target);
  }
}
