import { createPartsOperator } from "../linalg/affine-operator";
import type { Arena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { fill } from "../linalg/vector";
import { flatSize, sizeOf, type Constraint, type Problem } from "../model/problem";

interface RowBlock {
  operator: Operator;
  activity: Float64Array;
  size: Float64Array;
  weights: Float64Array;
}

/** All constraints as one system lower ≤ Ax ≤ upper on the original data. */
export class Rows {
  readonly count: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Ax and |A||x|, as of the last `evaluate`. */
  readonly activity: Float64Array;
  readonly size: Float64Array;
  /** The input of the transposed products. */
  readonly weights: Float64Array;
  private readonly blocks: RowBlock[];

  constructor({ constraints, variables }: Problem, arena: Arena) {
    this.count = flatSize(constraints);
    [this.lower, this.upper] = (["lower", "upper"] as const).map((side) => joinBounds(constraints, side));
    this.activity = arena.vector(this.count);
    this.size = arena.vector(this.count);
    this.weights = arena.vector(this.count);
    this.blocks = constraints.map(({ parts, shape, offset }) => {
      const end = offset + sizeOf(shape);
      return {
        operator: createPartsOperator(parts, sizeOf(shape), variables, arena),
        activity: this.activity.subarray(offset, end),
        size: this.size.subarray(offset, end),
        weights: this.weights.subarray(offset, end),
      };
    });
  }

  evaluate(x: Float64Array): void {
    fill(0, this.activity);
    fill(0, this.size);
    for (const { operator, activity, size } of this.blocks) operator.addWithAbsTo(1, x, activity, size);
  }

  /** |A|·ones, in `weights`. */
  widths(ones: Float64Array): Float64Array {
    this.weights.fill(0);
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

  /** How far row i is outside its bounds, over floor + |bound| + Σ|a_j x_j|. */
  violation(i: number, floor = 1): number {
    return relativeViolation(this.activity[i], this.lower[i], this.upper[i], floor + this.size[i]);
  }

  /** A multiplier may only push against a bound that exists. */
  admissibleDual(i: number, dual: number): number {
    return Number.isFinite(dual > 0 ? this.lower[i] : this.upper[i]) ? dual : 0;
  }
}

function joinBounds(constraints: Constraint[], side: "lower" | "upper"): Float64Array {
  if (constraints.length === 1) return constraints[0][side];
  const joined = new Float64Array(flatSize(constraints));
  for (const constraint of constraints) joined.set(constraint[side], constraint.offset);
  return joined;
}

/** A bound that nothing can meet, such as ≥ ∞, counts as violated by its whole size. */
export function relativeViolation(value: number, lower: number, upper: number, size: number): number {
  if (value >= lower && value <= upper) return 0;
  const bound = value < lower ? lower : upper;
  return Number.isFinite(bound) ? Math.abs(value - bound) / (Math.abs(bound) + size) : 1;
}
