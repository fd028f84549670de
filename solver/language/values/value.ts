import { firstNotFinite } from "../../linalg/bulk";
import { KERNEL_SIZE } from "../../linalg/vector";
import { asDense, entryAt, type Indices, transpose } from "../../model/algebra/rearrange";
import { isSafelyScaled } from "../../linalg/largest-entry";
import { LIMITS } from "../../model/limits";
import { dense, entryCount, identity, type LinearMap, type Matrix } from "../../model/matrix";
import { type AtomCall, type Shape, sizeOf, type Variable } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import { Fault, type Finding } from "../finding";
import type { Axes, Axis, Dimension } from "../labels/axis";
import type { Span } from "../syntax/tree";
import { describeShape, formatCount } from "../wording";

/** The functions of this folder go by position and ignore these. Those of `labels/` match and pass them on. */
interface Labelled {
  axes?: Axes;
  /** A sum by a column is zero for a label that it lacks, so it can be had on other labels along this dimension. */
  open?: { dimension: Dimension; on(axis: Axis): Value };
}

export interface Constant extends Labelled {
  kind: "constant";
  shape: Shape;
  stored: Matrix;
  /** The value is the transpose of what is stored, so that `A' * b` and a sparse row cost no copy. */
  transposed: boolean;
  hasInfinity: boolean;
  /** The labels that a count from `rows` or `cols` remembers. */
  counts?: Axis;
  /** The result of a comparison: as a subscript, it picks the entries where it is 1. */
  isCondition?: boolean;
}

/** The signs that entries may have, as bits: see convexity/signs.ts. */
export type Signs = number;

export interface VariableSource {
  kind: "variable";
  /** Its place among the problem's variables. */
  index: number;
  shape: Shape;
  variable: Variable;
  signs: Signs;
}

/** The results of one use of a function of solver/atoms. */
export interface TermSource {
  kind: "term";
  shape: Shape;
  function: AtomCall;
  arguments: Linear[];
  span: Span;
  /** Of the function itself. It is that of the results too, unless they are flawed. */
  curvature: "convex" | "concave" | "affine";
  signs: Signs;
  /** Its value takes a decomposition of a matrix. */
  isSpectral: boolean;
  /** It breaks the rule of composition, or something inside it breaks a rule. */
  isFlawed: boolean;
  /** The error, should the objective or a constraint use it, if it is this use that breaks the rule. */
  finding: Finding | undefined;
}

/** What the rules of convexity know nothing about, such as a ratio of variables. It can only be evaluated. */
export interface OpaqueSource {
  kind: "opaque";
  shape: Shape;
  operands: readonly Value[];
  /** From the entries of the operands at a point. */
  compute(entries: readonly Float64Array[], budget: Budget): Float64Array;
  /** The error, should the objective or a constraint use it. */
  finding: Finding;
}

export type Source = VariableSource | TermSource | OpaqueSource;

/** scale · map · source[columns]. Naming the columns makes `x[k]` cost one entry, however long x is. */
export interface Part {
  source: Source;
  scale: number;
  map: LinearMap;
  /** All entries in order, if absent. */
  columns: Indices | undefined;
}

/**
 * Σ parts + constant. The results of functions are sources just as variables are, so every linear operation
 * carries their weights along, and curvature is a check of their signs. A source may appear in several parts.
 */
export interface Linear extends Labelled {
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

/** An m-vector, or a 1 x n row, against an m x n matrix. */
export function spreadsOver(line: { shape: Shape }, matrix: { shape: Shape }): boolean {
  if (isVector(matrix)) return false;
  return colsOf(line) === 1 ? rowsOf(line) === rowsOf(matrix) : rowsOf(line) === 1 && colsOf(line) === colsOf(matrix);
}

/** The shape of an entrywise result. `action` completes "Cannot …", given both shapes in words. */
export function commonShape(a: Shape, b: Shape, action: (first: string, second: string) => string): Shape {
  if (sizeOf(b) === 1) return a.length === 0 ? b : a;
  if (sizeOf(a) === 1) return b;
  const [first, second] = [{ shape: a }, { shape: b }];
  if (sameShape(first, second) || spreadsOver(second, first)) return a;
  if (spreadsOver(first, second)) return b;
  const flipped = { shape: shapeOf(colsOf(second), rowsOf(second)) };
  const fitsTransposed = sameShape(first, flipped) || spreadsOver(flipped, first) || spreadsOver(first, flipped);
  const advice = fitsTransposed
    ? "Transpose one of them with '."
    : "The shapes must agree, or one must be a scalar, or a column or row of the other's size.";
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
  if (length > KERNEL_SIZE) return firstNotFinite(values.subarray(0, length)) < 0;
  for (let k = 0; k < length; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}

export function isFiniteMap(map: LinearMap): boolean {
  if (map.kind === "kronecker") return isFiniteMap(map.left) && isFiniteMap(map.right);
  return map.kind === "identity" || isSafelyScaled(map) || isFiniteArray(map.values, entryCount(map));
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

/** The value of a scalar. */
export function numberOf({ stored }: Constant): number {
  return entryAt(stored, 0, 0);
}

/** The number, if the value is a finite scalar constant with no label. */
export function plainNumber(value: Value): number | undefined {
  return value.kind === "constant" && isScalar(value) && !value.hasInfinity && !value.axes
    ? numberOf(value)
    : undefined;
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
