import { Arena } from "../../linalg/heap";
import { addProducts, axpy, combine, divideEntries, dot, multiplyEntries, norm2, scaleInto } from "../../linalg/vector";
import { Anderson } from "../splitting/anderson";
import type { Solver } from "./hessian";
import type { Subproblem } from "./subproblem";

const RELAXATION = 1.6;
const ANDERSON_MEMORY = 16;
/** An iterative x-update starts from the last one, and cuts its residual by this factor. */
const INNER_REDUCTION = 0.1;

/**
 * ADMM on smooth(x) + penalty(z) with x = z, the penalty on entry k being ρ · metric[k]. It is written in the one
 * variable s = z + u, with u the scaled dual, which makes it a fixed-point iteration that can be accelerated:
 *
 *     z = prox(s),    x = argmin smooth(x) + (ρ/2)‖x − (2z − s)‖²,    s ← s + relaxation · (x − z)
 */
export class Splitting {
  readonly s: Float64Array;
  readonly x: Float64Array;
  readonly z: Float64Array;
  private readonly previous: Float64Array;
  /** Of the last iteration. The residuals are relative, and the objective is smooth(x) + penalty(z). */
  primal = NaN;
  dual = NaN;
  objective = NaN;

  private readonly root: Float64Array;
  private readonly weights: Float64Array;
  private readonly steps: Float64Array;
  /** x − anchor */
  private readonly offset: Float64Array;
  private readonly work: Float64Array;
  private readonly image: Float64Array;
  private readonly anderson: Anderson;
  private readonly factorArena = new Arena();
  private solve: Solver | undefined;

  constructor(
    private readonly problem: Subproblem,
    public rho: number,
    arena: Arena,
  ) {
    const vector = (): Float64Array => arena.vector(problem.size);
    [this.z, this.previous, this.s, this.weights, this.steps] = [vector(), vector(), vector(), vector(), vector()];
    [this.x, this.offset, this.work, this.image] = [vector(), vector(), vector(), vector()];
    this.root = arena.copy(problem.metric.map(Math.sqrt));
    this.anderson = new Anderson(problem.size, ANDERSON_MEMORY, arena);
    this.weigh();
  }

  dispose(): void {
    this.factorArena.dispose();
  }

  /** Starts at the anchor, with the subgradient of the penalty that is nearest to minus the gradient. */
  restart(): void {
    const { anchor, anchorGradient, optimality } = this.problem;
    optimality.measure(anchor, anchorGradient);
    for (let k = 0; k < anchor.length; k++) {
      this.s[k] = anchor[k] + this.steps[k] * (optimality.residual[k] - anchorGradient[k]);
    }
    this.x.set(anchor);
    this.z.set(anchor);
    this.offset.fill(0);
    this.anderson.reset();
  }

  /** Keeps z and the unscaled dual. */
  setRho(rho: number): void {
    const ratio = this.rho / rho;
    combine(ratio, this.s, 1 - ratio, this.z, this.s);
    this.rho = rho;
    this.weigh();
    this.solve = undefined;
    this.anderson.reset();
  }

  iterate(): void {
    const { problem, x, z, s, offset, work, image, root } = this;
    const solve = (this.solve ??= this.factor());
    combine(2, z, -1, s, work);
    axpy(-1, problem.anchor, work);
    multiplyEntries(this.weights, work, work);
    axpy(-1, problem.anchorGradient, work);
    solve(work, offset, INNER_REDUCTION);
    addProducts(-1, this.weights, offset, work);
    const smooth = problem.anchorValue + dot(offset, problem.anchorGradient) + dot(offset, work) / 2;

    combine(1, problem.anchor, 1, offset, x);
    combine(1, x, -1, z, work);
    this.primal = this.norm(work) / Math.max(this.norm(x), this.norm(z)) || 0;
    combine(1, s, RELAXATION, work, image);
    multiplyEntries(root, image, image);
    multiplyEntries(root, s, s);
    this.anderson.advance(s, image);
    divideEntries(s, root, s);

    this.previous.set(z);
    problem.penalty.prox(s, this.steps, z);
    combine(1, z, -1, this.previous, work);
    const step = this.norm(work);
    combine(1, s, -1, z, work);
    this.dual = step / Math.max(step, this.norm(work)) || 0;
    this.objective = smooth + problem.penalty.value(z);
  }

  private norm(vector: Float64Array): number {
    multiplyEntries(this.root, vector, this.image);
    return norm2(this.image);
  }

  private weigh(): void {
    scaleInto(this.rho, this.problem.metric, this.weights);
    divideEntries(this.steps.fill(1), this.weights, this.steps);
  }

  /** A ρ too small to outweigh rounding is raised until it does. */
  private factor(): Solver {
    const { size, hessian, ridge } = this.problem;
    const all = Int32Array.from({ length: size }, (_, k) => k);
    for (; Number.isFinite(this.rho); this.setRho(100 * this.rho)) {
      this.factorArena.dispose();
      const shift = this.factorArena.vector(size);
      combine(1, ridge, 1, this.weights, shift);
      const solve = hessian.solver(all, shift, this.factorArena);
      if (solve) return solve;
    }
    throw new Error("The working set's Hessian is not finite.");
  }
}
