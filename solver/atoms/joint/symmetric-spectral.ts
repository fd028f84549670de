import { Cholesky } from "../../linalg/cholesky";
import { invertFactored } from "../../linalg/factored-inverse";
import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { addOuterProducts } from "../../linalg/spectral/outer-products";
import { PositivePart } from "../../linalg/spectral/positive-part";
import { SymmetricEigen } from "../../linalg/symmetric-eigen";
import { addressOf, axpy, fill, normInf, scaleInto } from "../../linalg/vector";
import type { ConvexFunction, Interior } from "../convex-function";
import { positiveRoot } from "../entry-prox";
import { singularValueSum } from "../functions/nuclear-norm";

export interface SpectralWeights {
  logDetWeight: number;
  nuclearWeight: number;
  isInCone: boolean;
}

/** A function of a symmetric matrix. Each method may overwrite the matrix, and `prox` leaves its answer there. */
interface OnSymmetric {
  value(matrix: Float64Array): number;
  prox(matrix: Float64Array, step: number): void;
  /** Moves a direction to the nearest one with a finite slope, and returns that slope. */
  recede(matrix: Float64Array): number;
  inside?: Interior;
}

/**
 * logDetWeight · (−log det S) + nuclearWeight · ‖S‖* on the symmetric matrices of order n, or on the positive
 * semidefinite ones. It sees only the symmetric part of a point, and its prox is exactly symmetric.
 */
export function symmetricSpectral(n: number, weights: SpectralWeights, arena: Arena): ConvexFunction {
  const { logDetWeight, nuclearWeight, isInCone } = weights;
  const inner =
    logDetWeight > 0 ? withLogDet(n, weights, arena) : (isInCone ? onCone : onSubspace)(n, nuclearWeight, arena);
  const scratch = arena.vector(n * n);
  const isSubspace = logDetWeight === 0 && nuclearWeight === 0 && !isInCone;
  return {
    size: n * n,
    traits: { errorBound: isSubspace ? "polyhedral" : "none", strictlyConvex: logDetWeight > 0 },
    value: (point) => inner.value(symmetrize(n, point, scratch)),
    prox: (point, step, out) => inner.prox(symmetrize(n, point, out), step),
    inside: inner.inside,
    recession(direction) {
      const slope = inner.recede(symmetrize(n, direction, scratch));
      axpy(-1, direction, scratch);
      return { slope, offDomain: normInf(scratch) };
    },
  };
}

function symmetrize(n: number, point: Float64Array, out: Float64Array): Float64Array {
  kernels().symmetricPart(n, addressOf(point, n * n), addressOf(out, n * n));
  return out;
}

function trace(n: number, matrix: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += matrix[i + i * n];
  return sum;
}

function onSubspace(n: number, weight: number, arena: Arena): OnSymmetric {
  if (weight === 0) return { value: () => 0, prox: () => undefined, recede: () => 0 };
  const norm = singularValueSum(n, n, weight, arena);
  const shrunk = arena.vector(n * n);
  return {
    value: norm.value,
    prox(matrix, step) {
      norm.prox(matrix, step, shrunk);
      symmetrize(n, shrunk, matrix);
    },
    recede: norm.value,
  };
}

/** On the cone the nuclear norm is the trace, so its prox is a shift and then the projection. */
function onCone(n: number, weight: number, arena: Arena): OnSymmetric {
  const cone = new PositivePart(n, arena);
  return {
    value: onSubspace(n, weight, arena).value,
    prox(matrix, step) {
      for (let i = 0; i < n; i++) matrix[i + i * n] -= weight * step;
      cone.project(matrix);
    },
    recede(matrix) {
      cone.project(matrix);
      return weight * trace(n, matrix);
    },
  };
}

/** The domain is the inside of the cone, and far out the logarithm's slope is zero. */
function withLogDet(n: number, { logDetWeight, nuclearWeight }: SpectralWeights, arena: Arena): OnSymmetric {
  const eigen = new SymmetricEigen(n, arena);
  const cholesky = new Cholesky(n, arena);
  const vectors = address(eigen.eigenvectors.values);
  const mapEigenvalues = (matrix: Float64Array, map: (eigenvalue: number) => number): void => {
    eigen.decompose(matrix);
    fill(0, matrix);
    addOuterProducts(
      { order: n, count: n, vectors, weightOf: (j) => map(eigen.eigenvalues[j]) },
      vectors,
      address(matrix),
    );
  };
  const addToDiagonal = (amount: number, matrix: Float64Array): void => {
    for (let i = 0; i < n; i++) matrix[i + i * n] += amount;
  };
  return {
    inside: {
      isSymmetric: true,
      gradient(_point, out) {
        invertFactored(n, address(cholesky.matrix.values), address(out), vectors);
        scaleInto(-logDetWeight, out, out);
        addToDiagonal(nuclearWeight, out);
      },
      centre(out) {
        fill(0, out);
        addToDiagonal(1, out);
      },
    },
    value(matrix) {
      if (!cholesky.factorShifted(1, matrix, 0)) return Infinity;
      let logDet = 0;
      for (let i = 0; i < n; i++) logDet += 2 * Math.log(cholesky.matrix.values[i + i * n]);
      return nuclearWeight * trace(n, matrix) - logDetWeight * logDet;
    },
    prox: (matrix, step) =>
      mapEigenvalues(matrix, (value) => positiveRoot(value - nuclearWeight * step, logDetWeight * step)),
    recede(matrix) {
      mapEigenvalues(matrix, (value) => Math.max(value, 0));
      return nuclearWeight * trace(n, matrix);
    },
  };
}
