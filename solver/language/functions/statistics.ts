import type { DenseMatrix } from "../../model/matrix";
import { checkedConstant, colsOf, entriesOf, rowsOf, type Value } from "../values/value";
import type { Invocation } from "./invocation";

function centerColumn(column: Float64Array, out: Float64Array): void {
  // Measuring from the first entry keeps the digits of a column with a large mean, and makes a constant one exactly zero.
  const origin = column[0];
  let total = 0;
  for (let i = 0; i < column.length; i++) total += column[i] - origin;
  const mean = total / column.length;
  for (let i = 0; i < column.length; i++) out[i] = column[i] - origin - mean;
}

function centered(invocation: Invocation): DenseMatrix {
  const table = invocation.constant("A");
  const [rows, cols] = [rowsOf(table), colsOf(table)];
  if (rows === 0) throw invocation.fault("bad-argument", "A", `${invocation.name} needs at least one row.`);
  const result = invocation.budget.dense(rows, cols);
  const entries = entriesOf(table, invocation.budget);
  for (let at = 0; at < entries.length; at += rows)
    centerColumn(entries.subarray(at, at + rows), result.values.subarray(at, at + rows));
  return result;
}

/** The root mean square, scaled so that very large or small entries neither overflow nor vanish. */
function spreadOf(column: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < column.length; i++) largest = Math.max(largest, Math.abs(column[i]));
  let squares = 0;
  for (let i = 0; largest > 0 && i < column.length; i++) squares += (column[i] / largest) ** 2;
  return largest * Math.sqrt(squares / column.length);
}

export function center(invocation: Invocation): Value {
  return checkedConstant(centered(invocation));
}

export function standardize(invocation: Invocation): Value {
  const result = centered(invocation);
  for (let j = 0; j < result.cols; j++) {
    const column = result.values.subarray(j * result.rows, (j + 1) * result.rows);
    const deviation = spreadOf(column);
    if (deviation === 0) {
      const message = `Column ${j + 1} is constant, so it has no standard deviation to divide by. Leave it out, or use center.`;
      throw invocation.fault("not-finite", "A", message);
    }
    for (let i = 0; i < column.length; i++) column[i] /= deviation;
  }
  return checkedConstant(result);
}

export function cov(invocation: Invocation): Value {
  const table = centered(invocation);
  const result = invocation.budget.multiplyDense(table, table, true);
  for (let k = 0; k < result.values.length; k++) result.values[k] /= table.rows;
  return checkedConstant(result);
}
