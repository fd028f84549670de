import { freeBytes, type Arena } from "../../../linalg/heap";
import { factorFits } from "../../../linalg/sparse-ldl/sparse-ldl";
import { entryCount, type LinearMap } from "../../../model/matrix";
import type { Monitor } from "../../monitor/monitor";
import { gramSolver } from "./gram-solver";
import { iterativeSolver } from "./iterative-solver";
import { DENSE_SHARE, entriesOf, rowCount, type NormalEquations, type NormalSolver } from "./normal-equations";
import { SparseSystem } from "./sparse-solver";
import { wideSolver } from "./wide-solver";

/** A factorisation that costs as much as this many products with the data is slower than conjugate gradients. */
const PRODUCTS_PER_FACTOR = 100_000;
const CHEAP_FACTOR_FLOPS = 2e9;
const MOST_SPARSE_ENTRIES = 30_000_000;
/** A factorisation needs products of matrices written out, which pays only while they are small. */
const MOST_ENTRIES_FORMED = 1_000_000;
/** The dense solvers keep up to this many square matrices. */
const SQUARES_KEPT = 8;

/** Factors the smaller side of dense data, takes a sparse factor where it is affordable, and iterates otherwise. */
export function chooseSolver(equations: NormalEquations, arena: Arena, monitor: Monitor): NormalSolver {
  const { size, mixingRows, forms } = equations;
  const rows = rowCount(mixingRows);
  const rowEntries = mixingRows.reduce((total, group) => total + entriesOf(group), 0);
  const entries = rowEntries + forms.reduce((total, { matrix }) => total + entryCount(matrix), 0);
  const unformed = mixingRows.flatMap(({ parts }) => parts).reduce((total, { map }) => total + entriesSaved(map), 0);
  const productCost = entries - unformed;
  if (unformed > MOST_ENTRIES_FORMED) return iterativeSolver(equations, productCost, arena, monitor);
  const isAffordable = (flops: number): boolean =>
    flops <= Math.max(CHEAP_FACTOR_FLOPS, PRODUCTS_PER_FACTOR * productCost);
  const fits = (order: number): boolean => 8 * SQUARES_KEPT * order ** 2 <= freeBytes() && isAffordable(order ** 3 / 3);

  if (forms.length === 0 && 2 * rows < size && rowEntries >= DENSE_SHARE * rows * size && rows > 0 && fits(rows)) {
    return wideSolver(equations, arena);
  }
  if (entries >= DENSE_SHARE * size ** 2 && fits(size)) return gramSolver(equations, arena);
  if (entries <= MOST_SPARSE_ENTRIES) {
    const system = new SparseSystem(equations);
    if (factorFits(system.plan) && isAffordable(system.plan.flops)) return system.solver(arena, monitor);
  }
  return iterativeSolver(equations, productCost, arena, monitor);
}

/** How much less L·X·R costs as two products than as one matrix. */
function entriesSaved(map: LinearMap): number {
  if (map.kind !== "kronecker") return 0;
  const { left, right } = map;
  return Math.max(0, entryCount(map) - entryCount(left) * right.rows - entryCount(right) * left.rows);
}
