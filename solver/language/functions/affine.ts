import { entryAt, reshape } from "../../model/algebra/rearrange";
import { diagonalMatrix, differenceMatrix } from "../../model/algebra/sparse-patterns";
import { dense, entryCount } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { applyMap, applyTransposeOf, placeParts, selectEntries } from "../values/linear";
import { multiply, multiplyEntrywise, productOfVariables } from "../values/multiply";
import { transposeValue } from "../values/select";
import * as V from "../values/value";
import type { Value } from "../values/value";
import { describeShape } from "../wording";
import type { Invocation } from "./invocation";

function sumOfEntries(value: Value, budget: Budget): Value {
  if (V.isScalar(value)) return { ...value, shape: [] };
  if (value.kind === "linear") {
    const size = sizeOf(value.shape);
    return applyMap(dense(1, size, budget.filled(size, 1)), value, [], budget);
  }
  const { stored } = value;
  const count = entryCount(stored);
  budget.spend(count);
  const total = stored.kind === "identity" ? count : stored.values.subarray(0, count).reduce((a, b) => a + b, 0);
  if (!Number.isFinite(total)) throw V.overflow();
  return V.scalar(total);
}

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

export function sum(invocation: Invocation): Value {
  return sumOfEntries(invocation.value("e"), invocation.budget);
}

export function dot(invocation: Invocation): Value {
  const { budget } = invocation;
  const [a, given] = [invocation.value("a"), invocation.value("b")];
  const b = V.isVector(a) && V.isVector(given) && !V.sameShape(a, given) ? transposeValue(given, budget) : given;
  if (!V.sameShape(a, b) && !V.isScalar(a) && !V.isScalar(b)) {
    const shapes = `${describeShape(a.shape)} and ${describeShape(given.shape)}`;
    throw new Fault("shape-mismatch", `dot takes two values of the same shape, but these are ${shapes}.`);
  }
  const [weights, other] = a.kind === "constant" ? [a, b] : [b, a];
  if (weights.kind === "linear") throw productOfVariables();
  if (other.kind === "constant" || !V.sameShape(a, b)) return sumOfEntries(multiplyEntrywise(a, b, budget), budget);
  const matrix = V.isVector(weights) ? weights.stored : V.matrixOf(weights, budget);
  return applyTransposeOf(reshape(matrix, sizeOf(other.shape), 1, budget), other, [], budget);
}

export function trace(invocation: Invocation): Value {
  const value = invocation.value("e");
  if (V.rowsOf(value) !== V.colsOf(value)) {
    throw invocation.fault(
      "shape-mismatch",
      "e",
      `trace takes a square matrix, but this is ${describeShape(value.shape)}.`,
    );
  }
  return sumOfEntries(diagonalOf(value, invocation.budget), invocation.budget);
}

export function diag(invocation: Invocation): Value {
  const { budget } = invocation;
  const value = invocation.value("e");
  if (V.isScalar(value)) return value;
  if (!V.isVector(value)) return diagonalOf(value, budget);
  if (value.kind === "constant") return V.constantOf(diagonalMatrix(V.entriesOf(value, budget), budget));
  const n = sizeOf(value.shape);
  const size = V.checkExpressionSize([n, n]);
  const constant = value.constant && budget.vector(size);
  if (constant) value.constant?.forEach((entry, k) => (constant[k * (n + 1)] = entry));
  return { kind: "linear", shape: [n, n], parts: placeParts(value, (k) => k * (n + 1), size, budget), constant };
}

export function diff(invocation: Invocation): Value {
  const { budget } = invocation;
  const value = invocation.value("e");
  if (value.shape.length === 0)
    throw invocation.fault("shape-mismatch", "e", "diff takes a vector or a matrix, but this is a scalar.");
  if (V.isScalar(value)) return V.constantOf(dense(0, 1));
  const isRow = V.rowsOf(value) === 1;
  const columns = isRow ? transposeValue(value, budget) : value;
  const result = multiply(V.constantOf(differenceMatrix(V.rowsOf(columns), budget)), columns, budget);
  return isRow ? transposeValue(result, budget) : result;
}
