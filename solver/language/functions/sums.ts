import { sandwich } from "../../model/algebra/compose";
import { onePerColumn } from "../../model/algebra/sparse-patterns";
import { dense, entryCount, identity, type Matrix } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { bare, extentOf, labelledLike, withAxes } from "../labels/attach";
import { across, type Axis, type Dimension } from "../labels/axis";
import { entrywise, flip } from "../labels/match";
import { gather } from "../tables/table";
import { applyMap } from "../values/linear";
import { divide, multiply } from "../values/multiply";
import { reshapeValue } from "../values/select";
import * as V from "../values/value";
import type { Value } from "../values/value";
import { countOf, describeShape } from "../wording";
import { type Groups, groupsOf } from "./groups";
import type { Invocation } from "./invocation";

function onesOf(rows: number, cols: number, budget: Budget): Matrix {
  return dense(rows, cols, budget.filled(rows * cols, 1));
}

export function sumOfEntries(value: Value, budget: Budget): Value {
  if (V.isScalar(value)) return { ...bare(value), shape: [] };
  if (value.kind === "linear") return applyMap(onesOf(1, sizeOf(value.shape), budget), value, [], budget);
  const { stored } = value;
  const count = entryCount(stored);
  budget.spend(count);
  const total = stored.kind === "identity" ? count : stored.values.subarray(0, count).reduce((a, b) => a + b, 0);
  if (!Number.isFinite(total)) throw V.overflow();
  return V.scalar(total);
}

/** left · value, also where one of them has a single entry, which `multiply` would take for a scalar. */
export function mapColumns(left: Matrix, value: Value, budget: Budget): Value {
  if (value.kind === "constant") return multiply(V.constantOf(left), bare(value), budget);
  const cols = V.colsOf(value);
  return applyMap(sandwich(left, identity(cols), budget), value, V.shapeOf(left.rows, cols), budget);
}

/** Down each column, or along each row. Either gives a vector, which keeps the labels of the other axis. */
export function sumAlong(value: Value, dimension: Dimension, budget: Budget): Value {
  const [rows, cols] = [V.rowsOf(value), V.colsOf(value)];
  const sums =
    dimension === 0
      ? mapColumns(onesOf(1, rows, budget), value, budget)
      : multiply(bare(value), V.constantOf(onesOf(cols, 1, budget)), budget);
  return withAxes(reshapeValue(sums, [dimension === 0 ? cols : rows], budget), value.axes?.[across(dimension)]);
}

function sumOfGroups(value: Value, { groupOf, axis: own }: Groups, budget: Budget): Value {
  const known = new WeakMap<Axis, Value>();
  const on = (axis: Axis): Value => {
    const sums = known.get(axis) ?? addUp(axis);
    known.set(axis, sums);
    return sums;
  };
  const addUp = (axis: Axis): Value => {
    const place = axis.positionsOf(own);
    // A group that is not asked for is weighted by zero.
    const weights = place.includes(-1)
      ? gather(place, groupOf, budget.vector(groupOf.length)).map((at) => Number(at >= 0))
      : undefined;
    const adder = onePerColumn(
      [axis.length, groupOf.length],
      (row) => Math.max(0, place[groupOf[row]]),
      weights,
      budget,
    );
    return withAxes(mapColumns(adder, value, budget), axis, value.axes?.[1]);
  };
  return { ...on(own), open: { dimension: 0, on } };
}

function meanOfGroups(value: Value, groups: Groups, budget: Budget): Value {
  const counts = budget.dense(groups.axis.length, 1);
  for (const group of groups.groupOf) counts.values[group]++;
  const sums = sumOfGroups(value, groups, budget);
  return labelledLike(divide(bare(sums), V.constantOf(counts), true, budget), sums);
}

function byGroups(invocation: Invocation, combine: typeof sumOfGroups): Value {
  const { budget } = invocation;
  const given = invocation.value("e");
  const isRow = V.rowsOf(given) === 1 && V.colsOf(given) > 1 && !given.axes?.[0];
  const isAcross = (invocation.dimension() ?? (isRow ? 1 : 0)) === 1;
  const upright = isAcross ? flip(given, budget) : given;
  const groups = groupsOf(invocation.item("by"), invocation.node("by"), upright.axes?.[0], invocation.evaluator);
  const count = groups.groupOf.length;
  const value = upright.shape.length === 0 ? mapColumns(onesOf(count, 1, budget), upright, budget) : upright;
  if (V.rowsOf(value) !== count) {
    const message = `by has ${countOf(count, "entry", "entries")}, but what is added up is ${describeShape(given.shape)}.`;
    const advice = invocation.node("by").kind === "string" ? " It takes the column itself, as in by = T.plant." : "";
    throw invocation.fault("shape-mismatch", "by", message + advice);
  }
  const sums = combine(value, groups, budget);
  return isAcross && !isRow ? flip(sums, budget) : sums;
}

export function sum(invocation: Invocation): Value {
  if (invocation.has("by")) return byGroups(invocation, sumOfGroups);
  const [value, dimension] = [invocation.value("e"), invocation.dimension()];
  return dimension === undefined
    ? sumOfEntries(value, invocation.budget)
    : sumAlong(value, dimension, invocation.budget);
}

export function mean(invocation: Invocation): Value {
  if (invocation.has("by")) return byGroups(invocation, meanOfGroups);
  const { budget } = invocation;
  const [value, dimension] = [invocation.value("e"), invocation.dimension()];
  const count = dimension === undefined ? sizeOf(value.shape) : extentOf(value, dimension);
  if (count === 0) throw new Fault("bad-argument", "mean needs at least one entry.", { span: invocation.node("e") });
  const total = dimension === undefined ? sumOfEntries(value, budget) : sumAlong(value, dimension, budget);
  return entrywise([total], budget, ([each]) => divide(each, V.scalar(count), false, budget));
}
