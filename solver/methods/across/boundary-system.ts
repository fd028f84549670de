import { Cholesky } from "../../linalg/cholesky";
import { denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { scaleInto } from "../../linalg/vector";
import type { DenseMatrix } from "../../model/matrix";

const FIRST_BOOST = 1e-13;
const BOOST_GROWTH = 100;

/**
 * Solves with the sum of the ranks' Schur complements, in which A and D are positive definite:
 *
 *     [ A   B' ] [ shared step ]
 *     [ B  −D  ] [ multipliers ]
 */
export class BoundarySystem {
  /** Fill it whole before `factor`. */
  readonly matrix: DenseMatrix;
  private readonly ofShared: Cholesky;
  private readonly ofTies: Cholesky;
  private readonly cross: DenseMatrix;
  private readonly crossOperator: Operator;
  private readonly scratch: Float64Array;

  constructor(
    private readonly shared: number,
    private readonly ties: number,
    arena: Arena,
  ) {
    this.matrix = denseIn(arena, shared + ties, shared + ties);
    [this.ofShared, this.ofTies] = [new Cholesky(shared, arena), new Cholesky(ties, arena)];
    this.cross = denseIn(arena, ties, shared);
    this.crossOperator = createOperator(this.cross, arena);
    this.scratch = arena.vector(ties);
  }

  column(j: number): Float64Array {
    const { rows, values } = this.matrix;
    return values.subarray(j * rows, (j + 1) * rows);
  }

  /** Factors D, and then A + B'D⁻¹B. */
  factor(): void {
    const { shared, ties, scratch } = this;
    factorDefinite(this.ofTies, (j, out) => scaleInto(-1, this.column(shared + j).subarray(shared), out));
    for (let j = 0; j < shared; j++) this.cross.values.set(this.column(j).subarray(shared), j * ties);
    factorDefinite(this.ofShared, (j, out) => {
      out.set(this.column(j).subarray(0, shared));
      if (ties === 0) return;
      scratch.set(this.column(j).subarray(shared));
      this.ofTies.solve(scratch);
      this.crossOperator.addTransposeTo(1, scratch, out);
    });
  }

  solve(rhs: Float64Array): void {
    const { shared, ties, scratch } = this;
    const [head, tail] = [rhs.subarray(0, shared), rhs.subarray(shared)];
    const hasBoth = shared > 0 && ties > 0;
    if (hasBoth) {
      scratch.set(tail);
      this.ofTies.solve(scratch);
      this.crossOperator.addTransposeTo(1, scratch, head);
    }
    if (shared > 0) this.ofShared.solve(head);
    if (ties === 0) return;
    scaleInto(-1, tail, tail);
    if (hasBoth) this.crossOperator.addTo(1, head, tail);
    this.ofTies.solve(tail);
  }
}

/** If rounding has made the matrix indefinite, its diagonal is raised, which only shortens a step. */
function factorDefinite(cholesky: Cholesky, writeColumn: (j: number, out: Float64Array) => void): void {
  const { size, matrix } = cholesky;
  for (let boost = 0; size > 0 && boost < 1; boost = Math.max(FIRST_BOOST, boost * BOOST_GROWTH)) {
    for (let j = 0; j < size; j++) {
      writeColumn(j, matrix.values.subarray(j * size, (j + 1) * size));
      matrix.values[j * (size + 1)] *= 1 + boost;
    }
    if (cholesky.factor()) return;
  }
}
