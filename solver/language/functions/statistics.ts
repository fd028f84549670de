import type { DenseMatrix } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { extentOf } from "../labels/attach";
import { across } from "../labels/axis";
import { colsOf, type Constant, entriesOf, rowsOf, shapeOf, type Value } from "../values/value";
import { quote } from "../wording";
import type { Implementation, Invocation } from "./invocation";
import { ofConstants } from "./of-constants";

function centerColumn(column: Float64Array, out: Float64Array): void {
  // Measuring from the first entry keeps the digits of a column with a large mean, and makes a constant one exactly zero.
  const origin = column[0];
  let total = 0;
  for (let i = 0; i < column.length; i++) total += column[i] - origin;
  const mean = total / column.length;
  for (let i = 0; i < column.length; i++) out[i] = column[i] - origin - mean;
}

function centered(table: Constant, invocation: Invocation, budget: Budget): DenseMatrix {
  const [rows, cols] = [rowsOf(table), colsOf(table)];
  if (rows === 0) throw invocation.fault("bad-argument", "A", `${invocation.name} needs at least one row.`);
  const result = budget.dense(rows, cols);
  const entries = entriesOf(table, budget);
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
  const value = invocation.value("A");
  return ofConstants(invocation, value, value, (table, budget) => centered(table, invocation, budget));
}

export function standardize(invocation: Invocation): Value {
  const value = invocation.value("A");
  return ofConstants(invocation, value, value, (table, budget) => {
    const result = centered(table, invocation, budget);
    for (let j = 0; j < result.cols; j++) {
      const column = result.values.subarray(j * result.rows, (j + 1) * result.rows);
      const deviation = spreadOf(column);
      if (deviation === 0) {
        const name = value.axes?.[1]?.labels[j];
        const message = `Column ${name === undefined ? j + 1 : quote(name)} is constant, so it has no standard deviation to divide by. Leave it out, or use center.`;
        throw invocation.fault("not-finite", "A", message);
      }
      for (let i = 0; i < column.length; i++) column[i] /= deviation;
    }
    return result;
  });
}

export function cov(invocation: Invocation): Value {
  const value = invocation.value("A");
  const [size, axis] = [colsOf(value), value.axes?.[1]];
  return ofConstants(invocation, value, { shape: shapeOf(size, size), axes: [axis, axis] }, (given, budget) => {
    const table = centered(given, invocation, budget);
    const result = budget.multiplyDense(table, table, true);
    for (let k = 0; k < result.values.length; k++) result.values[k] /= table.rows;
    return result;
  });
}

/** One number of all entries, or with `dims` of each column or row. `measure` may change the entries that it is given. */
function statistic(measure: (entries: Float64Array) => number): Implementation {
  return (invocation) => {
    const [value, dimension] = [invocation.value("A"), invocation.dimension()];
    if (sizeOf(value.shape) === 0)
      throw invocation.fault("bad-argument", "A", `${invocation.name} needs at least one entry.`);
    const count = dimension === undefined ? 1 : extentOf(value, across(dimension));
    const axis = dimension === undefined ? undefined : value.axes?.[across(dimension)];
    return ofConstants(invocation, value, { shape: shapeOf(count, 1), axes: [axis, undefined] }, (constant, budget) => {
      const entries = entriesOf(dimension === 1 ? { ...constant, transposed: !constant.transposed } : constant, budget);
      const [result, length] = [budget.dense(count, 1), entries.length / count];
      budget.spend(entries.length * Math.log2(1 + length));
      for (let k = 0; k < count; k++) result.values[k] = measure(entries.slice(k * length, (k + 1) * length));
      return result;
    });
  };
}

export const std = statistic((entries) => {
  centerColumn(entries, entries);
  return spreadOf(entries);
});

export const median = statistic((entries) => {
  const [low, high] = [entries.sort()[(entries.length - 1) >> 1], entries[entries.length >> 1]];
  return low === high ? low : low / 2 + high / 2;
});
