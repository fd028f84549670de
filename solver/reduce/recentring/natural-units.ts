import { constantHessian, traitsOf } from "../../atoms/terms";
import { allowInterruption } from "../../linalg/interruption";
import type { Bounds } from "../../model/cone";
import { denseEntry, forEachEntry, type LinearMap } from "../../model/matrix";
import { flatSize, type Term } from "../../model/problem";
import type { Composite } from "../composite";
import { LogarithmicFit, NONE } from "./logarithmic-fit";
import { type Expression, Quantities } from "./quantities";

/** A coefficient ties two units. A constant may be an offset, and the objective's parts need not be alike at all. */
const WEIGHTS = { coefficient: 1, constant: 0.25, objective: 0.08 };
const FIT_WORK = 1e6;
/** The sizes of a dense matrix's rows and columns show in this many entries of each. */
const SAMPLES = 6;

/** The units in which a model's numbers are nearest to 1. They follow any change of the user's own units. */
export interface NaturalUnits {
  quantities: Quantities;
  /** To base 2: of each measure, and then of the objective. */
  logarithms: Float64Array;
  /** For each measure, the first of those that coefficients join it to. Such a part can be magnified on its own. */
  partOf: Int32Array;
}

/** Curtis and Reid's scaling, extended to constants, terms and cones. */
export function naturalUnits(model: Composite): NaturalUnits {
  const { variables, constraints, objective } = model.problem;
  const quantities = new Quantities(model);
  const { count, measures, expressions } = quantities;
  const [left, right] = [quantities.left, quantities.right].map((side) => {
    const withObjective = new Int32Array(count + 1).fill(measures);
    withObjective.set(side);
    return withObjective;
  });
  const fit = new LogarithmicFit(left, right, measures + 1);
  const parts = new Partition(measures);
  for (let k = 0; k < count; k++) parts.join(left[k], right[k]);
  for (const { first, parts: summands } of expressions) {
    allowInterruption();
    for (const { variable, scale, map } of summands) {
      const { offset } = variables[variable];
      sampleEntries(map, (i, j, value) => {
        fit.add(first + i, offset + j, scale * value, WEIGHTS.coefficient);
        parts.join(left[first + i], left[offset + j]);
      });
    }
  }
  for (const variable of variables) addBounds(fit, variable.offset, variable);
  for (const constraint of constraints) addBounds(fit, flatSize(variables) + constraint.offset, constraint);
  objective.linear.forEach((cost, j) => fit.add(count, j, cost, WEIGHTS.objective));
  objective.terms.forEach((term, k) => addTerm(fit, expressions[constraints.length + k], term, count));
  return { quantities, logarithms: fit.solve(FIT_WORK), partOf: parts.firsts() };
}

/** The width of an interval does not depend on where zero is, so it speaks for both ends. */
function addBounds(fit: LogarithmicFit, first: number, { lower, upper }: Bounds): void {
  for (let i = 0; i < lower.length; i++) {
    const width = upper[i] - lower[i];
    const end = Number.isFinite(lower[i]) ? lower[i] : upper[i];
    fit.add(first + i, NONE, width > 0 && width < Infinity ? width : end, WEIGHTS.constant);
  }
}

function addTerm(fit: LogarithmicFit, { first, size }: Expression, term: Term, objective: number): void {
  const { function: call, argument, weight, weights } = term;
  const { degree, isAsymptotic, isIndicator } = traitsOf(term);
  argument.constant.forEach((constant, i) => fit.add(first + i, NONE, constant, WEIGHTS.constant));
  const hessian = constantHessian(term);
  if (hessian) {
    forEachEntry(hessian.matrix, (i, j, value) => {
      if (i === j) fit.add(first + i, objective, 1 / Math.sqrt(hessian.scale * value), WEIGHTS.objective, 1 / 2);
    });
    return;
  }
  // A function that is not homogeneous has a length of its own: a threshold, a radius, or the 1 of an exponential.
  const length = call.number ?? (isAsymptotic ? 1 : 0);
  for (let i = 0; i < size; i++) {
    const own = weight * (weights?.[call.groups?.groupOf[i] ?? i] ?? 1);
    if (degree) fit.add(first + i, objective, own ** (-1 / degree), WEIGHTS.objective, 1 / degree);
    else fit.add(first + i, NONE, length, WEIGHTS.constant);
    if (!degree && !isIndicator) fit.add(objective, NONE, own, WEIGHTS.constant);
  }
}

/** All entries, but of a large dense matrix only some diagonals that wrap around. */
function sampleEntries(map: LinearMap, visit: (row: number, column: number, value: number) => void): void {
  const { rows, cols } = map;
  if (map.kind !== "dense" || Math.min(rows, cols) <= 2 * SAMPLES) return forEachEntry(map, visit);
  const isTall = rows >= cols;
  const [long, short] = isTall ? [rows, cols] : [cols, rows];
  for (let along = 0; along < long; along++) {
    // Strides of 1, 2, 3 and so on keep the sample connected, and zeros are passed over.
    for (let step = 0, found = 0, across = along % short; found < SAMPLES && step < short; step++) {
      const [i, j] = isTall ? [along, across] : [across, along];
      const value = denseEntry(map, i, j);
      if (value !== 0) visit(i, j, value);
      across = (across + (value === 0 ? 1 : ++found)) % short;
    }
  }
}

class Partition {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size).map((_, k) => k);
  }

  join(a: number, b: number): void {
    const first = this.firstOf(a);
    const second = this.firstOf(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }

  firsts(): Int32Array {
    return this.parents.map((_, k) => this.firstOf(k));
  }

  private firstOf(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }
}
