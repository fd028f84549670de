import { extremeEigenvalues } from "../cones/semidefinite";
import { address, type Arena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { addOuterProducts } from "../linalg/spectral/outer-products";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import { scaleInto } from "../linalg/vector";
import { type ReducingAtom, SYMMETRIC_MATRIX } from "./atom";
import { single, symmetricEntries, times } from "./cone-form";
import type { ConvexFunction } from "./convex-function";
import { waterLevel } from "./water-level";

/** The eigenvalue that lies farthest to one side: 1 for the largest, and −1 for the smallest. */
export function extremeEigenvalue(name: string, side: 1 | -1): Omit<ReducingAtom, "summary" | "formula"> {
  return {
    name,
    parameters: [SYMMETRIC_MATRIX],
    takes: "symmetric matrix",
    curvature: () => (side > 0 ? "convex" : "concave"),
    sign: () => "unknown",
    monotonicity: () => "neither",
    value: (_call, { rows, values }) => extremeEigenvalues(rows, values)[side > 0 ? "greatest" : "least"],
    /** The t nearest to the spectrum for which side · (tI − S) is semidefinite. */
    coneForm(form, _call, { rows: order, entries }) {
      const result = single(form.variable());
      const shifted = symmetricEntries(order, (i, j) =>
        times(side, [...(i === j ? result : []), [entries[i + j * order], -1]]),
      );
      form.inCone({ kind: "semidefinite", order }, shifted);
      return result;
    },
    term: {
      create: ({ weight }, [order = 1], arena) => largestEigenvalue(order, weight, side, arena),
      isSmooth: false,
      isPiecewiseQuadratic: false,
      isCoercive: false,
      far: (call) => ({ kind: "sloped", like: call, factor: 1 }),
      degree: 1,
    },
  };
}

/** weight · λ_max(side · S). Its prox brings the largest eigenvalues down to one level, by weight · step in all. */
function largestEigenvalue(order: number, weight: number, side: number, arena: Arena): ConvexFunction {
  const eigen = new SymmetricEigen(order, arena);
  const scratch = arena.vector(order * order);
  const symmetricPart = (scale: number, point: Float64Array, out: Float64Array): Float64Array => {
    kernels().symmetricPart(order, address(point), address(out));
    scaleInto(scale, out, out);
    return out;
  };
  const value = (point: Float64Array): number => {
    eigen.eigenvaluesOnly(symmetricPart(side, point, scratch));
    return weight * eigen.eigenvalues[order - 1];
  };
  return {
    size: order * order,
    traits: { errorBound: order === 1 ? "polyhedral" : "none", strictlyConvex: false },
    value,
    prox(point, step, out) {
      const { eigenvalues } = eigen;
      eigen.begin(symmetricPart(side, point, scratch));
      const level = waterLevel(eigenvalues, weight * step, eigenvalues[order - 1] - weight * step);
      const first = eigenvalues.findLastIndex((eigenvalue) => eigenvalue <= level) + 1;
      const [count, vectors] = [order - first, eigen.finishVectors(first, order - first)];
      const weightOf = (j: number): number => eigenvalues[first + j] - level;
      addOuterProducts({ order, count, vectors, weightOf }, vectors, address(symmetricPart(-side, point, out)));
      scaleInto(-side, out, out);
    },
    recession: (direction) => ({ slope: value(direction), offDomain: 0 }),
  };
}
