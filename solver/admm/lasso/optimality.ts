import type { PenaltyTables } from "./penalty";

/** Measures 0 ∈ g + ∂penalty(x) entry by entry. A prox leaves x exactly on its kinks and bounds, so this is exact. */
export class Optimality {
  /** The least element of g + ∂penalty(x). */
  readonly residual: Float64Array;
  /**
   * How far the entry, or its group, is from optimal. Where it is held at a kink or a bound this is negative: minus the
   * change in the gradient that would move it.
   */
  readonly excess: Float64Array;
  /** The penalty's slopes on the two sides of the entry last given to `findSlopes`. */
  below = 0;
  above = 0;
  private readonly groupNorms: Float64Array;
  private readonly groupExcess: Float64Array;

  constructor(private readonly penalty: PenaltyTables) {
    const size = penalty.bounds.lower.length;
    const groupCount = penalty.groups?.weights.length ?? 0;
    [this.residual, this.excess] = [new Float64Array(size), new Float64Array(size)];
    [this.groupNorms, this.groupExcess] = [new Float64Array(groupCount), new Float64Array(groupCount)];
  }

  /** With a `doubt` about each entry of the gradient, the excess is the most that it may be. */
  measure(x: Float64Array, gradient: Float64Array, doubt?: Float64Array): void {
    const { groups } = this.penalty;
    if (groups) this.measureGroupNorms(x, groups.groupOf);
    for (let j = 0; j < x.length; j++) {
      let slope = gradient[j];
      if (groups && x[j] !== 0)
        slope += (groups.weights[groups.groupOf[j]] * x[j]) / this.groupNorms[groups.groupOf[j]];
      this.findSlopes(j, x[j]);
      const falling = slope + this.below;
      const rising = slope + this.above;
      this.residual[j] = falling > 0 ? falling : Math.min(rising, 0);
      this.excess[j] = Math.max(falling, -rising) + (doubt ? doubt[j] : 0);
    }
    if (groups) this.measureZeroGroups(groups.groupOf, groups.weights);
  }

  findSlopes(j: number, value: number): void {
    const { hinges, bounds } = this.penalty;
    let below = 0;
    let above = 0;
    for (let at = hinges.start[j]; at < hinges.start[j + 1]; at++) {
      below += value > hinges.kink[at] ? hinges.right[at] : hinges.left[at];
      above += value < hinges.kink[at] ? hinges.left[at] : hinges.right[at];
    }
    this.below = value <= bounds.lower[j] ? -Infinity : below;
    this.above = value >= bounds.upper[j] ? Infinity : above;
  }

  private measureGroupNorms(x: Float64Array, groupOf: Int32Array): void {
    const norms = this.groupNorms.fill(0);
    for (let j = 0; j < x.length; j++) norms[groupOf[j]] += x[j] * x[j];
    for (let group = 0; group < norms.length; group++) norms[group] = Math.sqrt(norms[group]);
  }

  /** At zero, a group's norm absorbs any residual that is no longer than its weight. */
  private measureZeroGroups(groupOf: Int32Array, weights: Float64Array): void {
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
