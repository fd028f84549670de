import type { LinearMap } from "../model/matrix";
import { type Action, NO_OUTPUT } from "./actions/action";
import { KroneckerAction } from "./actions/kronecker-action";
import { matrixAction } from "./actions/matrix-action";
import { RowScaledAction } from "./actions/row-scaled-action";
import type { Arena } from "./heap";
import { addressOf } from "./vector";

/** A linear map A at work on resident arrays. Every product adds to its output, which must not overlap the input. */
export interface Operator {
  readonly rows: number;
  readonly cols: number;
  /** out += scale · A · x */
  addTo(scale: number, x: Float64Array, out: Float64Array): void;
  /** out += scale · A' · y */
  addTransposeTo(scale: number, y: Float64Array, out: Float64Array): void;
  /** out += |scale| · |A| · |x| */
  addAbsTo(scale: number, x: Float64Array, out: Float64Array): void;
  /** out += |scale| · |A|' · |y| */
  addAbsTransposeTo(scale: number, y: Float64Array, out: Float64Array): void;
  /** `addTo` into `out` and `addAbsTo` into `sizes`, in one pass over A. */
  addWithAbsTo(scale: number, x: Float64Array, out: Float64Array, sizes: Float64Array): void;
  addTransposeWithAbsTo(scale: number, y: Float64Array, out: Float64Array, sizes: Float64Array): void;
}

/** Checks the arrays and hands their addresses to an action. */
export class ActionOperator implements Operator {
  constructor(
    readonly rows: number,
    readonly cols: number,
    private readonly action: Action,
  ) {}

  addTo(scale: number, x: Float64Array, out: Float64Array): void {
    this.action.add(scale, addressOf(x, this.cols), addressOf(out, this.rows));
  }

  addTransposeTo(scale: number, y: Float64Array, out: Float64Array): void {
    this.action.addTranspose(scale, addressOf(y, this.rows), addressOf(out, this.cols));
  }

  addAbsTo(scale: number, x: Float64Array, out: Float64Array): void {
    this.action.addWithAbs(scale, addressOf(x, this.cols), NO_OUTPUT, addressOf(out, this.rows));
  }

  addAbsTransposeTo(scale: number, y: Float64Array, out: Float64Array): void {
    this.action.addTransposeWithAbs(scale, addressOf(y, this.rows), NO_OUTPUT, addressOf(out, this.cols));
  }

  addWithAbsTo(scale: number, x: Float64Array, out: Float64Array, sizes: Float64Array): void {
    this.action.addWithAbs(scale, addressOf(x, this.cols), addressOf(out, this.rows), addressOf(sizes, this.rows));
  }

  addTransposeWithAbsTo(scale: number, y: Float64Array, out: Float64Array, sizes: Float64Array): void {
    const { rows, cols } = this;
    this.action.addTransposeWithAbs(scale, addressOf(y, rows), addressOf(out, cols), addressOf(sizes, cols));
  }
}

export function createAction(map: LinearMap, arena: Arena): Action {
  if (map.kind === "dense" && map.scaling)
    return new RowScaledAction(map.scaling.factors, matrixAction(map.scaling.map, arena), arena);
  return map.kind === "kronecker" ? new KroneckerAction(map, arena) : matrixAction(map, arena);
}

/** Resident data is used in place. Other data is copied, once for each arena. */
export function createOperator(map: LinearMap, arena: Arena): Operator {
  return new ActionOperator(map.rows, map.cols, createAction(map, arena));
}
