import { ConjugateGradients } from "../../../linalg/conjugate-gradients";
import { withArena, type Arena } from "../../../linalg/heap";
import { createOperator } from "../../../linalg/operator";
import { divideEntries, fill, multiplyEntries, scaleInto } from "../../../linalg/vector";
import { forEachEntry } from "../../../model/matrix";
import type { Monitor } from "../../monitor/monitor";
import { squaredParts } from "../squared-parts";
import { sumDiagonal, type NormalEquations, type NormalSolver } from "./normal-equations";

/** The solve is for a step that shrinks as the run converges, so a modest relative accuracy gives summable errors. */
const TOLERANCE = 1e-3;
const MOST_ITERATIONS = 500;
const TYPICAL_ITERATIONS = 20;

/** Conjugate gradients with H's diagonal as the preconditioner: for when no factor would fit or pay. */
export function iterativeSolver(
  equations: NormalEquations,
  productCost: number,
  arena: Arena,
  monitor: Monitor,
): NormalSolver {
  const { size, variables, diagonalRows, mixingRows } = equations;
  const [plainDiagonal, wholeDiagonal, solution, formInput] = [0, 1, 2, 3].map(() => arena.vector(size));
  const groups = mixingRows.map((group) => ({ ...group, image: arena.vector(group.weights.length) }));
  const forms = equations.forms.map(({ offset, scale, matrix }) => ({
    scale,
    offset,
    operator: createOperator(matrix, arena),
    input: formInput.subarray(offset, offset + matrix.cols),
    image: arena.vector(matrix.rows),
  }));
  const apply = (x: Float64Array, out: Float64Array): void => {
    multiplyEntries(plainDiagonal, x, out);
    for (const { operator, weights, image } of groups) {
      fill(0, image);
      operator.addTo(1, x, image);
      multiplyEntries(weights, image, image);
      operator.addTransposeTo(1, image, out);
    }
    if (forms.length > 0) scaleInto(1, x, formInput);
    for (const { scale, offset, operator, input, image } of forms) {
      fill(0, image);
      operator.addTo(scale, input, image);
      for (let i = 0; i < image.length; i++) out[offset + i] += image[i];
    }
  };
  const gradients = new ConjugateGradients(
    size,
    { apply, precondition: (r, out) => divideEntries(r, wholeDiagonal, out) },
    arena,
  );
  const rule = {
    tolerance: TOLERANCE,
    maxIterations: MOST_ITERATIONS,
    interrupted: () => monitor.poll() !== undefined,
  };
  return {
    description: "conjugate gradients",
    flops: 4 * TYPICAL_ITERATIONS * (productCost + size),
    factor() {
      sumDiagonal(diagonalRows, variables, plainDiagonal);
      scaleInto(1, plainDiagonal, wholeDiagonal);
      for (const { parts, weights } of mixingRows) {
        withArena((scratch) =>
          squaredParts(parts, weights.length, variables, scratch).addTransposeTo(1, weights, wholeDiagonal),
        );
      }
      for (const { offset, scale, matrix } of equations.forms) {
        forEachEntry(matrix, (i, j, value) => (wholeDiagonal[offset + j] += i === j ? scale * value : 0));
      }
      return true;
    },
    solve(rhs) {
      fill(0, solution);
      gradients.solve(rhs, solution, rule);
      scaleInto(1, solution, rhs);
    },
  };
}
