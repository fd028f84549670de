import type { Arena } from "../linalg/heap";
import { planDense } from "./dense";
import { FACTOR_SPREAD, LinearSystem, type SystemCost, type SystemPlan } from "./linear-system";
import type { SystemMatrix } from "./system-matrix";

/** For a matrix with no rows whose forms fill the diagonal one after another: a dense factorisation of each. */
export function planIndependent(matrix: SystemMatrix): SystemPlan | undefined {
  const parts = matrix.forms.flatMap((form) => {
    const diagonal = matrix.diagonal.subarray(form.offset, form.offset + form.map.cols);
    return planDense({ diagonal, forms: [{ ...form, offset: 0 }], groups: [] }) ?? [];
  });
  if (parts.length < matrix.forms.length) return undefined;
  if (parts.length === 1) return parts[0];
  const total = (kind: keyof SystemCost): number => parts.reduce((sum, { cost }) => sum + cost[kind], 0);
  const plan: SystemPlan = {
    matrix,
    backEnd: "dense",
    description: `${parts.length} dense Cholesky factorisations`,
    cost: { setup: 0, factor: total("factor"), solve: total("solve") },
    spread: FACTOR_SPREAD,
    needsDiagonal: false,
    factorCostWith: (free) => total("factor") * (free / matrix.diagonal.length) ** 3,
    create: (arena) => new IndependentSystems(plan, parts, arena),
  };
  return plan;
}

class IndependentSystems extends LinearSystem {
  private readonly systems: LinearSystem[];

  constructor(plan: SystemPlan, parts: SystemPlan[], arena: Arena) {
    super(plan, arena);
    this.systems = parts.map((part) => part.create(arena));
  }

  /** Each part raises its own diagonal if it must, and keeps its factor if nothing in it has changed. */
  load(): void {
    for (const system of this.systems) system.factor();
    this.addUpWork();
  }

  isDefinite(): boolean {
    return this.systems.every((system) => system.isDefinite());
  }

  protected override isUsable(): boolean {
    return true;
  }

  solve(rhs: Float64Array): void {
    this.plan.matrix.forms.forEach(({ offset, map }, k) =>
      this.systems[k].solve(rhs.subarray(offset, offset + map.cols)),
    );
    this.addUpWork();
  }

  private addUpWork(): void {
    this.spent = this.systems.reduce((total, { spent }) => total + spent, 0);
  }
}
