import { combine } from "../../../linalg/vector";
import type { LiveBlock } from "../live-block";
import type { SemidefiniteSolver } from "../semidefinite-solver";
import type { BlockUpdate } from "./block-update";

/** The exact update of a quadratic block with no h_k: x − H⁺∇L, by a factorisation that lasts until ρ changes. */
export class NewtonStep implements BlockUpdate {
  readonly work: number;

  constructor(
    private readonly live: LiveBlock,
    private readonly solver: SemidefiniteSolver,
  ) {
    this.work = solver.system.plan.cost.solve;
  }

  setPenalty(rho: number): void {
    this.solver.prepare(rho);
  }

  factor(): void {
    this.solver.system.decompose();
  }

  checkFactor(): void {
    this.solver.check();
  }

  compute(): void {
    const { x, slope, target } = this.live.views;
    this.live.findSlope();
    this.solver.solve(slope, target);
    combine(1, x, -1, target, target);
  }
}
