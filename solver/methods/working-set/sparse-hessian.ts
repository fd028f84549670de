import type { Arena } from "../../linalg/heap";
import { type Elimination, planElimination } from "../../linalg/sparse-ldl/elimination";
import { factorFits, SparseLdl } from "../../linalg/sparse-ldl/sparse-ldl";
import { fill } from "../../linalg/vector";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder, transposeSparse } from "../../model/sparse-matrix";
import { ColumnHessian } from "./column-hessians";
import type { Design } from "./design";
import type { Hessian, Solver } from "./hessian";
import { pick, scatter } from "../../linalg/subsets";

/** With more entries than this, forming and ordering a Gram matrix takes many seconds. */
const LARGEST_GRAM = 1e7;
/** Laying out a factor and loading its values costs about this much for each of its entries. */
const COST_PER_ENTRY = 20;

/** For columns that overlap only with their neighbours, as in a filter: their Gram matrix has a sparse factor. */
export class SparseHessian extends ColumnHessian implements Hessian {
  readonly method = "a sparse factor of the working set's Gram matrix";

  private constructor(
    design: Design,
    columns: Int32Array,
    private readonly upper: SparseMatrix,
    private readonly elimination: Elimination,
    arena: Arena,
  ) {
    super(design, columns, arena);
  }

  /** Nothing if forming the Gram matrix, or factoring it once, would cost more than `limit`. */
  static within(limit: number, design: Design, columns: Int32Array, arena: Arena): SparseHessian | undefined {
    const upper = upperGram(design.sparseColumns(columns), limit);
    if (!upper) return undefined;
    const hessian = new SparseHessian(design, columns, upper, planElimination(upper), arena);
    return hessian.solverCost() <= limit && factorFits(hessian.elimination) ? hessian : undefined;
  }

  /** The columns off the face keep their place in the pattern, with an identity's entries, so one ordering serves all. */
  solver(face: Int32Array, shift: Float64Array, arena: Arena): Solver | undefined {
    const { cols, columnStart, rowIndex, values } = this.upper;
    const shifts = scatter(shift, face, new Float64Array(cols).fill(-1));
    const shifted = new Float64Array(values.length);
    for (let j = 0; j < cols; j++) {
      const diagonal = columnStart[j + 1] - 1;
      shifted[diagonal] = shifts[j] < 0 ? 1 : values[diagonal] + shifts[j];
      for (let at = columnStart[j]; shifts[j] >= 0 && at < diagonal; at++) {
        if (shifts[rowIndex[at]] >= 0) shifted[at] = values[at];
      }
    }
    const ldl = new SparseLdl(this.upper, new Int8Array(cols).fill(1), arena, this.elimination);
    this.spent += this.solverCost();
    if (ldl.factor(shifted).regularised > 0) return undefined;
    const whole = arena.vector(cols);
    return (rightSide, solution) => {
      this.spent += 4 * ldl.entries;
      fill(0, whole);
      ldl.solve(scatter(rightSide, face, whole));
      pick(whole, face, solution);
    };
  }

  solverCost(): number {
    return this.elimination.flops / 2 + COST_PER_ENTRY * this.elimination.entries;
  }
}

/** The upper triangle of A'A with its whole diagonal, unless that takes more than `limit` multiplications. */
function upperGram(matrix: SparseMatrix, limit: number): SparseMatrix | undefined {
  const { cols, columnStart, rowIndex, values } = matrix;
  const rows = transposeSparse(matrix);
  let cost = 0;
  for (let i = 0; i < matrix.rows; i++) cost += (rows.columnStart[i + 1] - rows.columnStart[i]) ** 2 / 2;
  if (cost > limit) return undefined;

  const builder = new SparseBuilder(values.length);
  const sums = new Float64Array(cols);
  const lastSeenIn = new Int32Array(cols).fill(-1);
  for (let j = 0, entries = 0; j < cols; j++) {
    const touched = [j];
    lastSeenIn[j] = j;
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const end = rows.columnStart[rowIndex[at] + 1];
      for (let other = rows.columnStart[rowIndex[at]]; other < end && rows.rowIndex[other] <= j; other++) {
        const i = rows.rowIndex[other];
        if (lastSeenIn[i] !== j) touched.push(i);
        lastSeenIn[i] = j;
        sums[i] += values[at] * rows.values[other];
      }
    }
    if ((entries += touched.length) > LARGEST_GRAM) return undefined;
    for (const i of touched) {
      builder.add(i, j, sums[i]);
      sums[i] = 0;
    }
  }
  return builder.build(cols, cols);
}
