import { asDense, entryAt, type Indices, transpose } from "../../model/algebra/rearrange";
import { LIMITS } from "../../model/limits";
import { dense, entryCount, identity, type LinearMap, type Matrix } from "../../model/matrix";
import { type Shape, sizeOf, type TermFunction } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import { Fault } from "../finding";
import type { Span } from "../syntax/tree";
import { describeShape, formatCount } from "../wording";

export interface Constant {
  kind: "constant";
  shape: Shape;
  stored: Matrix;
  /** The value is the transpose of what is stored, so that `A' * b` and a sparse row cost no copy. */
  transposed: boolean;
  hasInfinity: boolean;
}

export interface VariableSource {
  kind: "variable";
  /** Its place among the problem's variables. */
  index: number;
  shape: Shape;
  symmetric: boolean;
}

/** One use of a convex function. Its result is a scalar, or has the argument's shape if it works entry by entry. */
export interface TermSource {
  kind: "term";
  /** As the model spells it. */
  name: string;
  shape: Shape;
  function: TermFunction;
  argument: Linear;
  span: Span;
}

export type Source = VariableSource | TermSource;

/** scale · map · source[columns]. Naming the columns makes `x[k]` cost one entry, however long x is. */
export interface Part {
  source: Source;
  scale: number;
  map: LinearMap;
  /** All entries in order, if absent. */
  columns: Indices | undefined;
}

/**
 * Σ parts + constant. The results of convex terms are sources just as variables are, so every linear operation
 * carries their weights along, and convexity is one check of signs at the end. A source may appear in several parts.
 */
export interface Linear {
  kind: "linear";
  shape: Shape;
  parts: Part[];
  /** Zero, if absent. */
  constant: Float64Array | undefined;
}

export type Value = Constant | Linear;

export const SCALAR: Shape = [];

export function rowsOf({ shape }: { shape: Shape }): number {
  return shape[0] ?? 1;
}

export function colsOf({ shape }: { shape: Shape }): number {
  return shape[1] ?? 1;
}

/** Anything with one entry acts as a scalar. */
export function isScalar({ shape }: { shape: Shape }): boolean {
  return sizeOf(shape) === 1;
}

/** A column or a row. */
export function isVector(value: { shape: Shape }): boolean {
  return rowsOf(value) === 1 || colsOf(value) === 1;
}

export function shapeOf(rows: number, cols: number): Shape {
  if (cols !== 1) return [rows, cols];
  return rows === 1 ? SCALAR : [rows];
}

export function sameShape(a: { shape: Shape }, b: { shape: Shape }): boolean {
  return rowsOf(a) === rowsOf(b) && colsOf(a) === colsOf(b);
}

/** The shape of an entrywise result. `action` completes "Cannot …", given both shapes in words. */
export function commonShape(a: Shape, b: Shape, action: (first: string, second: string) => string): Shape {
  if (sizeOf(b) === 1) return a.length === 0 ? b : a;
  if (sizeOf(a) === 1) return b;
  const [first, second] = [{ shape: a }, { shape: b }];
  if (sameShape(first, second)) return a;
  const fitsTransposed = rowsOf(first) === colsOf(second) && colsOf(first) === rowsOf(second);
  const advice = fitsTransposed ? "Transpose one of them with '." : "The shapes must agree, or one must be a scalar.";
  throw new Fault("shape-mismatch", `Cannot ${action(describeShape(a), describeShape(b))}. ${advice}`);
}

/** An expression of variables needs a row for each entry, unlike a sparse constant. */
export function checkExpressionSize(shape: Shape): number {
  const size = sizeOf(shape);
  if (size <= LIMITS.dimension) return size;
  throw limitFault(`This would be ${describeShape(shape)} with ${formatCount(size)} entries`, LIMITS.dimension);
}

export function scalar(value: number): Constant {
  const stored = dense(1, 1);
  stored.values[0] = value;
  return { kind: "constant", shape: SCALAR, stored, transposed: false, hasInfinity: Math.abs(value) === Infinity };
}

/** For a matrix that is known to be finite. */
export function constantOf(stored: Matrix, transposed = false): Constant {
  const shape = transposed ? shapeOf(stored.cols, stored.rows) : shapeOf(stored.rows, stored.cols);
  return { kind: "constant", shape, stored, transposed, hasInfinity: false };
}

export function isFiniteArray(values: Float64Array, length = values.length): boolean {
  for (let k = 0; k < length; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}

export function isFiniteMap(map: LinearMap): boolean {
  if (map.kind === "kronecker") return isFiniteMap(map.left) && isFiniteMap(map.right);
  return map.kind === "identity" || isFiniteArray(map.values, entryCount(map));
}

export function overflow(): Fault {
  return new Fault("not-finite", "The result is too large to hold as a number. Rescale the data.");
}

/** For a freshly computed matrix. It may hold infinity only if that came from an operand. */
export function checkedConstant(stored: Matrix, mayBeInfinite = false): Constant {
  if (stored.kind === "identity" || isFiniteMap(stored)) return constantOf(stored);
  if (!mayBeInfinite) throw overflow();
  if (stored.values.some(Number.isNaN)) {
    throw new Fault("not-finite", "The result is not a number (NaN), as inf - inf and 0 * inf are not.");
  }
  return { ...constantOf(stored), hasInfinity: true };
}

export function requireFinite(value: Value, span?: Span): void {
  if (value.kind === "linear" || !value.hasInfinity) return;
  throw new Fault("not-finite", "Infinity is allowed only as a bound or a right-hand side.", { span });
}

export function matrixOf({ stored, transposed }: Constant, budget: Budget): Matrix {
  return transposed ? transpose(stored, budget) : stored;
}

/** All entries, column by column. Read-only. */
export function entriesOf(constant: Constant, budget: Budget): Float64Array {
  return asDense(matrixOf(constant, budget), budget).values;
}

/** The entries of a scalar repeated to this size, or those of a constant that has it. Read-only. */
export function broadcastEntries(constant: Constant, size: number, budget: Budget): Float64Array {
  return isScalar(constant) ? budget.filled(size, numberOf(constant)) : entriesOf(constant, budget);
}

/** The value of a scalar. */
export function numberOf({ stored }: Constant): number {
  return entryAt(stored, 0, 0);
}

/** The number, if the value is a finite scalar constant. */
export function plainNumber(value: Value): number | undefined {
  return value.kind === "constant" && isScalar(value) && !value.hasInfinity ? numberOf(value) : undefined;
}

export function linear(shape: Shape, parts: Part[], constant?: Float64Array): Linear {
  return { kind: "linear", shape, parts, constant };
}

export function linearOf(source: Source): Linear {
  return linear(source.shape, [{ source, scale: 1, map: identity(sizeOf(source.shape)), columns: undefined }]);
}

export function rescaled({ source, scale, map, columns }: Part, factor: number): Part {
  return { source, scale: factor * scale, map, columns };
}

export function asLinear(value: Value, budget: Budget): Linear {
  if (value.kind === "linear") return value;
  requireFinite(value);
  checkExpressionSize(value.shape);
  return linear(value.shape, [], entriesOf(value, budget));
}

export function firstTerm({ parts }: Linear): TermSource | undefined {
  for (const { source } of parts) if (source.kind === "term") return source;
  return undefined;
}
