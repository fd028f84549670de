import type { Arena } from "../../linalg/heap";
import { axpy, scaleInto } from "../../linalg/vector";
import { planFactorisation } from "../../systems/choose";
import { productCost } from "../../systems/costs";
import type { LinearSystem } from "../../systems/linear-system";
import type { SystemMatrix } from "../../systems/system-matrix";
import type { BlockGram, BlockHessian } from "./block-gram";
import { scatter } from "./scatter";

/** A block is factored for a few values of ρ, and solved with at every sweep. */
const USAGE = { factorisations: 3, solves: 300 };
/** Without a factor each sweep takes an inner solve to full accuracy, which over a run costs at least this much. */
const INNER_SOLVES = { flops: 3e9, products: 50_000 };
/** The share of its own diagonal that is added to a Hessian that may be singular. */
const SHIFT = 1e-9;
/** Each pass of refinement multiplies the error by about the shift. */
const SHIFTED_PASSES = 3;
/** A solve that recovers a known vector this closely has met no null space. */
const RECOVERY = 1e-6;

/**
 * Solves with a Hessian H that may be singular. Then it factors H + δ · diag(H) and refines, which gives the solution
 * that is least in the diagonal's norm.
 */
export class SemidefiniteSolver {
  private isShifted: boolean;
  private rho = NaN;
  private readonly remainder: Float64Array;

  /** Nothing if a factorisation would not fit or pay. */
  static for(hessian: BlockHessian, arena: Arena): SemidefiniteSolver | undefined {
    const { penalty, objective } = hessian;
    const groupsOf = (gram: BlockGram): SystemMatrix["groups"] =>
      gram.general
        .filter(({ isForm }) => !isForm)
        .map(({ map, weight }) => ({
          parts: [{ offset: 0, scale: Math.sqrt(weight), map }],
          weights: arena.vector(map.rows).fill(1),
          family: gram,
        }));
    const forms = objective.general
      .filter(({ isForm }) => isForm)
      .map(({ map, weight }) => ({ offset: 0, scale: weight, map }));
    const groups = [...groupsOf(penalty), ...groupsOf(objective)];
    const matrix = { diagonal: arena.vector(penalty.size), forms, groups };
    const plan = planFactorisation(
      matrix,
      USAGE,
      Math.max(INNER_SOLVES.flops, INNER_SOLVES.products * productCost(matrix)),
    );
    return plan && new SemidefiniteSolver(hessian, plan.create(arena), arena);
  }

  private constructor(
    private readonly hessian: BlockHessian,
    readonly system: LinearSystem,
    private readonly arena: Arena,
  ) {
    this.isShifted = system.plan.needsDiagonal && !this.isPlainlyDefinite();
    this.remainder = arena.vector(hessian.penalty.size);
  }

  /** To be followed by the system's `decompose`, and then by `check`. */
  prepare(rho: number): void {
    const { penalty, objective } = this.hessian;
    this.rho = rho;
    const { diagonal, groups } = this.system.plan.matrix;
    penalty.plain.forEach((plain, j) => {
      const whole = rho * penalty.diagonal[j] + objective.diagonal[j];
      diagonal[j] = rho * plain + objective.plain[j] + (this.isShifted ? SHIFT * (whole || 1) : 0);
    });
    for (const { weights, family } of groups) if (family === penalty) weights.fill(rho);
    this.system.load(0);
  }

  /** Factors again, with the shift, if the Hessian turns out to be singular. */
  check(): void {
    if (this.isShifted || (this.system.isDefinite() && (this.isPlainlyDefinite() || this.recoversProbe()))) return;
    this.isShifted = true;
    this.prepare(this.rho);
    this.system.decompose();
  }

  /** out = H⁺ · rhs */
  solve(rhs: Float64Array, out: Float64Array): void {
    scaleInto(1, rhs, out);
    this.system.solve(out);
    for (let pass = 1; this.isShifted && pass < SHIFTED_PASSES; pass++) {
      scaleInto(1, rhs, this.remainder);
      this.addProduct(-1, out, this.remainder);
      this.system.solve(this.remainder);
      axpy(1, this.remainder, out);
    }
  }

  /** Whether solving undoes a product with H, which it cannot in a null direction. */
  recoversProbe(): boolean {
    const { penalty, objective } = this.hessian;
    const [probe, product, recovered] = [0, 1, 2].map(() => this.arena.vector(penalty.size));
    const scales = penalty.diagonal.map((entry, j) => 1 / Math.sqrt(this.rho * entry + objective.diagonal[j] || 1));
    scatter(probe).forEach((entry, j) => (probe[j] = entry * scales[j]));
    this.addProduct(1, probe, product);
    this.solve(product, recovered);
    return recovered.every((entry, j) => Math.abs(entry - probe[j]) <= RECOVERY * scales[j]);
  }

  private addProduct(scale: number, v: Float64Array, out: Float64Array): void {
    this.hessian.penalty.addTo(scale * this.rho, v, out);
    this.hessian.objective.addTo(scale, v, out);
  }

  private isPlainlyDefinite(): boolean {
    const { penalty, objective } = this.hessian;
    return penalty.plain.every((entry, j) => entry + objective.plain[j] > 0);
  }
}
