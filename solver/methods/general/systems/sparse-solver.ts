import type { Arena } from "../../../linalg/heap";
import { planElimination, type Elimination } from "../../../linalg/sparse-ldl/elimination";
import { SparseLdl } from "../../../linalg/sparse-ldl/sparse-ldl";
import { fill, scaleInto } from "../../../linalg/vector";
import { forEachEntry, type SparseMatrix } from "../../../model/matrix";
import { SparseBuilder } from "../../../model/sparse-matrix";
import type { Monitor } from "../../monitor/monitor";
import { stackTransposed, sumDiagonal, type NormalEquations, type NormalSolver } from "./normal-equations";

/** A row this short adds fewer entries to H than it would as a row and column of its own. */
const LONGEST_FOLDED_ROW = 3;

/**
 * H as the Schur complement of the quasi-definite matrix [H₀ B'; B −W⁻¹], where B holds the long rows and H₀ all else.
 * Making this only orders the matrix, so that the cost can be weighed first.
 */
export class SparseSystem {
  readonly plan: Elimination;
  private readonly rows: SparseMatrix;
  private readonly pattern: SparseMatrix;

  constructor(private readonly equations: NormalEquations) {
    this.rows = stackTransposed(equations.mixingRows, equations);
    this.pattern = this.assemble();
    this.plan = planElimination(this.pattern);
  }

  solver(arena: Arena, monitor: Monitor): NormalSolver {
    const { size } = this.equations;
    const signs = new Int8Array(this.pattern.cols).fill(1, 0, size).fill(-1, size);
    const ldl = new SparseLdl(this.pattern, signs, arena, this.plan);
    const extended = arena.vector(signs.length);
    const [head, tail] = [extended.subarray(0, size), extended.subarray(size)];
    return {
      description: "a sparse LDL' factorisation",
      flops: 4 * (this.plan.entries + this.rows.values.length),
      factor: () => ldl.factor(this.assemble().values, () => monitor.poll()).complete,
      solve(rhs) {
        scaleInto(1, rhs, head);
        fill(0, tail);
        ldl.solve(extended);
        scaleInto(1, head, rhs);
      },
    };
  }

  /** The upper triangle. Its pattern does not depend on the weights. */
  private assemble(): SparseMatrix {
    const { size, variables, diagonalRows, mixingRows, forms } = this.equations;
    const { columnStart, rowIndex, values } = this.rows;
    const builder = new SparseBuilder(size + 2 * values.length);
    const diagonal = new Float64Array(size);
    sumDiagonal(diagonalRows, variables, diagonal);
    for (const { offset, scale, matrix } of forms) {
      forEachEntry(matrix, (i, j, value) => (i <= j ? builder.add(offset + i, offset + j, scale * value) : undefined));
    }
    let order = size;
    let row = 0;
    for (const { weights } of mixingRows) {
      for (let i = 0; i < weights.length; i++, row++) {
        const [first, end] = [columnStart[row], columnStart[row + 1]];
        if (end - first > LONGEST_FOLDED_ROW) {
          for (let at = first; at < end; at++) builder.add(rowIndex[at], order, values[at]);
          builder.add(order, order++, -1 / weights[i]);
          continue;
        }
        for (let at = first; at < end; at++) {
          diagonal[rowIndex[at]] += weights[i] * values[at] ** 2;
          for (let above = first; above < at; above++)
            builder.add(rowIndex[above], rowIndex[at], weights[i] * values[above] * values[at]);
        }
      }
    }
    diagonal.forEach((value, j) => builder.add(j, j, value));
    return builder.build(order, order);
  }
}
