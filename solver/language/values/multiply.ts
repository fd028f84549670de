import { sandwich } from "../../model/algebra/compose";
import { product, scaleRows } from "../../model/algebra/product";
import { reshape, transpose } from "../../model/algebra/rearrange";
import { diagonalMatrix } from "../../model/algebra/sparse-patterns";
import { identity, type LinearMap, type Matrix } from "../../model/matrix";
import type { Shape } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { describeShape } from "../wording";
import { combineEntries, mapEntries } from "./entrywise";
import { applyMap, applyTransposeOf, broadcastLinear, scaleLinear } from "./linear";
import {
  checkedConstant,
  checkExpressionSize,
  colsOf,
  commonShape,
  type Constant,
  entriesOf,
  isScalar,
  isVector,
  type Linear,
  matrixOf,
  numberOf,
  requireFinite,
  rowsOf,
  sameShape,
  scalar,
  shapeOf,
  type Value,
} from "./value";

export function scale(value: Value, factor: number, budget: Budget): Value {
  if (factor === 1) return value;
  if (value.kind === "linear") {
    if (!Number.isFinite(factor)) requireFinite(scalar(factor));
    return scaleLinear(value, factor, budget);
  }
  const scaled = mapEntries(value, budget, (entry) => factor * entry);
  return checkedConstant(scaled, value.hasInfinity || !Number.isFinite(factor));
}

/** evaluate/products.ts takes such products, and quotients by variables, before they get here. */
function productOfVariables(): Error {
  return new Error("A linear operation was given variables on both sides.");
}

function scalarTimesConstant(factor: Linear, constant: Constant, budget: Budget): Linear {
  requireFinite(constant);
  const column = reshape(matrixOf(constant, budget), checkExpressionSize(constant.shape), 1, budget);
  return applyMap(column, factor, constant.shape, budget);
}

/** The product, if either side is a scalar. */
function multiplyByScalar(a: Value, b: Value, budget: Budget): Value | undefined {
  if (a.kind === "constant" && isScalar(a)) return scale(b, numberOf(a), budget);
  if (b.kind === "constant" && isScalar(b)) return scale(a, numberOf(b), budget);
  if (a.kind === "linear" && b.kind === "constant" && isScalar(a)) return scalarTimesConstant(a, b, budget);
  if (b.kind === "linear" && a.kind === "constant" && isScalar(b)) return scalarTimesConstant(b, a, budget);
  return undefined;
}

function constantProduct(a: Constant, b: Constant, budget: Budget): Matrix {
  const [left, right] = [a.stored, b.stored];
  if (left.kind === "dense" && right.kind === "dense" && (a.transposed || b.transposed)) {
    return budget.multiplyDense(left, right, a.transposed, b.transposed);
  }
  // A'b is (b'A)', which spares a sparse A its transposition.
  if (a.transposed && colsOf(b) === 1) {
    return transpose(product(transpose(matrixOf(b, budget), budget), left, budget), budget);
  }
  return product(matrixOf(a, budget), matrixOf(b, budget), budget);
}

export function innerMismatch(a: Value, b: Value): Fault {
  const sizes = `the left side has ${colsOf(a)} column${colsOf(a) === 1 ? "" : "s"} and the right side has ${rowsOf(b)} row${rowsOf(b) === 1 ? "" : "s"}`;
  let advice = "";
  if (sameShape(a, b)) advice = ` Use .* to multiply entry by entry${isVector(a) ? ", or dot(a, b)" : ""}.`;
  else if (rowsOf(a) === rowsOf(b)) advice = " Transposing the left side with ' would fit.";
  return new Fault(
    "shape-mismatch",
    `Cannot multiply ${describeShape(a.shape)} by ${describeShape(b.shape)}: ${sizes}.${advice}`,
  );
}

/** The matrix product, or scaling when one side is a scalar. */
export function multiply(a: Value, b: Value, budget: Budget): Value {
  if (a.kind === "linear" && b.kind === "linear") throw productOfVariables();
  const scaled = multiplyByScalar(a, b, budget);
  if (scaled) return scaled;
  if (colsOf(a) !== rowsOf(b)) throw innerMismatch(a, b);
  requireFinite(a);
  requireFinite(b);
  const shape = shapeOf(rowsOf(a), colsOf(b));
  if (a.kind === "constant") {
    if (b.kind === "constant") return checkedConstant(constantProduct(a, b, budget));
    if (a.transposed && colsOf(b) === 1) return applyTransposeOf(a.stored, b, shape, budget);
    return applyMap(sandwich(matrixOf(a, budget), identity(colsOf(b)), budget), b, shape, budget);
  }
  if (b.kind === "linear") throw productOfVariables();
  if (rowsOf(a) > 1) return applyMap(sandwich(identity(rowsOf(a)), matrixOf(b, budget), budget), a, shape, budget);
  return b.transposed ? applyMap(b.stored, a, shape, budget) : applyTransposeOf(b.stored, a, shape, budget);
}

/** Weights for whole rows or columns are a factor on one side, which keeps the structure of `A * X * B`. */
function weighting(weights: Constant, shape: Shape, budget: Budget): LinearMap {
  const diagonal = diagonalMatrix(entriesOf(weights, budget), budget);
  if (sameShape(weights, { shape })) return diagonal;
  const [rows = 1, cols = 1] = shape;
  return colsOf(weights) === 1
    ? sandwich(diagonal, identity(cols), budget)
    : sandwich(identity(rows), diagonal, budget);
}

/** Nothing unless one is a column and the other a dense matrix, and both are finite. */
function scaledByColumn(
  column: Constant,
  { stored, transposed, hasInfinity }: Constant,
  budget: Budget,
): Matrix | undefined {
  if (colsOf(column) > 1 || column.hasInfinity || hasInfinity || transposed || stored.kind !== "dense")
    return undefined;
  return stored.cols > 1 ? scaleRows(entriesOf(column, budget), stored, budget) : undefined;
}

export function multiplyEntrywise(a: Value, b: Value, budget: Budget): Value {
  if (a.kind === "linear") {
    if (b.kind === "linear") throw productOfVariables();
    commonShape(a.shape, b.shape, (first, second) => `multiply ${first} and ${second} entry by entry`);
    return multiplyEntrywise(b, a, budget);
  }
  const shape = commonShape(a.shape, b.shape, (first, second) => `multiply ${first} and ${second} entry by entry`);
  const scaled = multiplyByScalar(a, b, budget);
  if (scaled) return scaled;
  if (b.kind === "constant") {
    return checkedConstant(
      scaledByColumn(a, b, budget) ?? scaledByColumn(b, a, budget) ?? combineEntries(a, b, budget, (x, y) => x * y),
      a.hasInfinity || b.hasInfinity,
    );
  }
  requireFinite(a);
  return applyMap(weighting(a, shape, budget), broadcastLinear(b, shape, budget), shape, budget);
}

/** `a / b` or `a ./ b`. */
export function divide(a: Value, b: Value, entrywise: boolean, budget: Budget): Value {
  if (b.kind === "linear") throw productOfVariables();
  if (!entrywise && !isScalar(b)) {
    const message = `Cannot divide ${describeShape(a.shape)} by ${describeShape(b.shape)}: / takes a scalar. Use ./ to divide entry by entry.`;
    throw new Fault("shape-mismatch", message);
  }
  commonShape(a.shape, b.shape, (first, second) => `divide ${first} by ${second} entry by entry`);
  requireFinite(b);
  if (entriesOf(b, budget).includes(0))
    throw new Fault("not-finite", "This divides by zero, which gives no finite number.");
  if (a.kind === "constant")
    return checkedConstant(
      combineEntries(a, b, budget, (x, y) => x / y),
      a.hasInfinity,
    );
  return multiplyEntrywise(checkedConstant(mapEntries(b, budget, (entry) => 1 / entry)), a, budget);
}
