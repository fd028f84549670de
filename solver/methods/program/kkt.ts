import type { Arena } from "../../linalg/heap";
import { type Elimination, planElimination } from "../../linalg/sparse-ldl/elimination";
import { SparseLdl } from "../../linalg/sparse-ldl/sparse-ldl";
import type { SparseMatrix } from "../../model/matrix";
import { transposeSparse } from "../../model/sparse-matrix";
import type { Program } from "../../reduce/program";

/**
 * Every step of every phase minimises the objective plus a penalty r_k/2 · (distance to a target)² on each entry:
 *
 *     [ P + diag(r_x)   A'             ] [ x ]
 *     [ A               −diag(1 / r_A) ] [ ν ]  =  rhs
 */
export interface KktSolver {
  /** Estimates of the work in a change of penalties, and of all work so far, in flops at a sparse product's speed. */
  readonly changeCost: number;
  readonly spent: number;
  /** False if it was interrupted. */
  setPenalties(penalties: Float64Array, interrupted: () => boolean): boolean;
  solve(rhsInPlace: Float64Array): void;
}

/** A row with this penalty is as good as absent, and a variable with its inverse is as good as fixed. */
export const NO_PENALTY = 1e-40;
/** The work for each entry in the vector operations around one solve. */
export const FLOPS_PER_ENTRY = 60;
/** Dense panels run about this many times faster than a sparse product, but each entry also costs some bookkeeping. */
const PANEL_SPEEDUP = 4;
const BOOKKEEPING_FLOPS = 30;

type Matrices = Pick<Program, "hessian" | "matrix">;

/** The order in which to factor that matrix. It depends on the pattern alone, so it survives scaling. */
export function planKkt(program: Matrices): Elimination {
  return planElimination(upperTriangle(program));
}

/** Without the penalties. Each column ends with its diagonal entry. */
function upperTriangle({ hessian, matrix }: Matrices): SparseMatrix {
  const transposed = transposeSparse(matrix);
  const order = matrix.cols + matrix.rows;
  const capacity = hessian.values.length + matrix.values.length + order;
  const columnStart = new Int32Array(order + 1);
  const rowIndex = new Int32Array(capacity);
  const values = new Float64Array(capacity);
  let count = 0;
  for (let k = 0; k < order; k++) {
    const source = k < matrix.cols ? hessian : transposed;
    const j = k < matrix.cols ? k : k - matrix.cols;
    let diagonal = 0;
    for (let at = source.columnStart[j]; at < source.columnStart[j + 1]; at++) {
      if (source.rowIndex[at] === k) diagonal = source.values[at];
      if (source.rowIndex[at] >= k) break;
      rowIndex[count] = source.rowIndex[at];
      values[count++] = source.values[at];
    }
    rowIndex[count] = k;
    values[count++] = diagonal;
    columnStart[k + 1] = count;
  }
  return {
    kind: "sparse",
    rows: order,
    cols: order,
    columnStart,
    rowIndex: rowIndex.subarray(0, count),
    values: values.subarray(0, count),
  };
}

export function costsOf({ flops, entries, order }: Elimination): { factor: number; solve: number } {
  return {
    factor: flops / PANEL_SPEEDUP + BOOKKEEPING_FLOPS * entries,
    solve: 4 * entries + FLOPS_PER_ENTRY * order.length,
  };
}

export class FactoredKkt implements KktSolver {
  readonly changeCost: number;
  spent = 0;
  private readonly solveCost: number;
  private readonly ldl: SparseLdl;
  private readonly upper: SparseMatrix;
  private readonly hessianDiagonal: Float64Array;

  constructor(plan: Elimination, program: Matrices, arena: Arena) {
    const upper = upperTriangle(program);
    const variables = program.matrix.cols;
    this.ldl = new SparseLdl(upper, new Int8Array(upper.cols).fill(1).fill(-1, variables), arena, plan);
    this.upper = { ...upper, values: arena.copy(upper.values) };
    this.hessianDiagonal = new Float64Array(variables);
    for (let j = 0; j < variables; j++) this.hessianDiagonal[j] = upper.values[upper.columnStart[j + 1] - 1];
    ({ factor: this.changeCost, solve: this.solveCost } = costsOf(plan));
  }

  setPenalties(penalties: Float64Array, interrupted: () => boolean): boolean {
    const { hessianDiagonal } = this;
    const { columnStart, values } = this.upper;
    for (let k = 0; k < penalties.length; k++) {
      values[columnStart[k + 1] - 1] =
        k < hessianDiagonal.length ? hessianDiagonal[k] + penalties[k] : -1 / penalties[k];
    }
    this.spent += this.changeCost;
    return this.ldl.factor(values, interrupted).complete;
  }

  solve(rhs: Float64Array): void {
    this.spent += this.solveCost;
    this.ldl.solve(rhs);
  }
}
