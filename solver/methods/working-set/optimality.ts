import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { axpy } from "../../linalg/vector";
import type { Groups } from "../../atoms/joint/group-norm";
import type { ShrinkageTables } from "./shrinkage";

/** Measures 0 ∈ g + ∂shrinkage(x) entry by entry. A prox leaves x exactly on its kinks and bounds, so this is exact. */
export class Optimality {
  /** The least element of g + ∂shrinkage(x). */
  readonly residual: Float64Array;
  /**
   * How far the entry, or its group, is from optimal. Where it is held at a kink or a bound this is negative: minus the
   * change in the gradient that would move it.
   */
  readonly excess: Float64Array;
  /** The slopes of the hinges and bounds on the two sides of each entry. They are equal inside a piece. */
  readonly below: Float64Array;
  readonly above: Float64Array;
  private readonly table: Record<"start" | "kink" | "left" | "right" | "lower" | "upper", number>;
  private readonly groupNorms: Float64Array;
  private readonly groupExcess: Float64Array;

  constructor(
    private readonly shrinkage: ShrinkageTables,
    arena: Arena,
  ) {
    const { hinges, bounds, groups } = shrinkage;
    const vector = (): Float64Array => arena.vector(bounds.lower.length);
    [this.residual, this.excess, this.below, this.above] = [vector(), vector(), vector(), vector()];
    const [kink, left, right, lower, upper] = [hinges.kink, hinges.left, hinges.right, bounds.lower, bounds.upper].map(
      (values) => address(arena.adopt(values)),
    );
    this.table = { start: address(arena.adoptIndices(hinges.start)), kink, left, right, lower, upper };
    const groupCount = groups?.weights.length ?? 0;
    [this.groupNorms, this.groupExcess] = [new Float64Array(groupCount), new Float64Array(groupCount)];
  }

  /** With a `doubt` about each entry of the gradient, the excess is the most that it may be. */
  measure(x: Float64Array, gradient: Float64Array, doubt?: Float64Array): void {
    const { below, above, residual, excess } = this;
    const { groups } = this.shrinkage;
    this.findSlopes(x);
    if (groups) this.addGroupSlopes(x, groups);
    kernels().intervalResiduals(
      x.length,
      address(gradient),
      address(below),
      address(above),
      address(residual),
      address(excess),
    );
    if (doubt) axpy(1, doubt, excess);
    if (groups) this.measureZeroGroups(groups);
  }

  findSlopes(x: Float64Array): void {
    const { start, kink, left, right, lower, upper } = this.table;
    kernels().hingeSlopes(
      x.length,
      address(x),
      start,
      kink,
      left,
      right,
      lower,
      upper,
      address(this.below),
      address(this.above),
    );
  }

  private addGroupSlopes(x: Float64Array, { groupOf, weights }: Groups): void {
    const norms = this.groupNorms.fill(0);
    for (let j = 0; j < x.length; j++) norms[groupOf[j]] += x[j] * x[j];
    for (let group = 0; group < norms.length; group++) norms[group] = Math.sqrt(norms[group]);
    for (let j = 0; j < x.length; j++) {
      const slope = norms[groupOf[j]] > 0 ? (weights[groupOf[j]] * x[j]) / norms[groupOf[j]] : 0;
      this.below[j] += slope;
      this.above[j] += slope;
    }
  }

  /** At zero, a group's norm absorbs any residual that is no longer than its weight. */
  private measureZeroGroups({ groupOf, weights }: Groups): void {
    const { residual, excess, groupNorms } = this;
    const squares = this.groupExcess.fill(0);
    for (let j = 0; j < excess.length; j++) if (excess[j] > 0) squares[groupOf[j]] += excess[j] * excess[j];
    for (let j = 0; j < excess.length; j++) {
      const group = groupOf[j];
      if (group === 0 || groupNorms[group] > 0) continue;
      const length = Math.sqrt(squares[group]);
      excess[j] = length - weights[group];
      residual[j] *= excess[j] > 0 ? excess[j] / length : 0;
    }
  }
}
