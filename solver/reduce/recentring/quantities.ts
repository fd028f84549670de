import { atomOf } from "../../atoms/atoms";
import { uniformScale } from "../../atoms/joint/picks";
import { traitsOf } from "../../atoms/terms";
import { numberRuns, unitsOfQuantities } from "../../linalg/generated/passes";
import { type Cone, coneSize } from "../../model/cone";
import { type AffinePart, flatSize, type Problem, sizeOf, type Term } from "../../model/problem";
import type { Composite } from "../composite";

/** A constraint's rows or a term's argument, and where its entries start among the quantities. */
export interface Expression {
  first: number;
  size: number;
  parts: AffinePart[];
}

/** The constraints, and then the terms. */
export function expressionsOf({ variables, constraints, objective }: Problem): Expression[] {
  let next = flatSize(variables);
  return [...constraints, ...objective.terms.map(({ argument }) => argument)].map(({ shape, parts }) => {
    const size = sizeOf(shape);
    return { first: (next += size) - size, size, parts };
  });
}

/** log det(DSD) = log det S + a constant, so such a term's argument may change its units as a semidefinite cone may. */
export function isLogDet(term: Term): boolean {
  return traitsOf(term).spectrum === "logarithms";
}

/**
 * All that has a unit: the entries of the variables, then of the rows, then of the terms' arguments. A change of units
 * must map each cone onto itself and keep each variable's prox, so not every quantity is free to have its own. The unit
 * of quantity k is the geometric mean of the measures `left[k]` and `right[k]`, which differ only in a symmetric matrix.
 */
export class Quantities {
  readonly count: number;
  readonly expressions: Expression[];
  readonly left: Int32Array;
  readonly right: Int32Array;
  measures = 0;

  constructor({ problem, own, coupled }: Composite) {
    const { variables, constraints, objective } = problem;
    this.expressions = expressionsOf(problem);
    this.count = this.expressions.reduce((total, { size }) => total + size, flatSize(variables));
    [this.left, this.right] = [new Int32Array(this.count), new Int32Array(this.count)];

    const whole = new Set(coupled.flatMap(({ terms, argument }) => (argument === terms[0]?.argument ? [] : terms)));
    for (const { terms } of own)
      for (const term of terms) if (atomOf(term.function).takes !== "entries") whole.add(term);
    const tied = new Set(
      [...whole].filter((term) => !isLogDet(term)).map(({ argument }) => argument.parts[0].variable),
    );
    variables.forEach(({ offset, shape, symmetric }, index) => {
      const size = sizeOf(shape);
      if (symmetric && !tied.has(index)) this.assignMatrices(offset, size, shape[0] ?? 1);
      else this.assignRuns(offset, size, tied.has(index) ? size : 1);
    });
    constraints.forEach(({ cone }, k) => this.assignRows(this.expressions[k], cone));
    objective.terms.forEach((term, k) => this.assignArgument(this.expressions[constraints.length + k], term, problem));
  }

  /** Each quantity's unit, as a power of 2 so that dividing by it is exact. */
  unitsOf(logarithms: Float64Array): Float64Array {
    const units = new Float64Array(this.count);
    unitsOfQuantities(this.left, this.right, logarithms, units);
    return units;
  }

  private assignRows({ first, size }: Expression, cone: Cone | undefined): void {
    if (cone?.kind === "semidefinite") this.assignMatrices(first, size, cone.order);
    else this.assignRuns(first, size, cone ? coneSize(cone) : 1);
  }

  private assignArgument({ first, size, parts }: Expression, term: Term, { variables }: Problem): void {
    const { function: call, argument } = term;
    if (!isLogDet(term)) {
      const isByEntry = atomOf(call).takes === "entries" || call.groups || traitsOf(term).quadratic;
      return this.assignRuns(first, size, isByEntry ? 1 : size);
    }
    const { offset, symmetric } = variables[parts[0].variable];
    if (parts.length > 1 || !symmetric || uniformScale(argument) !== 1)
      return this.assignMatrices(first, size, argument.shape[0] ?? 1);
    for (const side of [this.left, this.right]) side.copyWithin(first, offset, offset + size);
  }

  private assignRuns(first: number, size: number, length: number): void {
    numberRuns(
      this.measures,
      length,
      this.left.subarray(first, first + size),
      this.right.subarray(first, first + size),
    );
    this.measures += size && size / length;
  }

  private assignMatrices(first: number, size: number, order: number): void {
    for (let at = first; at < first + size; this.measures += order) {
      for (let j = 0; j < order; j++) {
        for (let i = 0; i < order; i++, at++) {
          this.left[at] = this.measures + i;
          this.right[at] = this.measures + j;
        }
      }
    }
  }
}
