import { withArena } from "../../linalg/heap";
import { factorFits } from "../../linalg/sparse-ldl/sparse-ldl";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { FactoredKkt, planKkt } from "../qp/kkt";
import { entriesAt } from "./system";

const ROW_PENALTY = 1e12;
const MOST_STEPS = 20;
const SETTLED = 4 * Number.EPSILON;
/** An entry that the projection shrinks by this much was only noise. */
const VANISHED = 1e-4;
const MOST_ROUNDS = 4;

/**
 * Makes a nearly exact solution of `equations` · v = 0 exact, by the least relative change of each entry. Zeros stay
 * zero, and entries that had no business being there become zero.
 */
export function sharpen(equations: SparseMatrix, rough: Float64Array, interrupted: () => boolean): Float64Array {
  const sharp = rough.slice();
  for (let round = 0, isShrinking = true; isShrinking && round < MOST_ROUNDS; round++) {
    const factors = projectFactors(equations, sharp, () => 1, interrupted);
    isShrinking = false;
    factors?.forEach((factor, j) => {
      isShrinking ||= sharp[j] !== 0 && factor < 0.5;
      sharp[j] = factor > VANISHED ? factor * sharp[j] : 0;
    });
  }
  return sharp;
}

/** Whether every solution of `equations` · v = 0 with no more nonzero entries than this one is a multiple of it. */
export function isOnlySolution(equations: SparseMatrix, solution: Float64Array, interrupted: () => boolean): boolean {
  const factors = projectFactors(equations, solution, (j) => 1 + scatter(j), interrupted);
  const kept = factors?.filter((_, j) => solution[j] !== 0);
  return kept?.every((factor) => Math.abs(factor - kept[0]) <= 1e-7) ?? false;
}

/** A number in [0, 1) for each index, with no linear relation among them that a model could share. */
export function scatter(index: number): number {
  return Math.abs(1e4 * Math.sin(index + 1)) % 1;
}

/** The factors r nearest to `first` for which `equations` · (r ∘ vector) = 0. */
function projectFactors(
  equations: SparseMatrix,
  vector: Float64Array,
  first: (index: number) => number,
  interrupted: () => boolean,
): Float64Array | undefined {
  const { matrix, support } = weightedEquations(equations, vector);
  const { rows, cols } = matrix;
  const program = { matrix, hessian: new SparseBuilder().build(cols, cols) };
  const plan = planKkt(program);
  if (!factorFits(plan)) return undefined;
  return withArena((arena) => {
    const kkt = new FactoredKkt(plan, program, arena);
    const rhs = arena.vector(cols + rows);
    if (!kkt.setPenalties(rhs.fill(1).fill(ROW_PENALTY, cols), interrupted)) return undefined;
    const factors = Float64Array.from(support, first);
    for (let step = 0; step < MOST_STEPS; step++) {
      rhs.set(entriesAt(matrix, factors).values.fill(0, 0, cols));
      if (rhs.every((residual) => Math.abs(residual) <= SETTLED)) break;
      kkt.solve(rhs);
      for (let j = 0; j < cols; j++) factors[j] -= rhs[j];
    }
    const all = new Float64Array(vector.length);
    support.forEach((j, place) => (all[j] = factors[place]));
    return all;
  });
}

/** equations · diag(vector), without its zero columns, and with each row's magnitudes summing to 1. */
function weightedEquations(equations: SparseMatrix, vector: Float64Array): { matrix: SparseMatrix; support: number[] } {
  const { rows, cols, columnStart, rowIndex, values } = equations;
  const sizes = entriesAt(equations, vector).sizes.subarray(cols);
  const builder = new SparseBuilder();
  const support: number[] = [];
  for (let j = 0; j < cols; j++) {
    if (vector[j] === 0) continue;
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const term = values[at] * vector[j];
      if (term !== 0) builder.add(rowIndex[at], support.length, term / sizes[rowIndex[at]]);
    }
    support.push(j);
  }
  return { matrix: builder.build(rows, support.length), support };
}

/** Copies of a rough vector with ever more of its small entries dropped. `weight` makes entries comparable. */
export function* trimmings(rough: Float64Array, weight: (index: number) => number): Generator<Float64Array> {
  const sizes = rough.map((value, k) => Math.abs(value) * weight(k));
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  let kept = Infinity;
  for (const share of [1e-14, 1e-9, 1e-6, 1e-3]) {
    const count = sizes.reduce((total, size) => total + Number(size > share * largest), 0);
    if (count > 0 && count < kept) yield rough.map((value, k) => (sizes[k] > share * largest ? value : 0));
    kept = count;
  }
}
