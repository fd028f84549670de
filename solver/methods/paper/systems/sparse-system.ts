import type { Arena } from "../../../linalg/heap";
import { planElimination } from "../../../linalg/sparse-ldl/elimination";
import { factorFits, SparseLdl } from "../../../linalg/sparse-ldl/sparse-ldl";
import { fill, scaleInto } from "../../../linalg/vector";
import { forEachEntry, type SparseMatrix } from "../../../model/matrix";
import { SparseBuilder } from "../../../model/sparse-matrix";
import type { BlockSystem, Hessian } from "./block-system";

const MOST_ENTRIES = 30_000_000;
/** An iterative solve is the better buy once a factor costs this many products with the matrix, and a second or more. */
const MOST_FLOPS_PER_ENTRY = 50_000;
const CHEAP_FLOPS = 2e9;

/** Factors [D + P, B'; B, −W⁻¹], which stays sparse where B'WB would not. Nothing if the factor would be too large. */
export function sparseSystem(
  hessian: Hessian,
  entries: number,
  arena: Arena,
  poll: () => void,
): BlockSystem | undefined {
  if (entries > MOST_ENTRIES) return undefined;
  const { size } = hessian.penalty;
  const upper = offDiagonalPart(hessian, entries);
  const plan = planElimination(upper);
  if (!factorFits(plan) || plan.flops > Math.max(CHEAP_FLOPS, MOST_FLOPS_PER_ENTRY * entries)) return undefined;
  const ldl = new SparseLdl(upper, new Float64Array(upper.cols).fill(1, 0, size).fill(-1, size), arena, plan);
  const whole = arena.vector(upper.cols);
  const [head, tail] = [whole.subarray(0, size), whole.subarray(size)];
  let isExact = false;
  return {
    needsDiagonal: true,
    work: 2 * plan.entries,
    prepare(rho, diagonal) {
      isExact = ldl.factor(withDiagonal(upper, hessian, rho, diagonal), poll).regularised === 0;
    },
    succeeded: () => isExact,
    solve(rhs) {
      scaleInto(1, rhs, head);
      fill(0, tail);
      ldl.solve(whole);
      scaleInto(1, head, rhs);
    },
  };
}

/** The upper triangle without D and W, but with a place for every diagonal entry. */
function offDiagonalPart({ penalty, objective }: Hessian, entries: number): SparseMatrix {
  const builder = new SparseBuilder(entries);
  let order = penalty.size;
  for (const { map, weight, isForm } of [...penalty.general, ...objective.general]) {
    if (isForm) {
      forEachEntry(map, (i, j, value) => i <= j && builder.add(i, j, weight * value));
    } else {
      forEachEntry(map, (i, j, value) => builder.add(j, order + i, value));
      order += map.rows;
    }
  }
  for (let j = 0; j < order; j++) builder.add(j, j, 0);
  return builder.build(order, order);
}

function withDiagonal(upper: SparseMatrix, hessian: Hessian, rho: number, diagonal: Float64Array): Float64Array {
  const values = upper.values.slice();
  let column = 0;
  const append = (value: number): number => (values[upper.columnStart[++column] - 1] += value);
  for (const entry of diagonal) append(entry);
  for (const gram of [hessian.penalty, hessian.objective]) {
    for (const { map, weight, isForm } of gram.general) {
      const inverseWeight = 1 / (gram === hessian.penalty ? rho * weight : weight);
      for (let i = 0; !isForm && i < map.rows; i++) append(-inverseWeight);
    }
  }
  return values;
}
