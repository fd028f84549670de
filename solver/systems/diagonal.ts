import { divideEntries } from "../linalg/vector";
import { denseCost } from "./costs";
import { FACTOR_SPREAD, LinearSystem, type SystemPlan } from "./linear-system";
import type { SystemMatrix } from "./system-matrix";

/** For a matrix that is its diagonal alone. */
export function planDiagonal(matrix: SystemMatrix): SystemPlan | undefined {
  if (matrix.forms.length + matrix.groups.length > 0) return undefined;
  const cost = denseCost(3 * matrix.diagonal.length);
  const plan: SystemPlan = {
    matrix,
    backEnd: "diagonal",
    description: "a division",
    cost: { setup: 0, factor: cost, solve: cost },
    spread: FACTOR_SPREAD,
    needsDiagonal: true,
    create: (arena) => new DiagonalSystem(plan, arena),
  };
  return plan;
}

class DiagonalSystem extends LinearSystem {
  load(): void {}

  isDefinite(): boolean {
    return true;
  }

  solve(rhs: Float64Array): void {
    this.spent += this.plan.cost.solve;
    divideEntries(rhs, this.plan.matrix.diagonal, rhs);
  }
}
