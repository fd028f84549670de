import type { Arena } from "../../linalg/heap";
import { allowInterruption } from "../../linalg/interruption";
import { pick, scatter } from "../../linalg/subsets";
import { axpy, dot } from "../../linalg/vector";
import type { Solver } from "./hessian";
import { endOfPiece } from "./shrinkage";
import type { Subproblem } from "./subproblem";

/** A relative shift of the diagonal, which makes a face with dependent columns solvable. */
const SHIFT = 1e-12;
const BACKTRACKING = 0.3;
const MAXIMUM_TRIALS = 6;

/**
 * An active-set method, for when ADMM has nearly found which entries rest at kinks and bounds. The objective is a
 * quadratic in the others, the face, so one Newton step minimises it there. Entries that the step would carry past the
 * end of their piece stop at that end, and the step is shortened until the objective falls.
 */
export class Polish {
  readonly point: Float64Array;
  value = Infinity;
  private readonly gradient: Float64Array;
  private readonly move: Float64Array;
  private readonly curved: Float64Array;
  /** By position in the face: minus the objective's slope, the Newton step, and the ends of the piece. */
  private readonly descent: Float64Array;
  private readonly direction: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly members: Int32Array;
  private readonly factorise: (shift: Float64Array) => Solver;
  /** After a step that was cut short, the face is not yet at its minimum, so no entry joins it. */
  private mayRelease = true;

  constructor(
    private readonly problem: Subproblem,
    arena: Arena,
  ) {
    const vector = (): Float64Array => arena.vector(problem.size);
    [this.point, this.gradient, this.move, this.curved] = [vector(), vector(), vector(), vector()];
    [this.descent, this.direction, this.low, this.high] = [vector(), vector(), vector(), vector()];
    this.factorise = problem.hessian.createFactoriser();
    this.members = new Int32Array(problem.size);
  }

  startFrom(point: Float64Array, gradient: Float64Array, value: number): void {
    this.point.set(point);
    this.gradient.set(gradient);
    this.value = value;
    this.mayRelease = true;
  }

  /** Takes steps until the violation is within the target, which it reports, or until they have cost `budget`. */
  run(target: number, budget: number): boolean {
    const { hessian } = this.problem;
    const limit = hessian.spent + budget;
    while (hessian.spent < limit) {
      allowInterruption();
      const moved = this.step(target);
      if (this.problem.violation(this.point, this.gradient) <= target) return true;
      if (!moved && this.mayRelease) return false;
      this.mayRelease ||= !moved;
    }
    return false;
  }

  private step(target: number): boolean {
    const face = this.chooseFace(target);
    if (face.length === 0) return false;
    const violation = this.problem.violation(this.point, this.gradient);
    const reduction = Math.min(0.1, Math.max(0.01, (0.3 * target) / violation));
    this.findDirection(face, reduction);
    const reach = this.reach(face);
    for (let trial = 0, length = 1; ; trial++, length *= BACKTRACKING) {
      const isLast = length <= reach || trial === MAXIMUM_TRIALS;
      if (this.tryLength(face, isLast ? Math.min(1, reach) : length)) break;
      if (isLast) return false;
      this.mayRelease = false;
    }
    return true;
  }

  /** The entries inside a piece, and those that their gradient pushes into one. */
  private chooseFace(target: number): Int32Array {
    const { optimality, metric, size, tables } = this.problem;
    optimality.findSlopes(this.point);
    let count = 0;
    for (let k = 0; k < size; k++) {
      const falling = this.gradient[k] + optimality.below[k];
      const rising = this.gradient[k] + optimality.above[k];
      const isInside = optimality.below[k] === optimality.above[k];
      if (!isInside && !(this.mayRelease && Math.max(falling, -rising) > (target / 2) * Math.sqrt(metric[k]))) continue;
      this.members[count] = k;
      this.descent[count] = falling > 0 ? -falling : -rising;
      this.low[count] = isInside || falling > 0 ? endOfPiece(tables, k, this.point[k], -1) : this.point[k];
      this.high[count++] = isInside || rising < 0 ? endOfPiece(tables, k, this.point[k], 1) : this.point[k];
    }
    this.mayRelease = true;
    return this.members.subarray(0, count);
  }

  /** The Newton step on the face, with the other entries held. */
  private findDirection(face: Int32Array, reduction: number): void {
    const { ridge, metric } = this.problem;
    const { move: shift, curved: step } = this;
    shift.fill(Infinity);
    for (const k of face) shift[k] = ridge[k] + SHIFT * metric[k];
    this.factorise(shift)(scatter(this.descent, face, step.fill(0)), reduction);
    pick(step, face, this.direction);
  }

  /** The length at which the first entry that moves at all meets the end of its piece. */
  private reach(face: Int32Array): number {
    let reach = Infinity;
    for (let at = 0; at < face.length; at++) {
      const room = this.lengthToEnd(at, face[at]);
      if (room > 0) reach = Math.min(reach, room);
    }
    return reach;
  }

  private lengthToEnd(at: number, k: number): number {
    return (this.endAhead(at) - this.point[k]) / this.direction[at];
  }

  private endAhead(at: number): number {
    return this.direction[at] > 0 ? this.high[at] : this.low[at];
  }

  private landing(at: number, k: number, length: number): number {
    if (this.direction[at] === 0) return this.point[k];
    return length >= this.lengthToEnd(at, k) ? this.endAhead(at) : this.point[k] + length * this.direction[at];
  }

  /** Moves by this length if that lowers the objective. */
  private tryLength(face: Int32Array, length: number): boolean {
    const { point, move, curved } = this;
    let change = 0;
    move.fill(0);
    for (let at = 0; at < face.length; at++) {
      const k = face[at];
      move[k] = this.landing(at, k, length) - point[k];
      change -= this.descent[at] * move[k];
    }
    this.problem.curvatureTimes(move, curved);
    change += dot(move, curved) / 2;
    if (!(change < 0)) return false;
    for (let at = 0; at < face.length; at++) point[face[at]] = this.landing(at, face[at], length);
    axpy(1, curved, this.gradient);
    this.value += change;
    return true;
  }
}
