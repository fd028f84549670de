import { Cholesky } from "../cholesky";
import type { Arena } from "../heap";
import { combine, norm2, scaleInto } from "../vector";

const MOST_MARGIN = 0.5;
const LEAST_MARGIN = 1 / 256;

/**
 * Proves ‖R‖₂ < limit for a matrix that changes from call to call. A Cholesky factorisation of limit² · I − R'R does
 * that, but needs the Gram matrix. So the proof is tried with a margin, and then covers all nearby matrices too:
 * ‖R‖₂ ≤ ‖anchor‖₂ + ‖R − anchor‖_F. In ADMM, R / limit is part of the dual variable, and settles as that does.
 */
export class NormProof {
  private readonly cholesky: Cholesky;
  /** An earlier R / limit, whose spectral norm is below 1 − `slack`. */
  private readonly anchor: Float64Array;
  private readonly difference: Float64Array;
  private slack = 0;
  /** The margin to try next. It is raised after a success and lowered after a failure. */
  private margin = MOST_MARGIN / 4;

  /** `scratch` is as large as R, and is used only during a call. */
  constructor(width: number, scratch: Float64Array, arena: Arena) {
    this.cholesky = new Cholesky(width, arena);
    this.anchor = arena.vector(scratch.length);
    this.difference = scratch;
  }

  /** Whether an earlier proof covers this matrix. It needs no product. */
  covers(matrix: Float64Array, limit: number): boolean {
    if (this.slack === 0) return false;
    combine(1 / limit, matrix, -1, this.anchor, this.difference);
    return norm2(this.difference) < this.slack;
  }

  /** Whether the norm is below the limit, given the lower triangle of −R'R. */
  proves(matrix: Float64Array, negatedGram: Float64Array, limit: number): boolean {
    const { margin, cholesky } = this;
    if (!cholesky.factorShifted(1, negatedGram, ((1 - margin) * limit) ** 2)) {
      this.margin = Math.max(LEAST_MARGIN, margin / 2);
      return cholesky.factorShifted(1, negatedGram, limit ** 2);
    }
    scaleInto(1 / limit, matrix, this.anchor);
    this.slack = margin;
    this.margin = Math.min(MOST_MARGIN, 1.25 * margin);
    return true;
  }
}
