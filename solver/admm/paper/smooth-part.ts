import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { scaleInto } from "../../linalg/vector";
import type { SmoothSummand } from "./block-form";
import type { GramTerm } from "./gram";

/** A block's g_k(A_k x_k), at work on resident arrays. */
export class SmoothPart {
  private readonly summands: (SmoothSummand & { operator: Operator; argument: Float64Array; slope: Float64Array })[];

  constructor(summands: SmoothSummand[], arena: Arena) {
    this.summands = summands.map((summand) => ({
      ...summand,
      constant: arena.adopt(summand.constant),
      operator: createOperator(summand.map, arena),
      argument: arena.vector(summand.map.rows),
      slope: arena.vector(summand.map.rows),
    }));
  }

  value(x: Float64Array): number {
    this.findArguments(x);
    let total = 0;
    for (const { piece, argument } of this.summands) total += piece.function.value(argument);
    return total;
  }

  /** out += ∇g(x). With `sizes`, the absolute sum of what makes it up is added there. */
  addGradient(x: Float64Array, out: Float64Array, sizes?: Float64Array): void {
    this.findArguments(x);
    for (const { piece, scale, operator, argument, slope } of this.summands) {
      piece.function.smooth.gradient(argument, slope);
      if (sizes) operator.addTransposeWithAbsTo(scale, slope, out, sizes);
      else operator.addTransposeTo(scale, slope, out);
    }
  }

  private findArguments(x: Float64Array): void {
    for (const { scale, operator, constant, argument } of this.summands) {
      scaleInto(1, constant, argument);
      operator.addTo(scale, x, argument);
    }
  }
}

export function isSumOfSquares({ piece }: SmoothSummand): boolean {
  return piece.terms[0].function.kind === "sum_squares";
}

/** A matrix that is above the summand's Hessian everywhere, and whether it is the Hessian itself. */
export function hessianBound(summand: SmoothSummand): GramTerm & { exact: boolean } {
  const { piece, scale, map } = summand;
  const [{ function: kind, weight }] = piece.terms;
  if (kind.kind === "quad_form" && map.kind === "identity") {
    return { map: kind.matrix, weight: 2 * weight * scale ** 2, isForm: true, exact: true };
  }
  return { map, weight: piece.function.smooth.lipschitz() * scale ** 2, exact: isSumOfSquares(summand) };
}
