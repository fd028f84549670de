import type { Arena } from "../../../linalg/heap";
import { axpy, clamp, combine, divideEntries, fill, multiplyEntries, scaleInto } from "../../../linalg/vector";
import { Anderson } from "../../splitting/anderson";
import type { KktSolver } from "../kkt";
import type { Point } from "../../../reduce/program";
import type { EntryVector, ScaledProgram } from "../../../reduce/scaling/scaled-program";

const RELAXATION = 1.6;
const ANDERSON_MEMORY = 8;

/**
 * Two-block ADMM on  f(h) + box(z)  subject to  h = z,  where h = (x, Ax) carries the objective and the rows. With
 * penalties R and the scaled multiplier u = −dual / R:
 *
 *     h = argmin f(h) + ½‖h − (z − u)‖²_R,      v = λh + (1 − λ)z + u,      z = clamp(v),      u = v − z
 *
 * So v is the whole state, and the step is nonexpansive in R^½·v, which is what Anderson's method is given.
 */
export class AdmmIteration {
  readonly z: EntryVector;
  readonly u: Float64Array;
  private readonly h: EntryVector;
  private readonly target: EntryVector;
  private readonly penalties: EntryVector;
  private readonly roots: Float64Array;
  private readonly state: Float64Array;
  private readonly anderson: Anderson;

  constructor(
    private readonly program: ScaledProgram,
    private readonly kkt: KktSolver,
    arena: Arena,
  ) {
    [this.z, this.h, this.target, this.penalties] = Array.from({ length: 4 }, () => program.createVector());
    [this.u, this.roots, this.state] = Array.from({ length: 3 }, () => program.createVector().all);
    this.anderson = new Anderson(program.entries, ANDERSON_MEMORY, arena);
  }

  /** `values` are (x, Ax). Call `setPenalties` next. */
  startFrom(values: Float64Array, dual: Float64Array): void {
    clamp(values, this.program.lower, this.program.upper, this.z.all);
    fill(1, this.penalties.all);
    scaleInto(-1, dual, this.u);
  }

  /** Keeps z and the dual as they are. False if it was interrupted. */
  setPenalties(penalties: Float64Array, interrupted: () => boolean): boolean {
    const { z, u, roots, state } = this;
    multiplyEntries(u, this.penalties.all, u);
    divideEntries(u, penalties, u);
    scaleInto(1, penalties, this.penalties.all);
    for (let k = 0; k < penalties.length; k++) roots[k] = Math.sqrt(penalties[k]);
    combine(1, z.all, 1, u, state);
    multiplyEntries(roots, state, state);
    this.anderson.reset();
    return this.kkt.setPenalties(penalties, interrupted);
  }

  acceleratedStep(): void {
    const { z, u, state, roots } = this;
    const image = this.minimiseFirstBlock();
    combine(RELAXATION, image, 1 - RELAXATION, z.all, image);
    axpy(1, u, image);
    multiplyEntries(roots, image, image);
    this.anderson.advance(state, image);
    divideEntries(state, roots, u);
    clamp(u, this.program.lower, this.program.upper, z.all);
    axpy(-1, z.all, u);
  }

  /** The paper's step, in which the multiplier moves by α / ρ of the usual amount. */
  plainStep(stepRatio: number): void {
    const { z, u } = this;
    const h = this.minimiseFirstBlock();
    combine(1, h, 1, u, z.all);
    clamp(z.all, this.program.lower, this.program.upper, z.all);
    axpy(-1, z.all, h);
    axpy(stepRatio, h, u);
  }

  writePoint({ x, dual }: Point): void {
    scaleInto(1, this.z.variables, x);
    multiplyEntries(this.penalties.all, this.u, dual);
    scaleInto(-1, dual, dual);
  }

  private minimiseFirstBlock(): Float64Array {
    const { h, target, penalties } = this;
    combine(1, this.z.all, -1, this.u, target.all);
    multiplyEntries(penalties.variables, target.variables, h.variables);
    axpy(-1, this.program.linear, h.variables);
    scaleInto(1, target.rows, h.rows);
    this.kkt.solve(h.all);
    divideEntries(h.rows, penalties.rows, h.rows);
    axpy(1, target.rows, h.rows);
    return h.all;
  }
}
