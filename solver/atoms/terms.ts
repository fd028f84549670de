// What methods, the verifier and the certificates may ask about a term.
import type { Arena } from "../linalg/heap";
import { forEachEntry, type Matrix } from "../model/matrix";
import { type Shape, sizeOf, type Term } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";
import type { TermTraits, WeightedCall } from "./atom";
import { atomOf } from "./atoms";
import type { ConvexFunction } from "./convex-function";

export function traitsOf({ function: call }: Pick<Term, "function">): TermTraits {
  const { term, name } = atomOf(call);
  if (!term) throw new Error(`${name} has no prox, so it cannot be a term.`);
  return term;
}

/** The term as a function of its argument, weights included. */
export function createFunction(term: WeightedCall, shape: Shape, arena: Arena): ConvexFunction {
  return traitsOf(term).create(term, shape, arena);
}

/** As a model would spell it. */
export function nameOfTerm({ function: call }: Pick<Term, "function">): string {
  const { name, sumName = name, takes } = atomOf(call);
  return takes === "entries" || call.groups ? sumName : name;
}

/** A term's Hessian in its argument, if that is constant: scale · matrix. */
export interface ConstantHessian {
  scale: number;
  matrix: Matrix;
}

export function constantHessian(term: Term): ConstantHessian | undefined {
  const { function: call, argument, weight, weights } = term;
  const size = sizeOf(argument.shape);
  const matrix = traitsOf(term).quadratic?.(call, size);
  if (!matrix || !weights) return matrix && { scale: 2 * weight, matrix };
  // Only a function of single entries has weights, so its matrix is diagonal.
  const weighted = new SparseBuilder(size);
  forEachEntry(matrix, (i, j, value) => weighted.add(i, j, weights[i] * value));
  return { scale: 2 * weight, matrix: weighted.build(size, size) };
}

/** c, if the term is c/2 · ‖argument‖². */
export function uniformCurvature(term: Term): number | undefined {
  const hessian = constantHessian(term);
  return hessian?.matrix.kind === "identity" ? hessian.scale : undefined;
}

/** The root mean square of the weights of its results. */
export function typicalWeight({ weight, weights }: WeightedCall): number {
  if (!weights) return weight;
  return weight * Math.sqrt(weights.reduce((total, each) => total + each * each, 0) / weights.length);
}

/** Roughly what one entry of this size adds to the term. */
export function valuePerEntry(term: Term, size: number): number {
  const { function: call } = term;
  const atom = atomOf(call);
  if (atom.takes === "entries") {
    // A logarithm has no value at zero, and an entropy has the same there as at one.
    const changes = [0, size / 2].map((from) => Math.abs(atom.value(call, size) - atom.value(call, from)));
    return typicalWeight(term) * Math.max(0, ...changes.filter(Number.isFinite));
  }
  const hessian = constantHessian(term);
  if (!hessian) return typicalWeight(term) * size ** (traitsOf(term).degree ?? 0);
  let trace = 0;
  forEachEntry(hessian.matrix, (i, j, value) => (trace += i === j ? value : 0));
  return (hessian.scale * size * size * trace) / (2 * hessian.matrix.rows);
}
