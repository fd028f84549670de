import { type Arena, withArena } from "../../linalg/heap";
import { createOperator } from "../../linalg/operator";
import { axpy, dot, normInf } from "../../linalg/vector";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { planFactorisation } from "../../systems/choose";
import type { LinearSystem } from "../../systems/linear-system";
import { withEffort } from "./auxiliary";
import { entriesAt } from "./system";

const ROW_PENALTY = 1e12;
const MOST_STEPS = 30;
const SETTLED = 1e-14;
/** An entry that the projection shrinks by this much was only noise. */
const VANISHED = 1e-4;
const MOST_ROUNDS = 8;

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

/**
 * Factors r for which r ∘ solution solves `equations` · v = 0 too, chosen so that they are all alike only if there is
 * no other choice. Where the solution is zero, so is r.
 */
export function otherSolution(
  equations: SparseMatrix,
  solution: Float64Array,
  interrupted: () => boolean,
): Float64Array | undefined {
  return projectFactors(equations, solution, (j) => 1 + scatter(j), interrupted);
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
  const project = (arena: Arena): Float64Array | undefined => {
    const groups = [{ parts: [{ offset: 0, scale: 1, map: matrix }], weights: arena.vector(rows).fill(ROW_PENALTY) }];
    const usage = { factorisations: 1, solves: 1, keepsRows: true };
    const system = planFactorisation({ diagonal: arena.vector(cols).fill(1), forms: [], groups }, usage)?.create(arena);
    if (!system) return undefined;
    system.factor();
    const factors = arena.copy(support.map(first));
    removeResidual(matrix, system, factors, arena);
    const all = new Float64Array(vector.length);
    support.forEach((j, place) => (all[j] = factors[place]));
    return all;
  };
  return withEffort({ interrupted }, () => withArena(project));
}

/**
 * Moves x to a solution of matrix · x = 0. The factor gives the least move only along singular values above
 * ROW_PENALTY^−½, so its moves are combined by generalised conjugate residuals, which soon find the few below.
 */
function removeResidual(matrix: SparseMatrix, system: LinearSystem, x: Float64Array, arena: Arena): void {
  const { rows, cols } = matrix;
  const operator = createOperator(matrix, arena);
  const rhs = arena.vector(cols + rows);
  const residual = arena.vector(rows);
  const steps: { move: Float64Array; image: Float64Array }[] = [];
  operator.addTo(1, x, residual);
  while (steps.length < MOST_STEPS && normInf(residual) > SETTLED) {
    rhs.fill(0).set(residual, cols);
    system.solveWithRows(rhs);
    const [move, image] = [arena.copy(rhs.subarray(0, cols)), arena.vector(rows)];
    operator.addTo(1, move, image);
    for (const earlier of steps) {
      const overlap = dot(earlier.image, image) / dot(earlier.image, earlier.image);
      axpy(-overlap, earlier.image, image);
      axpy(-overlap, earlier.move, move);
    }
    const length = dot(image, residual) / dot(image, image);
    if (!Number.isFinite(length)) return;
    axpy(-length, move, x);
    axpy(-length, image, residual);
    steps.push({ move, image });
  }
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

/** Copies of a rough vector with ever fewer of its small entries dropped. `weight` makes entries comparable. */
export function* trimmings(rough: Float64Array, weight: (index: number) => number): Generator<Float64Array> {
  const sizes = rough.map((value, k) => Math.abs(value) * weight(k));
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  let kept = 0;
  for (const share of [1e-3, 1e-6, 1e-9, 1e-12, 0]) {
    const count = sizes.reduce((total, size) => total + Number(size > share * largest), 0);
    if (count > kept) yield rough.map((value, k) => (sizes[k] > share * largest ? value : 0));
    kept = count;
  }
}
