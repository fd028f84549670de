import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { fill, scaleInto } from "../../linalg/vector";
import { productCost } from "../../systems/costs";
import type { LinearSystem, SystemPlan } from "../../systems/linear-system";

/** Overwrites the right side. An iterative solver starts from the guess, and shrinks its residual by `reduction`. */
export type Solver = LinearSystem["solve"];

/** A_W'A_W for the columns W of a working set, as a Gram matrix or as the columns themselves. */
export class Hessian {
  private readonly systems: LinearSystem[] = [];
  /** The Gram matrices along the diagonal, or else the columns. */
  private readonly parts: { offset: number; operator: Operator }[];
  /** Present for columns. */
  private readonly image: Float64Array | undefined;
  private readonly productCost: number;
  private products = 0;

  /** Conjugate gradients count as exhausted after `patience` products. */
  constructor(
    readonly plan: SystemPlan,
    private readonly patience: number,
    private readonly arena: Arena,
  ) {
    const { forms, groups } = plan.matrix;
    const placed = forms.length > 0 ? forms : groups[0].parts;
    this.parts = placed.map(({ offset, map }) => ({ offset, operator: createOperator(map, arena) }));
    if (forms.length === 0) this.image = arena.vector(placed[0].map.rows);
    this.productCost = productCost(plan.matrix);
  }

  /** The cost of all that it and its solvers have done. */
  get spent(): number {
    return this.systems.reduce((total, system) => total + system.spent, this.products * this.productCost);
  }

  /** It has cost so much more than expected that another method deserves a look. */
  get isExhausted(): boolean {
    return this.plan.backEnd === "iterative" && this.spent > this.patience * this.productCost;
  }

  /** out = A_W'A_W · vector */
  times(vector: Float64Array, out: Float64Array): void {
    const { parts, image } = this;
    this.products++;
    fill(0, out);
    if (!image)
      return parts.forEach(({ offset, operator }) => operator.addTo(1, vector.subarray(offset), out.subarray(offset)));
    const [{ operator }] = parts;
    fill(0, image);
    operator.addTo(1, vector, image);
    operator.addTransposeTo(1, image, out);
  }

  /** A function that factors A_W'A_W + diag(shift), and has a factor of its own. An infinite shift holds its entry. */
  createFactoriser(): (shift: Float64Array) => Solver {
    let system: LinearSystem | undefined;
    return (shift) => {
      if (!system) this.systems.push((system = this.plan.create(this.arena)));
      scaleInto(1, shift, this.plan.matrix.diagonal);
      system.factor();
      return system.solve.bind(system);
    };
  }

  /** Of a factorisation with this many entries free, and one solve with it. */
  solverCost(free: number): number {
    const { cost, factorCostWith } = this.plan;
    return (factorCostWith?.(free) ?? cost.factor) + cost.solve;
  }
}
