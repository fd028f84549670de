import { createPartsOperator } from "../linalg/affine-operator";
import type { Arena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { Batch } from "../linalg/parallel/batch";
import { addAbs, fill, scaleInto } from "../linalg/vector";
import { totalEntryCount } from "../model/matrix";
import type { Variable } from "../model/problem";
import type { Piece } from "./composite";

/** A summand f(Bx + b) with room for its argument and its slope at one point. */
export class EvaluatedPiece<Kind extends Piece = Piece> {
  readonly operator: Operator;
  readonly argument: Float64Array;
  /** A gradient or subgradient of f. */
  readonly slope: Float64Array;
  readonly scratch: Float64Array;
  private readonly constant: Float64Array;

  constructor(
    readonly piece: Kind,
    variables: Variable[],
    arena: Arena,
  ) {
    const { size } = piece.function;
    this.operator = createPartsOperator(piece.argument.parts, size, variables, arena);
    this.constant = arena.adopt(piece.argument.constant);
    this.argument = arena.vector(size);
    this.slope = arena.vector(size);
    this.scratch = arena.vector(size);
  }

  /** Sets `argument` to Bx + b. */
  moveTo(x: Float64Array): void {
    scaleInto(1, this.constant, this.argument);
    this.operator.addTo(1, x, this.argument);
  }

  /** Moves to x and returns f there. */
  evaluate(x: Float64Array): number {
    this.moveTo(x);
    return this.piece.function.value(this.argument);
  }

  /** |B||x| + |b|, the argument's size before any cancellation, in `scratch`. */
  argumentSizes(x: Float64Array): Float64Array {
    fill(0, this.scratch);
    addAbs(1, this.constant, this.scratch);
    this.operator.addAbsTo(1, x, this.scratch);
    return this.scratch;
  }
}

/** For `moveTo` and `argumentSizes`, which only call kernels and write to their own piece. */
export function batchOf(pieces: readonly EvaluatedPiece[]): Batch<EvaluatedPiece> {
  return new Batch(pieces, ({ piece }) => totalEntryCount(piece.argument.parts));
}
