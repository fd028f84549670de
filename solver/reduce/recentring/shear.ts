// A column of Unix times is nearly a multiple of the intercept's column, and no test of a gradient tells the two apart.
// Taking that multiple off is the same as moving the zero of time, and costs only a change in what the intercept means.
import type { Arena } from "../../linalg/heap";
import { allowInterruption } from "../../linalg/interruption";
import { isSame } from "../../linalg/subsets";
import { denseEntry, entryCount, forEachEntry, toDense, totalEntryCount, type LinearMap } from "../../model/matrix";
import { type AffinePart, flatSize, type Problem, sizeOf } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Composite } from "../composite";
import { ExactSums } from "./exact-sums";
import { type Expression, expressionsOf } from "./quantities";
import { type View, viewOf } from "./view";

/** A column is replaced if no more than this share of it is its own, and that is more than rounding. */
const OWN_SHARE = { most: 1e-3, least: 16 * Number.EPSILON };
/** Up to this many products, all columns are compared. Beyond it, only those whose entries are nearly alike in size. */
const WORK = { onAll: 1e5, onLevel: 2e8 };
const LEVEL_SPREAD = 4 * OWN_SHARE.most;

/** The entry `target` takes over these multiples of other entries' columns. */
export interface Shear {
  target: number;
  multiples: Map<number, number>;
}

/** The model with each nearly dependent column replaced by what is its own, if there is any. */
export function sheared(model: Composite, arena: Arena): View | undefined {
  const shears = shearsOf(model.problem);
  return shears.length > 0 ? shearedBy(model, shears, arena) : undefined;
}

/** `mayChange` says which entries may take on another meaning. */
export function shearsOf(problem: Problem, mayChange: (entry: number) => boolean = () => true): Shear[] {
  const expressions = expressionsOf(problem);
  const suspects = suspectsOf(problem, expressions);
  return suspects.size > 1 ? findShears(problem, columnsOf(problem, expressions, suspects), mayChange) : [];
}

export function shearedBy(model: Composite, shears: Shear[], arena: Arena): View {
  const { problem } = model;
  const expressions = expressionsOf(problem);
  const columns = columnsOf(
    problem,
    expressions,
    new Set(shears.flatMap((each) => [each.target, ...each.multiples.keys()])),
  );
  const addMultiples = (x: Float64Array, { target, multiples }: Shear, sign: number): void =>
    multiples.forEach((multiple, k) => (x[k] += sign * multiple * x[target]));
  // A shear only draws on entries that come before its target in the list, so T is triangular.
  const coordinates = {
    objectiveUnit: 1,
    forward: (x: Float64Array) => shears.toReversed().forEach((shear) => addMultiples(x, shear, -1)),
    invertRay: (ray: Float64Array) => shears.forEach((shear) => addMultiples(ray, shear, 1)),
  };
  return viewOf(model, shearedProblem(problem, expressions, shears, columns), coordinates, arena);
}

/** By flat index, down all constraints and arguments. */
type Columns = Map<number, Float64Array>;

function suspectsOf({ variables }: Problem, expressions: Expression[]): Set<number> {
  const size = flatSize(variables);
  const rows = expressions.reduce((total, expression) => total + expression.size, 0);
  const parts = expressions.flatMap((expression) => expression.parts).filter(({ map }) => map.kind !== "identity");
  const suspects = new Set<number>();
  if (rows * size * size <= Math.max(WORK.onAll, 4 * totalEntryCount(parts))) {
    for (let j = 0; j < size && parts.length > 0; j++) suspects.add(j);
  } else {
    let hasOffset = false;
    for (const { variable, map } of parts) {
      for (let j = 0; j < map.cols; j++) {
        const spread = spreadOf(map, j);
        if (spread <= LEVEL_SPREAD) suspects.add(variables[variable].offset + j);
        hasOffset ||= spread > 0 && spread <= LEVEL_SPREAD;
      }
    }
    if (!hasOffset || rows * suspects.size ** 2 > WORK.onLevel) return new Set();
  }
  for (const { offset, shape, symmetric } of variables)
    for (let j = 0; symmetric && j < sizeOf(shape); j++) suspects.delete(offset + j);
  return suspects;
}

function columnsOf({ variables }: Problem, expressions: Expression[], wanted: Set<number>): Columns {
  const size = flatSize(variables);
  const rows = expressions.reduce((total, expression) => total + expression.size, 0);
  const columns: Columns = new Map([...wanted].map((j) => [j, new Float64Array(rows)]));
  for (const { first, parts: summands } of columns.size > 0 ? expressions : []) {
    for (const { variable, scale, map } of summands) {
      forEachEntry(map, (i, j, value) => {
        const column = columns.get(variables[variable].offset + j);
        if (column) column[first - size + i] = scale * value;
      });
    }
  }
  return columns;
}

/** How far the sizes of a column's nonzero entries are from the first. It gives up early, and on a very short column. */
function spreadOf(map: LinearMap, j: number): number {
  if (map.kind !== "dense" && map.kind !== "sparse") return Infinity;
  const end = map.kind === "dense" ? (j + 1) * map.rows : map.columnStart[j + 1];
  let [level, spread, count] = [0, 0, 0];
  for (let at = map.kind === "dense" ? j * map.rows : map.columnStart[j]; at < end && spread <= LEVEL_SPREAD; at++) {
    const size = Math.abs(map.kind === "dense" ? denseEntry(map, at - j * map.rows, j) : map.values[at]);
    if (size === 0) continue;
    level ||= size;
    spread = Math.max(spread, Math.abs(size / level - 1));
    count++;
  }
  return count < 2 ? Infinity : spread;
}

/** Gram and Schmidt's process. Only an entry with no bounds can change its meaning, so only those are drawn on. */
function findShears({ variables }: Problem, columns: Columns, mayChange: (entry: number) => boolean): Shear[] {
  const isFree = (j: number): boolean => {
    const { offset, lower, upper } = variables.findLast((variable) => variable.offset <= j) ?? variables[0];
    return lower[j - offset] === -Infinity && upper[j - offset] === Infinity;
  };
  const free = new Set([...columns.keys()].filter(isFree).filter(mayChange));
  if (free.size === 0) return [];
  const weights = rowWeights([...columns.values()]);
  const basis: (Shear & { own: Float64Array; squares: number })[] = [];
  const shears: Shear[] = [];
  for (const target of new Set([...free, ...columns.keys()])) {
    allowInterruption();
    const own = (columns.get(target) as Float64Array).map((value, i) => value * weights[i]);
    const whole = product(own, own);
    const multiples = new Map<number, number>();
    // A second pass takes out what rounding left of the first.
    for (let pass = 0; pass < 2 && (pass === 0 || product(own, own) < OWN_SHARE.most * whole); pass++) {
      for (const earlier of basis) {
        const share = product(earlier.own, own) / earlier.squares;
        if (share === 0) continue;
        for (let i = 0; i < own.length; i++) own[i] -= share * earlier.own[i];
        for (const [k, multiple] of earlier.multiples) multiples.set(k, (multiples.get(k) ?? 0) - share * multiple);
        multiples.set(earlier.target, (multiples.get(earlier.target) ?? 0) - share);
      }
    }
    const squares = product(own, own);
    // What is left of an exactly dependent column is rounding in the multiples of the others.
    const noise = [...multiples].reduce((total, [k, multiple]) => {
      const column = (columns.get(k) as Float64Array).map((value, i) => value * weights[i]);
      return total + multiple ** 2 * product(column, column);
    }, whole);
    if (!(squares > OWN_SHARE.least ** 2 * noise)) continue;
    if (squares < OWN_SHARE.most ** 2 * whole) shears.push({ target, multiples });
    if (free.has(target)) basis.push({ target, multiples, own, squares });
  }
  return shears;
}

/** Makes the rows alike in size. One that holds a single column, such as a penalty on it, says nothing of dependence. */
function rowWeights(columns: Float64Array[]): Float64Array {
  const [largest, counts] = [new Float64Array(columns[0].length), new Int32Array(columns[0].length)];
  for (const column of columns) for (let i = 0; i < column.length; i++) if (column[i] !== 0) counts[i]++;
  for (const column of columns) {
    let size = 0;
    for (let i = 0; i < column.length; i++) if (counts[i] > 1) size = Math.max(size, Math.abs(column[i]));
    for (let i = 0; i < column.length && size > 0; i++) largest[i] = Math.max(largest[i], Math.abs(column[i]) / size);
  }
  return largest.map((size, i) => (counts[i] > 1 ? 1 / size : 0));
}

function product(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function shearedProblem(problem: Problem, expressions: Expression[], shears: Shear[], columns: Columns): Problem {
  const { file, variables, constraints, objective, parameters, options, optionRanges } = problem;
  const linear = objective.linear.slice();
  const replaced: Columns = new Map();
  for (const { target, multiples } of shears) {
    const column = columns.get(target) as Float64Array;
    const [sums, cost] = [new ExactSums(column.length), new ExactSums(1)];
    for (const [k, multiple] of multiples) {
      columns.get(k)?.forEach((value, i) => sums.addProduct(i, multiple, value));
      cost.addProduct(0, multiple, objective.linear[k]);
    }
    linear[target] = cost.plus(0, linear[target]);
    replaced.set(
      target,
      column.map((value, i) => sums.plus(i, value)),
    );
  }
  const partsOf = (expression: Expression): AffinePart[] => withColumns(problem, expression, replaced, columns);
  const terms = objective.terms.map((term, k) => ({
    ...term,
    argument: { ...term.argument, parts: partsOf(expressions[constraints.length + k]) },
  }));
  return {
    ...{ file, variables, parameters, options, optionRanges },
    constraints: constraints.map((constraint, k) => ({ ...constraint, parts: partsOf(expressions[k]) })),
    objective: { ...objective, linear, terms },
  };
}

function withColumns({ variables }: Problem, expression: Expression, after: Columns, before: Columns): AffinePart[] {
  const { size, parts } = expression;
  const top = expression.first - flatSize(variables);
  const own = (columns: Columns, j: number): Float64Array => (columns.get(j) as Float64Array).subarray(top, top + size);
  const changed = [...after.keys()].filter((j) => !isSame(own(after, j), own(before, j)));
  const touched = new Set(changed.map((j) => variables.findLastIndex(({ offset }) => offset <= j)));
  const rebuilt = [...touched].map((variable): AffinePart => {
    const { offset, shape } = variables[variable];
    const old = parts.find((part) => part.variable === variable);
    const builder = new SparseBuilder(size + (old ? entryCount(old.map) : 0));
    if (old) forEachEntry(old.map, (i, j, value) => after.has(offset + j) || builder.add(i, j, old.scale * value));
    for (const j of after.keys()) {
      if (j < offset || j >= offset + sizeOf(shape)) continue;
      own(after, j).forEach((value, i) => value !== 0 && builder.add(i, j - offset, value));
    }
    const map = builder.build(size, sizeOf(shape));
    return { variable, scale: 1, map: old?.map.kind === "dense" ? toDense(map) : map };
  });
  return [...parts.filter(({ variable }) => !touched.has(variable)), ...rebuilt].sort(
    (a, b) => a.variable - b.variable,
  );
}
