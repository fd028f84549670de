import { Arena } from "../../linalg/heap";
import { axpy, dot } from "../../linalg/vector";
import type { Solver } from "./hessian";
import type { Subproblem } from "./subproblem";

/** Relative shifts of the diagonal, tried in turn. They make a face with dependent columns solvable. */
const SHIFTS = [1e-12, 1e-9, 1e-6];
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
  private factored: { face: Int32Array; solve: Solver } | undefined;
  private readonly factorArena = new Arena();
  /** After a step that was cut short, the face is not yet at its minimum, so no entry joins it. */
  private mayRelease = true;

  constructor(
    private readonly problem: Subproblem,
    arena: Arena,
  ) {
    const vector = (): Float64Array => arena.vector(problem.size);
    [this.point, this.gradient, this.move, this.curved] = [vector(), vector(), vector(), vector()];
    [this.descent, this.direction, this.low, this.high] = [vector(), vector(), vector(), vector()];
    this.members = new Int32Array(problem.size);
  }

  dispose(): void {
    this.factorArena.dispose();
  }

  startFrom(point: Float64Array, gradient: Float64Array, value: number): void {
    this.point.set(point);
    this.gradient.set(gradient);
    this.value = value;
    this.mayRelease = true;
  }

  /** Takes steps until the violation is within the target, which it reports, or until they have cost `budget`. */
  run(target: number, budget: number, shouldStop: () => unknown): boolean {
    const { hessian } = this.problem;
    const limit = hessian.spent + budget;
    while (hessian.spent < limit && !shouldStop()) {
      const moved = this.step(target);
      if (this.problem.violation(this.point, this.gradient) <= target) return true;
      if (!moved && this.mayRelease) return false;
      this.mayRelease ||= !moved;
    }
    return false;
  }

  private step(target: number): boolean {
    const face = this.chooseFace(target);
    const solve = face.length > 0 ? this.solverFor(face) : undefined;
    if (!solve) return false;
    const violation = this.problem.violation(this.point, this.gradient);
    const reduction = Math.min(0.1, Math.max(0.01, (0.3 * target) / violation));
    solve(this.descent.subarray(0, face.length), this.direction.subarray(0, face.length).fill(0), reduction);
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
    const { optimality, metric, size } = this.problem;
    optimality.findSlopes(this.point);
    let count = 0;
    for (let k = 0; k < size; k++) {
      const falling = this.gradient[k] + optimality.below[k];
      const rising = this.gradient[k] + optimality.above[k];
      const isInside = optimality.below[k] === optimality.above[k];
      if (!isInside && !(this.mayRelease && Math.max(falling, -rising) > (target / 2) * Math.sqrt(metric[k]))) continue;
      this.members[count] = k;
      this.descent[count] = falling > 0 ? -falling : -rising;
      this.low[count] = isInside || falling > 0 ? this.endOfPiece(k, -1) : this.point[k];
      this.high[count++] = isInside || rising < 0 ? this.endOfPiece(k, 1) : this.point[k];
    }
    this.mayRelease = true;
    return this.members.subarray(0, count);
  }

  private endOfPiece(k: number, side: 1 | -1): number {
    const { hinges, bounds } = this.problem.tables;
    let end = side > 0 ? bounds.upper[k] : bounds.lower[k];
    for (let at = hinges.start[k]; at < hinges.start[k + 1]; at++) {
      const kink = hinges.kink[at];
      if (hinges.left[at] < hinges.right[at] && side * kink > side * this.point[k] && side * kink < side * end)
        end = kink;
    }
    return end;
  }

  private solverFor(face: Int32Array): Solver | undefined {
    const { hessian, ridge, metric } = this.problem;
    const last = this.factored;
    if (last?.face.length === face.length && last.face.every((k, at) => k === face[at])) return last.solve;
    this.factored = undefined;
    for (const share of SHIFTS) {
      this.factorArena.dispose();
      const shift = this.factorArena.vector(face.length);
      face.forEach((k, at) => (shift[at] = ridge[k] + share * metric[k]));
      const solve = hessian.solver(face, shift, this.factorArena);
      if (solve) return (this.factored = { face: face.slice(), solve }).solve;
    }
    return undefined;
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
