import { createPlacedOperator } from "../linalg/affine-operator";
import { addColumnSquares } from "../linalg/squares";
import { ConjugateGradients } from "../linalg/conjugate-gradients";
import type { Arena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { addProducts, fill, multiplyEntries, scaleInto } from "../linalg/vector";
import { forEachEntry } from "../model/matrix";
import { productCost } from "./costs";
import { LinearSystem, type SystemPlan } from "./linear-system";
import { type LiveRows, liveRows, rowCount, type SystemMatrix } from "./system-matrix";

const TYPICAL_STEPS = 10;
const MOST_STEPS = 500;
/** For a solve for a step that shrinks as the run converges, a modest relative accuracy gives summable errors. */
const DEFAULT_REDUCTION = 1e-3;
/** The vector operations of one step, for each unknown. */
const STEP_FLOPS = 10;

/** Conjugate gradients, scaled by H's diagonal: for when no factor would fit or pay. */
export function planIterative(matrix: SystemMatrix): SystemPlan {
  const step = productCost(matrix) + STEP_FLOPS * matrix.diagonal.length;
  const plan: SystemPlan = {
    matrix,
    backEnd: "iterative",
    description: "conjugate gradients",
    cost: { setup: 0, factor: step, solve: TYPICAL_STEPS * step },
    spread: 10,
    needsDiagonal: false,
    create: (arena) => new IterativeSystem(plan, step, arena),
  };
  return plan;
}

/** It solves for the unknowns times the roots of H's diagonal, so that no column's size decides when to stop. */
class IterativeSystem extends LinearSystem {
  private readonly rows: LiveRows[];
  private readonly forms: { operator: Operator; image: Float64Array }[];
  private readonly method: ConjugateGradients;
  private readonly inverseRoots: Float64Array;
  /** The plain diagonal's share of H's. */
  private readonly shares: Float64Array;
  private readonly unscaled: Float64Array;
  private readonly product: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    plan: SystemPlan,
    private readonly stepCost: number,
    arena: Arena,
  ) {
    super(plan, arena);
    const { diagonal, forms, groups } = plan.matrix;
    const vector = (): Float64Array => arena.vector(diagonal.length);
    [this.inverseRoots, this.shares, this.unscaled] = [vector(), vector(), vector()];
    [this.product, this.solution] = [vector(), vector()];
    this.rows = liveRows(plan.matrix, arena.vector(rowCount(groups)), arena);
    this.forms = forms.map((form) => ({
      operator: createPlacedOperator([form], form.map.rows, diagonal.length, arena),
      image: this.product.subarray(form.offset, form.offset + form.map.rows),
    }));
    this.method = new ConjugateGradients(diagonal.length, { apply: (x, out) => this.apply(x, out) }, arena);
  }

  load(): void {
    const { diagonal, forms, groups } = this.plan.matrix;
    const whole = this.product;
    scaleInto(1, diagonal, whole);
    for (const { parts, weights } of groups) for (const part of parts) addColumnSquares(part, weights, whole);
    for (const { offset, scale, map } of forms)
      forEachEntry(map, (i, j, value) => (whole[offset + j] += i === j ? scale * value : 0));
    for (let j = 0; j < whole.length; j++) {
      this.inverseRoots[j] = whole[j] > 0 ? 1 / Math.sqrt(whole[j]) : 0;
      this.shares[j] = diagonal[j] / whole[j] || 0;
    }
    this.spent += this.stepCost;
  }

  isDefinite(): boolean {
    return true;
  }

  solve(rhs: Float64Array, reduction = DEFAULT_REDUCTION, guess?: Float64Array): void {
    const { inverseRoots, solution, method } = this;
    multiplyEntries(inverseRoots, rhs, rhs);
    if (guess) for (let j = 0; j < solution.length; j++) solution[j] = inverseRoots[j] && guess[j] / inverseRoots[j];
    else fill(0, solution);
    method.solve(rhs, solution, { tolerance: 4 * Number.EPSILON, reduction, maxIterations: MOST_STEPS });
    multiplyEntries(inverseRoots, solution, rhs);
    this.spent += (method.iterations + 1) * this.stepCost;
  }

  private apply(scaled: Float64Array, out: Float64Array): void {
    const { unscaled, product } = this;
    multiplyEntries(this.inverseRoots, scaled, unscaled);
    fill(0, product);
    for (const { operator, image } of this.forms) operator.addTo(1, unscaled, image);
    for (const { operator, weights, image } of this.rows) {
      fill(0, image);
      operator.addTo(1, unscaled, image);
      multiplyEntries(weights, image, image);
      operator.addTransposeTo(1, image, product);
    }
    multiplyEntries(this.inverseRoots, product, out);
    addProducts(1, this.shares, scaled, out);
  }
}
