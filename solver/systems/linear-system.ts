import type { Arena } from "../linalg/heap";
import { isSame } from "../linalg/subsets";
import { addProducts, fill, multiplyEntries, scaleInto } from "../linalg/vector";
import { type LiveRows, liveRows, rowCount, type SystemMatrix } from "./system-matrix";

/** Estimates, in the unit of costs.ts. */
export interface SystemCost {
  /** What a factorisation pays unless each group's weights have only changed by a common factor. */
  setup: number;
  factor: number;
  solve: number;
}

/** One way to solve with a matrix. Making a plan costs little, so that ways can be compared. */
export interface SystemPlan {
  readonly matrix: SystemMatrix;
  readonly backEnd: "diagonal" | "dense" | "dense by rows" | "sparse" | "iterative";
  /** Completes "solved by …". */
  readonly description: string;
  readonly cost: SystemCost;
  /** How many times larger than its neighbours a single weight may usefully become. */
  readonly spread: number;
  /** Whether it divides by the diagonal, which must then be positive. */
  readonly needsDiagonal: boolean;
  /** Of a factorisation in which only this many unknowns are not held, where that costs less. */
  factorCostWith?(free: number): number;
  create(arena: Arena): LinearSystem;
}

/** A factorisation does not mind how far apart the weights are. Conjugate gradients do. */
export const FACTOR_SPREAD = 1e3;
const FIRST_BOOST = 1e-13;
const BOOST_GROWTH = 100;
/** Each solve corrects the last, so a fixed reduction keeps its error in proportion to the outer iteration's step. */
const FOLLOWING_REDUCTION = 0.03;

/** Solves with H. Long work may be ended by an interruption, after which `factor` must come first again. */
export abstract class LinearSystem {
  /** An estimate of all its work so far. */
  spent = 0;
  private isFactored = false;
  private factoredFor: Float64Array[] | undefined;
  private withRows: { rows: LiveRows[]; images: Float64Array; last: Float64Array } | undefined;

  constructor(
    readonly plan: SystemPlan,
    protected readonly arena: Arena,
  ) {}

  /**
   * For the diagonal and the weights as they now are, at no cost if they have not changed. If rounding has made H indefinite, its diagonal is raised until it
   * is not, which only shortens a step. Data so large that its squares overflow cannot be factored, and solves give NaN.
   */
  factor(): void {
    const { diagonal, groups } = this.plan.matrix;
    const now = [diagonal, ...groups.map(({ weights }) => weights)];
    const factoredFor = (this.factoredFor ??= now.map(({ length }) => this.arena.vector(length)));
    if (this.isFactored && now.every((values, k) => isSame(values, factoredFor[k]))) return;
    this.isFactored = false;
    now.forEach((values, k) => scaleInto(1, values, factoredFor[k]));
    for (let boost = 0; boost < 1; boost = Math.max(FIRST_BOOST, boost * BOOST_GROWTH)) {
      this.load(boost);
      this.decompose();
      if (this.isUsable()) break;
    }
    this.isFactored = true;
  }

  /** The first half of a factorisation. What is factored has its diagonal multiplied by 1 + boost. */
  abstract load(boost: number): void;

  /** The second half. It only calls kernels, so it may run on another thread. */
  decompose(): void {}

  /** Whether the last factorisation found H positive definite. */
  abstract isDefinite(): boolean;

  protected isUsable(): boolean {
    return this.isDefinite();
  }

  /** rhs = H⁻¹ · rhs. An iterative solve starts from `guess`, or from zero, and cuts its residual by `reduction`. */
  abstract solve(rhs: Float64Array, reduction?: number, guess?: Float64Array): void;

  /**
   * Solves, in place, with the unknowns followed by one for each row:
   *
   *     [ H − B'WB   B'   ] [ x ]
   *     [ B          −W⁻¹ ] [ ν ]  =  rhs
   */
  solveWithRows(rhs: Float64Array): void {
    const { plan, arena } = this;
    const size = plan.matrix.diagonal.length;
    if (!this.withRows) {
      const images = arena.vector(rowCount(plan.matrix.groups));
      this.withRows = { rows: liveRows(plan.matrix, images, arena), images, last: arena.vector(size) };
    }
    const { rows, images, last } = this.withRows;
    const [head, tail] = [rhs.subarray(0, size), rhs.subarray(size)];
    scaleInto(1, tail, images);
    for (const { operator, weights, image } of rows) {
      multiplyEntries(weights, image, image);
      operator.addTransposeTo(1, image, head);
    }
    this.solve(head, FOLLOWING_REDUCTION, last);
    scaleInto(1, head, last);
    scaleInto(-1, tail, images);
    fill(0, tail);
    let end = 0;
    for (const { operator, weights, image } of rows) {
      operator.addTo(1, head, image);
      addProducts(1, weights, image, tail.subarray(end, (end += weights.length)));
    }
  }
}
