import { matrixOf } from "../methods/paper/products";
import { denseIn, multiply } from "../linalg/dense";
import { type Arena, withArena } from "../linalg/heap";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import { divideEntries, normInf, scaleInto } from "../linalg/vector";
import type { DenseMatrix } from "../model/matrix";
import { curvature } from "./constants";
import { Missing, type OrMissing, type Quantity } from "./finding";
import { Linearisation } from "./linearisation";
import type { Subject } from "./subject";
import { NULL_SHARE } from "./symmetric";

export const NO_DESCENT = new Missing(
  "Some sweeps raise the augmented Lagrangian, so no α makes the gaps fall. Raise beta.",
);

/**
 * The descent bound of a quadratic model. With e = x − x̄, a sweep maps e to Se and lowers L by e'Ne, where
 * N = (H − S'HS) / 2. The infimum of e'Ne / ‖Ee‖² is 1 over the largest eigenvalue of N^(−½) E'E N^(−½).
 */
export function exactDescent(subject: Subject): OrMissing<Quantity> {
  const linear = new Linearisation(subject, subject.start);
  const size = linear.scales.length;
  return withArena((arena) => {
    const [state, image] = [arena.vector(linear.size), arena.vector(linear.size)];
    const sweep = matrixOf(
      size,
      (v, out) => {
        scaleInto(1, v, state);
        linear.sweep(state, image);
        scaleInto(1, image.subarray(0, size), out);
      },
      arena,
    );
    const scaledCurvature = (rho: number, share: 0 | 1): DenseMatrix =>
      matrixOf(
        size,
        (v, out) => {
          divideEntries(v, linear.scales, state);
          curvature(subject, rho, share)(state.subarray(0, size), out);
          divideEntries(out, linear.scales, out);
        },
        arena,
      );
    const drop = scaledCurvature(subject.rho, 1);
    const product = denseIn(arena, size, size);
    multiply(drop, sweep, product);
    multiply(sweep, product, drop, { transposeA: true, scale: -0.5, keep: 0.5 });
    return leastRatio(drop, scaledCurvature(1, 0), arena);
  });
}

/** The infimum of e'Ne / e'Be, for a positive semidefinite B. */
function leastRatio(numerator: DenseMatrix, denominator: DenseMatrix, arena: Arena): OrMissing<Quantity> {
  const size = numerator.rows;
  const eigen = new SymmetricEigen(size, arena);
  eigen.decompose(numerator.values);
  const { eigenvalues, eigenvectors } = eigen;
  const floor = NULL_SHARE * size * normInf(eigenvalues);
  if (eigenvalues[0] < -floor) return NO_DESCENT;
  const [product, rotated] = [denseIn(arena, size, size), denseIn(arena, size, size)];
  multiply(denominator, eigenvectors, product);
  multiply(eigenvectors, product, rotated, { transposeA: true });

  const roots = eigenvalues.map((eigenvalue) => (eigenvalue > floor ? 1 / Math.sqrt(eigenvalue) : 0));
  const unseen = Math.sqrt(NULL_SHARE) * normInf(rotated.values);
  if (roots.some((root, j) => root === 0 && rotated.values[j + j * size] > unseen)) {
    return new Missing("In some direction a sweep lowers the augmented Lagrangian by no more than rounding.");
  }
  rotated.values.forEach((entry, at) => (rotated.values[at] = entry * roots[at % size] * roots[Math.floor(at / size)]));
  eigen.eigenvaluesOnly(rotated.values);
  return { value: 1 / eigen.eigenvalues[size - 1], isExact: true };
}
