import type { Arena } from "../linalg/heap";
import { LinearSystem, type SystemPlan } from "./linear-system";

/**
 * Conjugate gradients, until they have cost as much as `price`, and from then on the factorisation, if `findFactor`
 * gives one. That costs at most twice the better choice, whatever the matrix's condition.
 */
export function planIterativeFirst(
  iterative: SystemPlan,
  price: number,
  findFactor: (limit: number) => SystemPlan | undefined,
): SystemPlan {
  const plan: SystemPlan = {
    ...iterative,

    create: (arena) => new Switching(plan, iterative, price, findFactor, arena),
  };
  return plan;
}

/** A factorisation that was too costly is looked at again once the work has grown by this factor. */
const PRICE_GROWTH = 4;

class Switching extends LinearSystem {
  private current: LinearSystem;

  constructor(
    plan: SystemPlan,
    iterative: SystemPlan,
    private price: number,
    private readonly findFactor: (limit: number) => SystemPlan | undefined,
    arena: Arena,
  ) {
    super(plan, arena);
    this.current = iterative.create(arena);
  }

  load(): void {
    this.counting(() => this.current.factor());
  }

  isDefinite(): boolean {
    return true;
  }

  solve(rhs: Float64Array, reduction?: number, guess?: Float64Array): void {
    if (this.spent > this.price) {
      const factorisation = this.findFactor(PRICE_GROWTH * this.spent);
      this.price = factorisation ? Infinity : PRICE_GROWTH * this.spent;
      this.current = factorisation?.create(this.arena) ?? this.current;
      this.load();
    }
    this.counting(() => this.current.solve(rhs, reduction, guess));
  }

  private counting(work: () => void): void {
    const before = this.current.spent;
    work();
    this.spent += this.current.spent - before;
  }
}
