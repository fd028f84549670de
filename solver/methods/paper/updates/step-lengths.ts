import { isAll } from "../../../linalg/subsets";
import type { LiveBlock } from "../live-block";
import { FLAT_CURVATURE } from "./block-update";

/** Step lengths t for which diag(1 / t) is above a block's Hessian, and the prox of h_k with them. */
export class StepLengths {
  /** Only a sum over entries has a prox with a step for each. */
  private readonly isEntrywise: boolean;

  constructor(
    private readonly live: LiveBlock,
    readonly steps: Float64Array,
  ) {
    const { h } = live.block;
    this.isEntrywise = !h || h.proxEntrywise !== undefined;
  }

  /** Whether diag(1 / t) is the Hessian itself at every ρ, so that one step lands on the minimiser. */
  isExact(): boolean {
    const { penalty, objective, isQuadratic } = this.live;
    if (!isQuadratic || penalty.general.length + objective.general.length > 0) return false;
    if (penalty.plain.some((entry, j) => entry + objective.plain[j] === 0)) return false;
    return this.isEntrywise || [penalty, objective].every(({ plain }) => isAll(plain, plain[0]));
  }

  setPenalty(rho: number): void {
    if (!this.isEntrywise) return this.setCurvature(this.live.lipschitz(rho));
    const { penalty, objective } = this.live;
    const [penaltySpread, objectiveSpread] = [rho * penalty.spread(), objective.spread()];
    for (let j = 0; j < this.steps.length; j++) {
      const curvature = penaltySpread * penalty.diagonal[j] + objectiveSpread * objective.diagonal[j];
      this.steps[j] = 1 / (curvature || FLAT_CURVATURE);
    }
  }

  setCurvature(curvature: number): void {
    this.steps.fill(1 / (curvature || FLAT_CURVATURE));
  }

  prox(point: Float64Array, out: Float64Array): void {
    const { live, steps } = this;
    if (live.proxStandIn) live.proxStandIn(point, steps, out);
    else live.prox(point, steps, out);
  }
}
