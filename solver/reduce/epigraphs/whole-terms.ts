// Calls that can stay whole, each as one prox, instead of becoming cones.
import type { Atom } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { ballCall } from "../../atoms/ball";
import { norm2 } from "../../atoms/functions/norm2";
import { squareRoot } from "../../atoms/quadratic/square-root";
import { constantHessian } from "../../atoms/terms";
import { isAll } from "../../linalg/subsets";
import { diagonalMatrix } from "../../model/algebra/sparse-patterns";
import type { SourceRange } from "../../model/diagnostic";
import { dense, entryCount, type Matrix, toDense } from "../../model/matrix";
import { type Affine, type AtomCall, type Constraint, sizeOf, type Term } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { isDenseEnough } from "../../systems/costs";
import { PLAIN_WORKSPACE } from "../plain-workspace";
import { AffineSum } from "./affine-sum";
import type { Uses } from "./uses";

/** A smaller ball costs no more as cones, and many of those can be stacked. */
const SMALLEST_BALL = 16;
/** A ball is judged against its radius alone, which is too strict if that is below this share of its centre. */
const THINNEST_BALL = 1e-3;

/** A definition whose arguments hold no defined variable any more. */
export interface Call {
  function: AtomCall;
  arguments: Affine[];
  range: SourceRange;
}

/** A constraint that has become a term. */
export interface Ball {
  term: Term;
  row: number;
  /** The row's dual is this times the product of the term's argument and its subgradient. */
  dualFactor: number;
}

/** A call that only the objective reads, as a term and an affine scalar. */
export function asTerm(call: Call, { weights, isOnlyInObjective }: Uses): { term: Term; rest?: Affine } | undefined {
  if (!isOnlyInObjective) return undefined;
  if (call.arguments.length > 1) return againstConstants(call, weights);
  const atom = atomOf(call.function);
  const term = atom.term && weighted(atom, call, weights.map(Math.abs));
  return term && { term };
}

function weighted(
  atom: Atom,
  { function: call, arguments: [argument], range }: Call,
  weights: Float64Array,
): Term | undefined {
  if (argument.parts.length === 0 || isAll(weights, 0)) return undefined;
  if (isAll(weights, weights[0])) return { function: call, weight: weights[0], argument, range };
  if (!weights.includes(0)) return { function: call, weight: 1, weights, argument, range };
  if (atom.takes !== "entries") return undefined;
  const [kept, selection] = [weights.filter((weight) => weight > 0), new SparseBuilder()];
  let row = 0;
  weights.forEach((weight, j) => weight > 0 && selection.add(row++, j, 1));
  const chosen = imageOf(selection.build(kept.length, weights.length), argument);
  return { function: call, weight: 1, weights: kept, argument: chosen, range };
}

/** With all its other arguments constant, a function may be one that has a prox, plus a line. */
function againstConstants(call: Call, costs: Float64Array): { term: Term; rest: Affine } | undefined {
  const atom = atomOf(call.function);
  const varying = call.arguments.filter(({ parts }) => parts.length > 0);
  if (atom.takes !== "entries" || varying.length !== 1 || call.arguments.length !== 2) return undefined;
  const [argument] = varying;
  const index = call.arguments.indexOf(argument);
  const [weights, slopes] = [new Float64Array(costs.length), dense(1, costs.length)];
  let [name, constant] = ["", 0];
  for (let i = 0; i < costs.length; i++) {
    if (costs[i] === 0) continue;
    const same = atom.againstConstant?.(index, call.arguments[1 - index].constant[i]);
    if (!same) return undefined;
    name = same.atom;
    weights[i] = Math.abs(costs[i] * same.weight);
    slopes.values[i] = costs[i] * same.slope;
    constant += costs[i] * same.constant;
  }
  if (!name) return undefined;
  const simpler = { function: { atom: name }, arguments: [argument], range: call.range };
  const term = weighted(atomOf(simpler.function), simpler, weights);
  return term && { term, rest: new AffineSum([], Float64Array.of(constant)).addImage(1, slopes, argument).total() };
}

/** A call whose weighted sum is all that a scalar constraint holds, and that nothing else reads. */
export function asBall(call: Call, { readers, weights }: Uses, constraint: Constraint | undefined): Ball | undefined {
  const { function: fn, range } = call;
  const atom = atomOf(fn);
  const [argument] = call.arguments;
  if (!constraint || !atom.term?.degree || fn.groups || sizeOf(argument.shape) < SMALLEST_BALL) return undefined;
  const { offset: row, parts, lower, upper, cone } = constraint;
  if (cone || lower.length > 1 || parts.length > 1 || readers.some((reader) => reader !== row)) return undefined;
  const sign = Math.sign(weights[0]);
  const limit = sign > 0 ? upper[0] : lower[0];
  if (!(sign * limit > 0 && Number.isFinite(limit))) return undefined;

  const shares = weights.map((weight) => weight / weights[0]);
  const radius = limit / weights[0];
  const isUniform = isAll(shares, 1);
  const hessian = constantHessian({
    function: fn,
    weight: 1,
    weights: isUniform ? undefined : shares,
    argument,
    range,
  });
  const dualFactor = -1 / (atom.term.degree * limit);
  const ball = (norm: Atom, size: number, inner: Affine): Ball | undefined =>
    inner.parts.length > 0 && inner.constant.every((entry) => THINNEST_BALL * Math.abs(entry) <= size)
      ? { term: { function: ballCall(norm, size), weight: 1, argument: inner, range }, row, dualFactor }
      : undefined;
  if (hessian) return ball(norm2, Math.sqrt(radius), imageOf(compact(squareRoot(hessian.matrix)), argument));
  if (!atom.term.magnitudes) return undefined;
  return ball(atom, radius, isUniform ? argument : imageOf(diagonalMatrix(shares, PLAIN_WORKSPACE), argument));
}

function compact(matrix: Matrix): Matrix {
  return isDenseEnough(entryCount(matrix), matrix.rows, matrix.cols) ? toDense(matrix) : matrix;
}

function imageOf(matrix: Matrix, argument: Affine): Affine {
  return new AffineSum([matrix.rows]).addImage(1, matrix, argument).total();
}
