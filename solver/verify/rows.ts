import type { ConvexSet } from "../cones/convex-set";
import { createSet } from "../cones/create-set";
import { createPartsOperator } from "../linalg/affine-operator";
import { relativeViolation, rowFloor, weighRows } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { ABSENT } from "../linalg/subsets";
import { fill } from "../linalg/vector";
import { flatSize, sizeOf, type Constraint, type Problem } from "../model/problem";

interface RowBlock {
  operator: Operator;
  activity: Float64Array;
  size: Float64Array;
  weights: Float64Array;
  offset: number;
  set: ConvexSet;
}

/** All constraints as one system, with Ax between its bounds or in its cones, on the original data. */
export class Rows {
  readonly count: number;
  lower: Float64Array;
  upper: Float64Array;
  /** Ax and |A||x|, as of the last `evaluate`. */
  readonly activity: Float64Array;
  readonly size: Float64Array;
  /** The input of the transposed products. */
  readonly weights: Float64Array;
  private readonly blocks: RowBlock[];
  /** For each row of a cone, one more than the index of its block; empty if there are no cones. */
  readonly coneOf: Int32Array;
  /** The violation of each block of cones at the first floor asked for since the last `evaluate`. */
  private readonly coneViolations = new Map<RowBlock, { amount: number }>();

  constructor({ constraints, variables }: Problem, arena: Arena) {
    this.count = flatSize(constraints);
    [this.lower, this.upper] = (["lower", "upper"] as const).map((side) => joinBounds(constraints, side, arena));
    this.activity = arena.vector(this.count);
    this.size = arena.vector(this.count);
    this.weights = arena.vector(this.count);
    this.coneOf = arena.indices(constraints.some(({ cone }) => cone) ? this.count : 0);
    this.blocks = constraints.map((constraint, index) => {
      const { parts, shape, offset } = constraint;
      const end = offset + sizeOf(shape);
      const block = {
        offset,
        set: createSet(constraint, arena),
        operator: createPartsOperator(parts, sizeOf(shape), variables, arena),
        activity: this.activity.subarray(offset, end),
        size: this.size.subarray(offset, end),
        weights: this.weights.subarray(offset, end),
      };
      if (constraint.cone) this.coneOf.fill(index + 1, offset, end);
      return block;
    });
  }

  /** The activity, the bounds and the size, in the order in which passes take them. */
  get standing(): [Float64Array, Float64Array, Float64Array, Float64Array] {
    return [this.activity, this.lower, this.upper, this.size];
  }

  /** Takes the bounds of a problem with the same matrices. They are kept in this arena. */
  update({ constraints }: Problem, arena: Arena): void {
    this.lower = joinBounds(constraints, "lower", arena);
    this.upper = joinBounds(constraints, "upper", arena);
    this.blocks.forEach((block, k) => {
      const [first, end] = [block.offset, block.offset + block.set.size];
      const [lower, upper] = [this.lower.subarray(first, end), this.upper.subarray(first, end)];
      block.set = createSet({ lower, upper, cone: constraints[k].cone }, arena);
    });
  }

  evaluate(x: Float64Array): void {
    fill(0, this.activity);
    fill(0, this.size);
    this.coneViolations.clear();
    for (const { operator, activity, size } of this.blocks) operator.addWithAbsTo(1, x, activity, size);
  }

  /** |A|·ones, in `weights`. */
  widths(ones: Float64Array): Float64Array {
    fill(0, this.weights);
    for (const { operator, weights } of this.blocks) operator.addAbsTo(1, ones, weights);
    return this.weights;
  }

  /** out −= A'·weights and sizes += |A|'|weights| */
  subtractTranspose(out: Float64Array, sizes: Float64Array): void {
    for (const { operator, weights } of this.blocks) operator.addTransposeWithAbsTo(-1, weights, out, sizes);
  }

  /** out += |A|'|weights| */
  addAbsTranspose(out: Float64Array): void {
    for (const { operator, weights } of this.blocks) operator.addAbsTransposeTo(1, weights, out);
  }

  /** How far row i is outside its bounds, over floor + |bound| + Σ|a_j x_j|. A row of a cone has its constraint's. */
  violation(i: number, floor = 1): number {
    if (!this.isInCone(i))
      return relativeViolation(this.activity[i], this.lower[i], this.upper[i], floor + this.size[i]);
    const block = this.blocks[this.coneOf[i] - 1];
    let known = this.coneViolations.get(block);
    if (!known) this.coneViolations.set(block, (known = block.set.violation(block.activity, block.size, floor)));
    return known.amount;
  }

  /** With each row's floor from its width and the length of x, and then `unaided`, as if there were no floors. */
  worstViolation(widths: Float64Array | undefined, length: number): { worst: number; unaided: number } {
    const ofCones = new Float64Array(this.coneOf.length && this.blocks.length + 1);
    for (let k = 1; k < ofCones.length; k++) {
      const { offset } = this.blocks[k - 1];
      if (this.coneOf[offset] === k) ofCones[k] = this.violation(offset, widths ? rowFloor(widths[offset], length) : 0);
    }
    const found = new Float64Array(2);
    weighRows(...this.standing, this.coneOf, ofCones, widths ?? ABSENT, length, found);
    return { worst: found[0], unaided: found[1] };
  }

  isInCone(i: number): boolean {
    return i < this.coneOf.length && this.coneOf[i] !== 0;
  }

  /** Sets `weights` to the nearest multipliers that push only against bounds that exist, or into their cones. */
  admit(y: Float64Array): Float64Array {
    for (const { set, offset, weights } of this.blocks) set.projectDual(y.subarray(offset, offset + set.size), weights);
    return this.weights;
  }

  /** A multiplier may only push against a bound that exists. */
  admissibleDual(i: number, dual: number): number {
    return this.isInCone(i) || Number.isFinite(dual > 0 ? this.lower[i] : this.upper[i]) ? dual : 0;
  }
}

function joinBounds(constraints: Constraint[], side: "lower" | "upper", arena: Arena): Float64Array {
  if (constraints.length === 1) return arena.adopt(constraints[0][side]);
  const joined = arena.vector(flatSize(constraints));
  for (const constraint of constraints) joined.set(constraint[side], constraint.offset);
  return joined;
}
