import { constantHessian, traitsOf } from "../../atoms/terms";
import { lengthsOfCurvatures, sizesOfBounds } from "../../linalg/generated/passes";
import { type Arena, withArena } from "../../linalg/heap";
import { allowInterruption } from "../../linalg/interruption";
import type { Bounds } from "../../model/cone";
import { denseEntry, entryCount, forEachEntry, type LinearMap } from "../../model/matrix";
import { flatSize, type Term } from "../../model/problem";
import { storageOf } from "../../model/sparse-matrix";
import type { Composite } from "../composite";
import { LogarithmicFit, NONE } from "./logarithmic-fit";
import { type Expression, Quantities } from "./quantities";

/** A coefficient ties two units. A constant may be an offset, and the objective's parts need not be alike at all. */
const WEIGHTS = { coefficient: 1, constant: 0.25, objective: 0.08 };
const FIT_WORK = 1e6;
/** The sizes of a dense matrix's rows and columns show in this many entries of each. */
const SAMPLES = 6;
/** The most equations that a quantity has besides those of its coefficients. */
const MOST_OTHERS = 3;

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
  return withArena((arena) => fitUnits(model, arena));
}

function fitUnits(model: Composite, arena: Arena): NaturalUnits {
  const { variables, constraints, objective } = model.problem;
  const quantities = new Quantities(model);
  const { count, measures, expressions } = quantities;
  const [left, right] = [quantities.left, quantities.right].map((side) => {
    const withObjective = arena.indices(count + 1);
    withObjective.set(side);
    withObjective[count] = measures;
    return withObjective;
  });
  const coefficients = expressions
    .flatMap(({ parts }) => parts)
    .reduce((total, { map }) => total + sampleCount(map), 0);
  const fit = new LogarithmicFit(left, right, measures + 1, coefficients + MOST_OTHERS * count, arena);
  for (const { first, parts } of expressions) {
    allowInterruption();
    for (const { variable, scale, map } of parts) {
      const { offset } = variables[variable];
      if (map.kind !== "kronecker" && !isSampled(map)) fit.addEntries(first, offset, scale, map, WEIGHTS.coefficient);
      else sampleEntries(map, (i, j, value) => fit.add(first + i, offset + j, scale * value, WEIGHTS.coefficient));
    }
  }
  const partOf = fit.joinedParts().subarray(0, measures);
  for (const variable of variables) addBounds(fit, variable.offset, variable);
  for (const constraint of constraints) addBounds(fit, flatSize(variables) + constraint.offset, constraint);
  fit.addEach(count, { from: 0 }, objective.linear, WEIGHTS.objective);
  objective.terms.forEach((term, k) => addTerm(fit, expressions[constraints.length + k], term, count));
  return { quantities, logarithms: fit.solve(FIT_WORK), partOf };
}

function addBounds(fit: LogarithmicFit, from: number, { lower, upper }: Bounds): void {
  const sizes = new Float64Array(lower.length);
  sizesOfBounds(lower, upper, sizes);
  fit.addEach({ from }, NONE, sizes, WEIGHTS.constant);
}

function addTerm(fit: LogarithmicFit, { first, size }: Expression, term: Term, objective: number): void {
  const { function: call, argument, weight, weights } = term;
  const { degree, isAsymptotic, isIndicator } = traitsOf(term);
  fit.addEach({ from: first }, NONE, argument.constant, WEIGHTS.constant);
  const hessian = constantHessian(term);
  if (hessian) {
    const lengths = new Float64Array(size);
    lengthsOfCurvatures(...storageOf(hessian.matrix), hessian.scale, lengths);
    return fit.addEach({ from: first }, objective, lengths, WEIGHTS.objective, 1 / 2);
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

function isSampled({ kind, rows, cols }: LinearMap): boolean {
  return kind === "dense" && Math.min(rows, cols) > 2 * SAMPLES;
}

function sampleCount(map: LinearMap): number {
  return isSampled(map) ? SAMPLES * Math.max(map.rows, map.cols) : entryCount(map);
}

/** All entries, but of a large dense matrix only some diagonals that wrap around. */
function sampleEntries(map: LinearMap, visit: (row: number, column: number, value: number) => void): void {
  const { rows, cols } = map;
  if (map.kind !== "dense" || !isSampled(map)) return forEachEntry(map, visit);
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
