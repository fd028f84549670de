import { Cholesky } from "../../../linalg/cholesky";
import { addGram, denseIn } from "../../../linalg/dense";
import { withArena, type Arena } from "../../../linalg/heap";
import { createOperator } from "../../../linalg/operator";
import { axpy, scaleInto } from "../../../linalg/vector";
import { forEachEntry, type DenseMatrix } from "../../../model/matrix";
import { factorDefinite, weightedRows } from "./dense-rows";
import {
  DENSE_SHARE,
  entriesOf,
  stackTransposed,
  sumDiagonal,
  type NormalEquations,
  type NormalSolver,
  type WeightedRows,
} from "./normal-equations";

/** So many of the largest groups keep their Gram matrix, which a change of penalty then only rescales. */
const GRAMS_KEPT = 3;
/** A gradient from the data itself has not lost the digits that squaring does, so small data is used as it is. */
const CHEAP_ENTRIES = 100_000;

/** Forms H and factors it by Cholesky's method: for dense data with at least about as many rows as columns. */
export function gramSolver(equations: NormalEquations, arena: Arena): NormalSolver {
  const { size, mixingRows, diagonalRows, forms } = equations;
  const hessian = denseIn(arena, size, size);
  for (const { offset, scale, matrix } of forms) {
    forEachEntry(matrix, (i, j, value) => (hessian.values[offset + i + (offset + j) * size] += scale * value));
  }
  const isFixed = (group: WeightedRows): boolean => group.fixed;
  addDiagonal(diagonalRows.filter(isFixed), equations, hessian);
  addGrams(mixingRows.filter(isFixed), equations, hessian);

  const adaptive = mixingRows.filter((group) => !group.fixed).sort((a, b) => entriesOf(b) - entriesOf(a));
  const kept = adaptive.slice(0, GRAMS_KEPT).map((group) => ({ group, gram: denseIn(arena, size, size), formedAt: 0 }));
  const cholesky = new Cholesky(size, arena);
  const load = (matrix: DenseMatrix): void => {
    scaleInto(1, hessian.values, matrix.values);
    addDiagonal(
      diagonalRows.filter((group) => !group.fixed),
      equations,
      matrix,
    );
    addGrams(adaptive.slice(GRAMS_KEPT), equations, matrix);
    for (const entry of kept) {
      if (entry.formedAt === 0) addGrams([entry.group], equations, entry.gram);
      entry.formedAt ||= entry.group.weights[0];
      axpy(entry.group.weights[0] / entry.formedAt, entry.gram.values, matrix.values);
    }
  };
  const fixedEntries = mixingRows.filter(isFixed).reduce((total, group) => total + entriesOf(group), 0);
  return {
    description: "a dense Cholesky factorisation",
    flops: 4 * (size ** 2 + adaptive.reduce((total, group) => total + entriesOf(group), 0)),
    fixedHessian: fixedEntries > Math.max(size ** 2 / 2, CHEAP_ENTRIES) ? createOperator(hessian, arena) : undefined,
    factor: () => (factorDefinite(cholesky, load), true),
    solve: (rhs) => cholesky.solve(rhs),
  };
}

function addDiagonal(groups: WeightedRows[], { size, variables }: NormalEquations, out: DenseMatrix): void {
  const diagonal = new Float64Array(size);
  sumDiagonal(groups, variables, diagonal);
  diagonal.forEach((value, j) => (out.values[j * (size + 1)] += value));
}

/** out += Σ B'WB */
function addGrams(groups: WeightedRows[], equations: NormalEquations, out: DenseMatrix): void {
  const toStack: WeightedRows[] = [];
  for (const group of groups) {
    const { parts, weights } = group;
    const map = parts.length === 1 ? parts[0].map : undefined;
    if (
      map?.kind === "dense" &&
      map.cols === out.cols &&
      map.rows > 1 &&
      weights.every((weight) => weight === weights[0])
    ) {
      withArena((arena) => addGram(weights[0] * parts[0].scale ** 2, { ...map, values: arena.adopt(map.values) }, out));
    } else if (entriesOf(group) < DENSE_SHARE * weights.length * out.cols) {
      addSparseGram(group, equations, out);
    } else {
      toStack.push(group);
    }
  }
  if (toStack.length > 0) withArena((arena) => addGram(1, weightedRows(toStack, equations, arena), out));
}

function addSparseGram(group: WeightedRows, equations: NormalEquations, out: DenseMatrix): void {
  const { columnStart, rowIndex, values } = stackTransposed([group], equations);
  group.weights.forEach((weight, row) => {
    for (let a = columnStart[row]; a < columnStart[row + 1]; a++) {
      for (let b = columnStart[row]; b < columnStart[row + 1]; b++) {
        out.values[rowIndex[b] + rowIndex[a] * out.rows] += weight * values[a] * values[b];
      }
    }
  });
}
