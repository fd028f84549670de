import type { SystemCost } from "../../systems/linear-system";

/** Minimises c'x + quadratics(x) + Σ ½‖B_i x + b_i − target_i‖² (weighted by the penalties), plus any own functions kept. */
export interface FirstBlock {
  /** Completes "x is updated by …". */
  readonly description: string;
  readonly cost: Omit<SystemCost, "setup">;
  adoptPenalties(): void;
  /** Overwrites x, given the targets and the images of the old x. */
  /**
   * Moves a point, and the multipliers in the target, by the least that makes the point stationary for them. Present if
   * the update is a linear solve.
   */
  balance?(point: Float64Array): void;
  update(): void;
}
