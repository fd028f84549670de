import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import type { SmoothPiece } from "../composite";
import type { EvaluatedPiece } from "./evaluated-piece";

/** A sum that is this small beside its terms cannot be told from zero in double precision. */
export const ROUNDING = 32 * Number.EPSILON;

/** Bounds how much of the smooth pieces' gradient may be rounding in their arguments: |B|'|∇²f|(|B||x| + |b|). */
export class GradientNoise {
  private readonly matrices: (Operator | undefined)[];
  private readonly products: Float64Array[];

  constructor(
    private readonly pieces: EvaluatedPiece<SmoothPiece>[],
    arena: Arena,
  ) {
    this.matrices = pieces.map(({ piece }) => {
      const kind = piece.terms[0].function;
      return kind.kind === "quad_form" ? createOperator(kind.matrix, arena) : undefined;
    });
    this.products = pieces.map(({ piece }, k) => arena.vector(this.matrices[k] ? piece.function.size : 0));
  }

  addTo(x: Float64Array, out: Float64Array): void {
    this.pieces.forEach((evaluated, k) => {
      const { piece, operator } = evaluated;
      const sizes = evaluated.argumentSizes(x);
      const matrix = this.matrices[k];
      if (matrix) {
        matrix.addAbsTo(2 * piece.terms[0].weight, sizes, this.products[k].fill(0));
        operator.addAbsTransposeTo(ROUNDING, this.products[k], out);
      } else {
        operator.addAbsTransposeTo(ROUNDING * piece.function.smooth.lipschitz(), sizes, out);
      }
    });
  }
}

export function beyondNoise(value: number, noise: number): number {
  return value - Math.max(-noise, Math.min(noise, value));
}

/** Errors of opposite sign cancel in the objective, but only to first order; this share of their sizes still counts. */
const UNCANCELLED_SHARE = 0.03;

export class CancellingSum {
  private signed = 0;
  private absolute = 0;

  add(value: number): void {
    this.signed += value;
    this.absolute += Math.abs(value);
  }

  magnitude(): number {
    return Math.max(Math.abs(this.signed), UNCANCELLED_SHARE * this.absolute);
  }
}
