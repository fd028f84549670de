import { address } from "../../../linalg/heap";
import { kernels } from "../../../linalg/runtime";
import type { LiveBlock } from "../live-block";
import type { BlockUpdate } from "./block-update";
import type { StepLengths } from "./step-lengths";

/** One proximal-gradient step: (4.1) when `betaAt` is given, and otherwise the exact update for a diagonal Hessian. */
export class GradientStep implements BlockUpdate {
  private readonly stepsAt: number;

  constructor(
    private readonly live: LiveBlock,
    private readonly lengths: StepLengths,
    private readonly betaAt?: (rho: number) => number,
  ) {
    this.stepsAt = address(lengths.steps);
  }

  setPenalty(rho: number): void {
    if (this.betaAt) this.lengths.setCurvature(this.betaAt(rho));
    else this.lengths.setPenalty(rho);
  }

  compute(): void {
    const { at, block } = this.live;
    this.live.findSlope();
    kernels().multiplyEntries(block.size, this.stepsAt, at.slope, at.slope);
    kernels().combine(block.size, 1, at.x, -1, at.slope, at.slope);
  }

  finish(): void {
    this.lengths.prox(this.live.views.slope, this.live.views.target);
  }
}
