import { expand, sandwich } from "../../model/algebra/compose";
import { entryAt, reshape as reshapeMatrix, transpose } from "../../model/algebra/rearrange";
import { diagonalMatrix, differenceMatrix } from "../../model/algebra/sparse-patterns";
import { dense, entryCount, forEachEntry } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Budget } from "../budget";
import { extentAt } from "../evaluate/numbers";
import { multiplyVariables } from "../evaluate/products";
import { Fault } from "../finding";
import { bare, withAxes } from "../labels/attach";
import type { Dimension } from "../labels/axis";
import { align, flip, squared } from "../labels/match";
import { bandMatrix } from "../values/band";
import { applyMap, applyTransposeOf, placeParts, selectEntries } from "../values/linear";
import { multiplyEntrywise } from "../values/multiply";
import { reshapeValue } from "../values/select";
import * as V from "../values/value";
import type { Value } from "../values/value";
import { countOf, describeShape } from "../wording";
import type { Invocation } from "./invocation";
import { runningSums } from "./running-sums";
import { mapColumns, sumOfEntries } from "./sums";

function diagonalOf(value: Value, budget: Budget): Value {
  const length = Math.min(V.rowsOf(value), V.colsOf(value));
  if (value.kind === "linear") {
    const positions = budget.indices(length).map((_, k) => k + k * V.rowsOf(value));
    return selectEntries(value, positions, V.shapeOf(length, 1), budget);
  }
  const result = budget.dense(length, 1);
  for (let k = 0; k < length; k++) result.values[k] = entryAt(value.stored, k, k);
  return V.constantOf(result);
}

export function dot(invocation: Invocation): Value {
  const { budget, evaluator, call } = invocation;
  const [first, given] = [invocation.value("a"), invocation.value("b")];
  const isRow = (value: Value): boolean => V.rowsOf(value) === 1 && V.colsOf(value) > 1;
  const second = V.isVector(first) && V.isVector(given) && isRow(first) !== isRow(given) ? flip(given, budget) : given;
  const [a, b] = align([first, second], budget).aligned.map((value) => bare(value));
  if (!V.sameShape(a, b) && !V.isScalar(a) && !V.isScalar(b)) {
    const shapes = `${describeShape(first.shape)} and ${describeShape(given.shape)}`;
    throw new Fault("shape-mismatch", `dot takes two values of the same shape, but these are ${shapes}.`);
  }
  const [weights, other] = a.kind === "constant" ? [a, b] : [b, a];
  if (weights.kind === "linear") {
    if (!V.sameShape(a, b)) return sumOfEntries(multiplyVariables(".*", a, b, call, evaluator), budget);
    const size = sizeOf(a.shape);
    return multiplyVariables("*", reshapeValue(a, [1, size], budget), reshapeValue(b, [size], budget), call, evaluator);
  }
  if (other.kind === "constant" || !V.sameShape(a, b)) return sumOfEntries(multiplyEntrywise(a, b, budget), budget);
  const matrix = V.isVector(weights) ? weights.stored : V.matrixOf(weights, budget);
  return applyTransposeOf(reshapeMatrix(matrix, sizeOf(other.shape), 1, budget), other, [], budget);
}

export function trace(invocation: Invocation): Value {
  return sumOfEntries(diagonalOf(invocation.square("e"), invocation.budget), invocation.budget);
}

function diagonalMatrixOf(value: Value, budget: Budget): Value {
  if (value.kind === "constant") return V.constantOf(diagonalMatrix(V.entriesOf(value, budget), budget));
  const n = sizeOf(value.shape);
  const size = V.checkExpressionSize([n, n]);
  const constant = value.constant && budget.vector(size);
  if (constant) value.constant?.forEach((entry, k) => (constant[k * (n + 1)] = entry));
  return V.linear(
    [n, n],
    placeParts(value, (k) => k * (n + 1), size, budget),
    constant,
  );
}

export function diag(invocation: Invocation): Value {
  const { budget } = invocation;
  const value = squared(invocation.value("e"), budget);
  const [rows, cols] = value.axes ?? [];
  if (!V.isVector(value)) return withAxes(diagonalOf(value, budget), rows === cols ? rows : undefined);
  const axis = V.colsOf(value) === 1 ? rows : cols;
  return withAxes(V.isScalar(value) ? value : diagonalMatrixOf(value, budget), axis, axis);
}

/** Works down the columns, but along a row or where `dims = 2` says so. */
function alongLines(invocation: Invocation, value: Value, work: (columns: Value) => Value): Value {
  const { budget } = invocation;
  const dimension: Dimension = invocation.dimension() ?? (V.rowsOf(value) === 1 && V.colsOf(value) > 1 ? 1 : 0);
  return dimension === 0 ? work(value) : flip(work(flip(value, budget)), budget);
}

/** Each row less the one before it. */
export function differences(columns: Value, budget: Budget): Value {
  if (V.rowsOf(columns) <= 1) return V.constantOf(dense(0, V.colsOf(columns)));
  return withAxes(
    mapColumns(differenceMatrix(V.rowsOf(columns), budget), columns, budget),
    undefined,
    columns.axes?.[1],
  );
}

export function diff(invocation: Invocation): Value {
  const { budget } = invocation;
  const value = invocation.value("e");
  if (value.shape.length === 0)
    throw invocation.fault("shape-mismatch", "e", "diff takes a vector or a matrix, but this is a scalar.");
  return alongLines(invocation, value, (columns) => differences(columns, budget));
}

export function cumsum(invocation: Invocation): Value {
  return alongLines(invocation, invocation.value("e"), (columns) =>
    withAxes(runningSums(columns, invocation.call, invocation.evaluator), columns.axes?.[0], columns.axes?.[1]),
  );
}

/** The constant one of two arguments, the other, and whether the constant came first. */
function constantAndOther(invocation: Invocation, names: [string, string]): [V.Constant, Value, boolean] {
  const [a, b] = names.map((name) => bare(invocation.value(name)));
  if (a.kind === "constant") return [a, b, true];
  if (b.kind === "constant") return [b, a, false];
  const message = `Both arguments of ${invocation.name} depend on variables, and the rules cannot show that such a product is convex. One of them must be a constant.`;
  throw new Fault("not-convex", message);
}

export function conv(invocation: Invocation): Value {
  const { budget } = invocation;
  const [kernel, signal] = constantAndOther(invocation, ["c", "e"]);
  const odd = [kernel, signal].find((value) => !V.isVector(value) || sizeOf(value.shape) === 0);
  if (odd) throw new Fault("shape-mismatch", `conv takes two vectors, but one is ${describeShape(odd.shape)}.`);
  const [band, length] = [V.entriesOf(kernel, budget), sizeOf(signal.shape)];
  return mapColumns(
    bandMatrix(band, band.length + length - 1, length, budget),
    reshapeValue(signal, [length], budget),
    budget,
  );
}

export function kron(invocation: Invocation): Value {
  const { budget } = invocation;
  const [fixed, other, isFixedFirst] = constantAndOther(invocation, ["A", "B"]);
  const [outer, inner] = isFixedFirst ? [fixed, other] : [other, fixed];
  const shape = V.shapeOf(V.rowsOf(outer) * V.rowsOf(inner), V.colsOf(outer) * V.colsOf(inner));
  const [height, matrix] = [shape[0] ?? 1, V.matrixOf(fixed, budget)];
  if (other.kind === "constant") {
    // As a map, right' ⊗ left is what `sandwich` stands for.
    const [left, right] = isFixedFirst ? [other, fixed] : [fixed, other];
    return V.checkedConstant(
      expand(sandwich(V.matrixOf(left, budget), transpose(V.matrixOf(right, budget), budget), budget), budget),
    );
  }
  const [rows, size] = [V.rowsOf(other), sizeOf(other.shape)];
  const entries = V.checkExpressionSize(shape);
  budget.reserveSparse(entryCount(matrix) * size, size);
  const builder = new SparseBuilder(entryCount(matrix) * size);
  const place = (i: number, j: number, k: number, l: number): number =>
    i * V.rowsOf(inner) + k + (j * V.colsOf(inner) + l) * height;
  forEachEntry(matrix, (i, j, value) => {
    for (let at = 0; at < size; at++) {
      const [k, l] = [at % rows, Math.floor(at / rows)];
      builder.add(isFixedFirst ? place(i, j, k, l) : place(k, l, i, j), at, value);
    }
  });
  return applyMap(builder.build(entries, size), other, shape, budget);
}

export function vec(invocation: Invocation): Value {
  const value = invocation.value("E");
  const axis = V.isVector(value) ? value.axes?.[V.colsOf(value) === 1 ? 0 : 1] : undefined;
  return withAxes(reshapeValue(value, [sizeOf(value.shape)], invocation.budget), axis);
}

export function reshape(invocation: Invocation): Value {
  const value = invocation.value("e");
  const [rows, cols] = ["m", "n"].map((name) => extentAt(invocation.node(name), 0, invocation.evaluator));
  if (rows.size * cols.size !== sizeOf(value.shape)) {
    const has = countOf(sizeOf(value.shape), "entry", "entries");
    throw new Fault(
      "shape-mismatch",
      `Cannot reshape ${has} into ${describeShape([rows.size, cols.size])}, which has ${rows.size * cols.size}.`,
    );
  }
  return withAxes(reshapeValue(value, [rows.size, cols.size], invocation.budget), rows.axis, cols.axis);
}
