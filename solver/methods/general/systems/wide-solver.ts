import { Cholesky } from "../../../linalg/cholesky";
import { addOuterGram } from "../../../linalg/dense";
import { withArena, type Arena } from "../../../linalg/heap";
import { combine, divideEntries, fill, multiplyEntries } from "../../../linalg/vector";
import type { DenseMatrix } from "../../../model/matrix";
import { factorDefinite, weightedRows } from "./dense-rows";
import { rowCount, sumDiagonal, type NormalEquations, type NormalSolver } from "./normal-equations";

/**
 * For dense data with far fewer rows than columns. With H = D + C'C and C = W^½B, Woodbury's identity gives
 * H⁻¹ = D⁻¹ − D⁻¹C'(I + CD⁻¹C')⁻¹CD⁻¹, so only a matrix with the rows' order is factored.
 */
export function wideSolver(equations: NormalEquations, arena: Arena): NormalSolver {
  const { size, variables, mixingRows, diagonalRows } = equations;
  const order = rowCount(mixingRows);
  const cholesky = new Cholesky(order, arena);
  const [diagonal, correction] = [arena.vector(size), arena.vector(size)];
  const [rootWeights, reduced] = [arena.vector(order), arena.vector(order)];
  let end = 0;
  const groups = mixingRows.map(({ operator, weights }) => {
    const first = end;
    end += weights.length;
    return { operator, weights, first, reduced: reduced.subarray(first, end) };
  });
  const load = (matrix: DenseMatrix): void => {
    fill(0, matrix.values);
    for (let i = 0; i < order; i++) matrix.values[i * (order + 1)] = 1;
    const columnScales = diagonal.map((value) => 1 / Math.sqrt(value));
    withArena((scratch) => addOuterGram(1, weightedRows(mixingRows, equations, scratch, columnScales), matrix));
  };
  return {
    description: "a dense Cholesky factorisation of the smaller side",
    flops: 8 * order * size,
    factor() {
      sumDiagonal(diagonalRows, variables, diagonal);
      for (const { weights, first } of groups) rootWeights.set(weights.map(Math.sqrt), first);
      factorDefinite(cholesky, load);
      return true;
    },
    solve(rhs) {
      divideEntries(rhs, diagonal, rhs);
      fill(0, reduced);
      for (const group of groups) group.operator.addTo(1, rhs, group.reduced);
      multiplyEntries(rootWeights, reduced, reduced);
      cholesky.solve(reduced);
      multiplyEntries(rootWeights, reduced, reduced);
      fill(0, correction);
      for (const group of groups) group.operator.addTransposeTo(1, group.reduced, correction);
      divideEntries(correction, diagonal, correction);
      combine(1, rhs, -1, correction, rhs);
    },
  };
}
