import type { Arena } from "../../linalg/heap";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";
import { ConicPlan, ConicSystem } from "../../systems/conic/conic-system";
import type { SystemPlan } from "../../systems/linear-system";
import { planProgram, ProgramSystem, stepCost } from "../program/program-system";
import { RefinedSystem } from "../program/refined-system";
import { FLOPS_PER_ENTRY } from "../splitting/loop";

const TYPICAL_ITERATIONS = 20;
/** Most of those with bounds alone go into correctors and refinement, which a barrier of a cone does not see. */
const TYPICAL_SOLVES_PER_ITERATION = { bounds: 12, cones: 3 };

/** What Newton's equations are solved with. With cones, `refined` works on the conic system's unknowns. */
export interface NewtonSystems {
  refined: RefinedSystem;
  conic?: ConicSystem;
}

export interface FinishPlan {
  /**
   * An estimate for the whole phase, in the unit of systems/costs.ts, and infinite if it would not fit in memory. One
   * above `limit` may be only a lower bound.
   */
  cost(limit: number): number;
  create(arena: Arena): NewtonSystems;
}

export function finishingCost(plan: SystemPlan): number {
  return TYPICAL_ITERATIONS * (plan.cost.factor + TYPICAL_SOLVES_PER_ITERATION.bounds * stepCost(plan));
}

export function planFinish(program: ScaledProgram): FinishPlan | undefined {
  if (program.cones.length > 0) return planWithCones(program);
  const plan = planProgram(program);
  return (
    plan && {
      cost: () => finishingCost(plan),
      create: (arena) => ({ refined: new RefinedSystem(new ProgramSystem(program, plan, arena), arena) }),
    }
  );
}

function planWithCones(program: ScaledProgram): FinishPlan {
  const plan = new ConicPlan(program);
  const total = ({ factor, solve }: { factor: number; solve: number }): number =>
    TYPICAL_ITERATIONS * (factor + TYPICAL_SOLVES_PER_ITERATION.cones * (solve + FLOPS_PER_ENTRY * program.entries));
  return {
    cost(limit) {
      const least = total(plan.cost(false));
      return least > limit ? least : total(plan.cost(true));
    },
    create(arena) {
      const conic = new ConicSystem(plan, arena);
      return { conic, refined: new RefinedSystem(conic, arena) };
    },
  };
}
