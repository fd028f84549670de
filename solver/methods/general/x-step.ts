/** Minimises c'x + quadratics(x) + Σ ½‖B_i x + b_i − target_i‖² (weighted by the penalties), plus any own functions kept. */
export interface XStep {
  /** Completes "x is updated by …". */
  readonly description: string;
  /** Roughly, of one update. */
  readonly flops: number;
  /** Call before the first update and whenever the penalties have changed. False if the run was stopped meanwhile. */
  prepare(): boolean;
  /** Overwrites x, given the blocks' targets and their images at the old x. */
  update(): void;
}
