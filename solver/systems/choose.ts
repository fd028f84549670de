import { totalEntryCount } from "../model/matrix";
import { productCost } from "./costs";
import { planDense } from "./dense";
import { planDenseByRows } from "./dense-by-rows";
import { planDiagonal } from "./diagonal";
import { planIterative } from "./iterative";
import { planIterativeFirst } from "./iterative-first";
import type { SystemPlan } from "./linear-system";
import { planSparse, type SparseOptions } from "./sparse";
import { entriesOf, type SystemMatrix } from "./system-matrix";

/** What writing out and ordering a sparse matrix costs for each of its entries, and the least that a factor of it does. */
const PER_SPARSE_ENTRY = { ordering: 150, factor: 30, solve: 4 };
const MOST_SPARSE_ENTRIES = 30_000_000;
/** Factorisations that take about a second in all are made at once, and so are those that cost this many products. */
const CHEAP = { flops: 2e9, products: 5000 };

export interface Usage extends SparseOptions {
  /** How many of each the caller expects. */
  factorisations: number;
  solves: number;
}

function totalCost({ cost }: SystemPlan, { factorisations, solves }: Usage): number {
  return cost.setup + factorisations * cost.factor + solves * cost.solve;
}

/** The cheapest factorisation that fits in memory, if there is one that costs no more than the limit. */
export function planFactorisation(matrix: SystemMatrix, usage: Usage, limit = Infinity): SystemPlan | undefined {
  let best: SystemPlan | undefined;
  const consider = (plan: SystemPlan | undefined): void => {
    if (plan && totalCost(plan, usage) <= limit) [best, limit] = [plan, totalCost(plan, usage)];
  };
  if (!usage.keepsRows) [planDenseByRows(matrix), planDense(matrix)].forEach(consider);
  const entries = matrix.diagonal.length + entriesOf(matrix.groups) + totalEntryCount(matrix.forms) / 2;
  const { ordering, factor, solve } = PER_SPARSE_ENTRY;
  const leastSparse = entries * (ordering + usage.factorisations * factor + usage.solves * solve);
  if (leastSparse < limit && (usage.keepsRows || entries <= MOST_SPARSE_ENTRIES)) consider(planSparse(matrix, usage));
  return best;
}

/** A factorisation where that is cheap, and otherwise conjugate gradients for as long as they prove cheaper. */
export function planSystem(matrix: SystemMatrix, usage: Usage): SystemPlan {
  const division = planDiagonal(matrix);
  if (division) return division;
  const limit = Math.max(CHEAP.flops, CHEAP.products * productCost(matrix));
  // The ordering is remembered, so that looking again costs little.
  const orderings = usage.orderings ?? {};
  const findFactor = (most: number): SystemPlan | undefined => planFactorisation(matrix, { ...usage, orderings }, most);
  return findFactor(limit) ?? planIterativeFirst(planIterative(matrix), limit / 2, findFactor);
}
