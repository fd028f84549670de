import { constantHessian } from "../atoms/terms";
import { ROUNDING, weighDifferences } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { createOperator, type Operator } from "../linalg/operator";
import type { Batch } from "../linalg/parallel/batch";
import type { SmoothPiece } from "../reduce/composite";
import { batchOf, type EvaluatedPiece } from "../reduce/evaluated-piece";

export { ROUNDING };

/** Bounds how much of the smooth pieces' gradient may be rounding in their arguments: |B|'|∇²f|(|B||x| + |b|). */
export class GradientNoise {
  /** Of each piece whose Hessian is a matrix that mixes entries. */
  private readonly hessians: ({ scale: number; operator: Operator } | undefined)[];
  private readonly products: Float64Array[];
  private readonly batch: Batch<EvaluatedPiece>;

  constructor(
    private readonly pieces: EvaluatedPiece<SmoothPiece>[],
    arena: Arena,
  ) {
    this.batch = batchOf(pieces);
    this.hessians = pieces.map(({ piece }) => {
      const hessian = constantHessian(piece.terms[0]);
      if (!hessian || hessian.matrix.kind === "identity") return undefined;
      return { scale: hessian.scale, operator: createOperator(hessian.matrix, arena) };
    });
    this.products = pieces.map(({ piece }, k) => arena.vector(this.hessians[k] ? piece.function.size : 0));
  }

  /**
   * Also returns the bound for the gradient's product with x. That is |Bx|'|∇²f|(|B||x| + |b|), and far less than the
   * entries' bounds add up to when an ill-conditioned B makes x huge. The pieces must have been evaluated at x.
   */
  addTo(x: Float64Array, out: Float64Array): number {
    let alongX = 0;
    this.batch.each((evaluated) => evaluated.argumentSizes(x));
    this.pieces.forEach((evaluated, k) => {
      const { piece, operator, argument } = evaluated;
      const hessian = this.hessians[k];
      let sizes = evaluated.scratch;
      if (hessian) hessian.operator.addAbsTo(1, sizes, (sizes = this.products[k].fill(0)));
      const factor = ROUNDING * (hessian?.scale ?? piece.function.smooth.lipschitz());
      operator.addAbsTransposeTo(factor, sizes, out);
      alongX += factor * weighDifferences(sizes, argument, piece.argument.constant);
    });
    return alongX;
  }
}

/** Errors of opposite sign cancel in the objective, but only to first order; this share of their sizes still counts. */
const UNCANCELLED_SHARE = 0.03;

/** `absolute` sums the parts that cannot be rounding, and `noise` is the most that rounding can add to the signed sum. */
export function afterCancelling(signed: number, absolute: number, noise = 0): number {
  return Math.max(Math.abs(signed) - noise, UNCANCELLED_SHARE * absolute);
}
