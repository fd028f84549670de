import { loadWeights } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { allowInterruption } from "../linalg/interruption";
import { type Elimination, planElimination } from "../linalg/sparse-ldl/elimination";
import { factorFits, SparseLdl } from "../linalg/sparse-ldl/sparse-ldl";
import { isSame } from "../linalg/subsets";
import { fill, scaleInto } from "../linalg/vector";
import { FACTOR_SPREAD, LinearSystem, type SystemPlan } from "./linear-system";
import { type Assembly, assemble } from "./sparse-assembly";
import { rowCount, type SystemMatrix } from "./system-matrix";

/** Dense panels run about this many times faster than a sparse product, but each entry also costs some bookkeeping. */
const PANEL_SPEEDUP = 4;
const BOOKKEEPING_FLOPS = 30;

/** The last ordering, which serves any later matrix of the same pattern. */
export interface OrderingMemory {
  last?: { columnStart: Int32Array; rowIndex: Int32Array; elimination: Elimination };
}

export interface SparseOptions {
  /** No row is multiplied out, so that weights from 1e-40 to 1e15 cost no accuracy. */
  keepsRows?: boolean;
  orderings?: OrderingMemory;
}

/** Factors the quasi-definite [H − B'WB, B'; B, −W⁻¹], which stays sparse where B'WB would not. This orders it. */
export function planSparse(
  matrix: SystemMatrix,
  { keepsRows = false, orderings = {} }: SparseOptions,
): SystemPlan | undefined {
  const assembly = assemble(matrix, keepsRows);
  const { columnStart, rowIndex } = assembly.upper;
  const { last } = orderings;
  const isKnown = last && isSame(last.columnStart, columnStart) && isSame(last.rowIndex, rowIndex);
  const elimination = isKnown ? last.elimination : planElimination(assembly.upper);
  orderings.last = { columnStart, rowIndex, elimination };
  if (!factorFits(elimination)) return undefined;
  const plan: SystemPlan = {
    matrix,
    backEnd: "sparse",
    description: "a sparse LDL' factorisation",
    cost: eliminationCost(elimination),
    spread: FACTOR_SPREAD,
    needsDiagonal: true,
    create: (arena) => new SparseSystem(plan, assembly, elimination, arena),
  };
  return plan;
}

export function eliminationCost({ flops, entries }: Elimination): SystemPlan["cost"] {
  return { setup: 0, factor: flops / PANEL_SPEEDUP + BOOKKEEPING_FLOPS * entries, solve: 4 * entries };
}

class SparseSystem extends LinearSystem {
  private readonly ldl: SparseLdl;
  private readonly values: Float64Array;
  private readonly weights: Float64Array;
  private readonly whole: Float64Array;
  private readonly head: Float64Array;
  private readonly tail: Float64Array;
  private replacedPivots = 0;

  constructor(
    plan: SystemPlan,
    private readonly assembly: Assembly,
    elimination: Elimination,
    arena: Arena,
  ) {
    super(plan, arena);
    const { upper } = assembly;
    const size = plan.matrix.diagonal.length;
    this.ldl = new SparseLdl(upper, new Int8Array(upper.cols).fill(1).fill(-1, size), arena, elimination);
    this.values = arena.vector(upper.values.length);
    const { groups } = plan.matrix;
    this.weights = groups.length === 1 ? groups[0].weights : arena.vector(rowCount(groups));
    this.whole = arena.vector(upper.cols);
    [this.head, this.tail] = [this.whole.subarray(0, size), this.whole.subarray(size)];
  }

  load(): void {
    const { values, weights } = this;
    const { diagonal, groups } = this.plan.matrix;
    const { upper, longRows, folded } = this.assembly;
    const { arena } = this;
    if (groups.length > 1)
      groups.reduce((first, group) => (weights.set(group.weights, first), first + group.weights.length), 0);
    const indices = [upper.columnStart, longRows, folded.places, folded.rows].map((each) => arena.adoptIndices(each));
    const [start, long, places, rows] = indices;
    scaleInto(1, arena.adopt(upper.values), values);
    loadWeights(start, diagonal, weights, long, places, rows, arena.adopt(folded.products), values);
    this.spent += this.plan.cost.factor;
    this.replacedPivots = this.ldl.factor(values, allowInterruption).regularised;
  }

  isDefinite(): boolean {
    return this.replacedPivots === 0;
  }

  /** Pivots that were lost in rounding have been replaced already. */
  protected override isUsable(): boolean {
    return true;
  }

  solve(rhs: Float64Array): void {
    this.spent += this.plan.cost.solve;
    if (this.tail.length === 0) return this.ldl.solve(rhs);
    scaleInto(1, rhs, this.head);
    fill(0, this.tail);
    this.ldl.solve(this.whole);
    scaleInto(1, this.head, rhs);
  }

  override solveWithRows(rhs: Float64Array): void {
    if (this.tail.length < this.weights.length) return super.solveWithRows(rhs);
    this.spent += this.plan.cost.solve;
    this.ldl.solve(rhs);
  }
}
