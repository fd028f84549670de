import { constantHessian } from "../../atoms/terms";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { fill, scaleInto } from "../../linalg/vector";
import type { LinearMap, Matrix } from "../../model/matrix";
import type { SmoothSummand } from "./block-form";
import type { GramTerm } from "./block-gram";
import { matrixOf } from "./products";

/** Evaluates a block's g_k(A_k x_k) and its gradient, on arrays in WebAssembly memory. */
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

  /** Works out the arguments at x. It only calls kernels. */
  moveTo(x: Float64Array): void {
    for (const { scale, operator, constant, argument } of this.summands) {
      scaleInto(1, constant, argument);
      operator.addTo(scale, x, argument);
    }
  }

  /** As of the last `moveTo`. */
  value(): number {
    let total = 0;
    for (const { piece, argument } of this.summands) total += piece.function.value(argument);
    return total;
  }

  /** out += ∇g(x) */
  addGradient(x: Float64Array, out: Float64Array): void {
    this.moveTo(x);
    for (const { piece, scale, operator, argument, slope } of this.summands) {
      piece.function.smooth.gradient(argument, slope);
      operator.addTransposeTo(scale, slope, out);
    }
  }

  /** Adds the absolute sum of what makes up the gradient, as of the last `moveTo`. */
  addGradientSizes(sizes: Float64Array): void {
    for (const { piece, scale, operator, argument, slope } of this.summands) {
      piece.function.smooth.gradient(argument, slope);
      operator.addAbsTransposeTo(scale, slope, sizes);
    }
  }
}

/** Past this many entries, M'PM is not formed, and the block takes an inner solve instead of a factorisation. */
const LARGEST_FORM = 4_000_000;

/** A matrix that is above the summand's Hessian everywhere, and whether it is the Hessian itself. */
export function hessianBound(summand: SmoothSummand, arena: Arena): GramTerm & { exact: boolean } {
  const { piece, scale, map } = summand;
  const hessian = constantHessian(piece.terms[0]);
  const isSumOfSquares = hessian?.matrix.kind === "identity";
  if (hessian && !isSumOfSquares && (map.kind === "identity" || map.cols ** 2 <= LARGEST_FORM)) {
    const matrix = map.kind === "identity" ? hessian.matrix : pulledBack(hessian.matrix, map, arena);
    return { map: matrix, weight: hessian.scale * scale ** 2, isForm: true, exact: true };
  }
  return { map, weight: piece.function.smooth.lipschitz() * scale ** 2, exact: isSumOfSquares };
}

/** M'PM */
function pulledBack(form: Matrix, map: LinearMap, arena: Arena): Matrix {
  const [inner, outer] = [createOperator(form, arena), createOperator(map, arena)];
  const [image, weighted] = [arena.vector(map.rows), arena.vector(map.rows)];
  return matrixOf(
    map.cols,
    (v, out) => {
      fill(0, image);
      fill(0, weighted);
      outer.addTo(1, v, image);
      inner.addTo(1, image, weighted);
      outer.addTransposeTo(1, weighted, out);
    },
    arena,
  );
}
