import type { Arena } from "../../../linalg/heap";
import { combine } from "../../../linalg/vector";
import type { LiveBlock } from "../live-block";
import type { BlockSystem } from "../systems/block-system";
import { SemidefiniteSolver } from "../systems/semidefinite-solver";
import type { BlockUpdate } from "./block-update";

/** The exact update of a quadratic block with no h_k: x − H⁺∇L, by a factorisation that lasts until ρ changes. */
export class NewtonStep implements BlockUpdate {
  private readonly solver: SemidefiniteSolver;
  readonly work: number;

  constructor(
    private readonly live: LiveBlock,
    private readonly system: BlockSystem,
    arena: Arena,
  ) {
    this.solver = new SemidefiniteSolver(live, system, arena);
    this.work = system.work;
  }

  setPenalty(rho: number): void {
    this.solver.prepare(rho);
  }

  factor(): void {
    this.system.factor?.();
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
