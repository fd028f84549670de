import { LIMITS } from "../../model/limits";
import { sizeOf } from "../../model/problem";
import { limitFault } from "../budget";
import { Fault } from "../finding";
import type { Axis } from "../labels/axis";
import type { Expression, Span } from "../syntax/tree";
import { isText, type Item } from "../tables/table";
import { labelsOfRows } from "../tables/texts";
import { type Constant, entriesOf, isScalar, isVector, numberOf, type Value } from "../values/value";
import { describeShape, formatCount } from "../wording";
import type { Evaluator } from "./evaluator";

/** Here and below, `role` starts the sentence of an error, as "A size" does. */
export function requireConstant(value: Value, node: Span, role: string): Constant {
  if (value.kind === "constant") return value;
  throw new Fault("not-constant", `${role} must be a constant, but this depends on a variable.`, { span: node });
}

export function constantAt(node: Expression, role: string, evaluator: Evaluator): Constant {
  return requireConstant(evaluator.evaluate(node), node, role);
}

export function numberAt(node: Expression, role: string, evaluator: Evaluator): number {
  return numberIn(constantAt(node, role, evaluator), node, role);
}

function numberIn(value: Constant, node: Span, role: string): number {
  if (isScalar(value)) return numberOf(value);
  const message = `${role} must be a scalar, but this is ${describeShape(value.shape)}.`;
  throw new Fault("shape-mismatch", message, { span: node });
}

/** Forgives rounding, so that `0.1 * 30` is the whole number 3. */
function toWhole(value: number, role: string, span: Span): number {
  const whole = Math.round(value);
  if (Math.abs(value - whole) <= 4 * Number.EPSILON * Math.abs(whole)) return whole + 0;
  const found = String(value).replace("Infinity", "inf");
  throw new Fault("bad-argument", `${role} must be a whole number, but this is ${found}.`, { span });
}

export function wholeNumber(node: Expression, role: string, evaluator: Evaluator): number {
  return toWhole(numberAt(node, role, evaluator), role, node);
}

/** `item` is the value of `node`. */
export function wholeNumbersIn(
  item: Item,
  node: Expression,
  role: string,
  evaluator: Evaluator,
): number[] | Float64Array {
  const value = requireConstant(evaluator.numbersIn(item, node), node, role);
  if (isScalar(value)) return [toWhole(numberOf(value), role, node)];
  if (!isVector(value)) {
    const message = `${role} must be a scalar or a vector, but this is ${describeShape(value.shape)}.`;
    throw new Fault("shape-mismatch", message, { span: node });
  }
  evaluator.budget.spend(sizeOf(value.shape));
  const entries = entriesOf(value, evaluator.budget);
  return entries.every(Number.isInteger) ? entries : entries.map((entry) => toWhole(entry, role, node));
}

/** The values of an index: whole numbers, or labels. */
export function indexValues(node: Expression, evaluator: Evaluator, role = "An index"): ArrayLike<number | string> {
  const item = evaluator.evaluateItem(node);
  if (item.kind === "table" && item.keys.length > 0 && item.shape.length === 2) {
    const text = `labels(${evaluator.document.text.slice(node.start, node.end)})`;
    const fix = { title: `Change to ${text}`, span: node, text };
    throw new Fault("shape-mismatch", `${role} cannot be a whole table. For its rows, write ${text}.`, {
      span: node,
      fix,
    });
  }
  if (!isText(item)) return wholeNumbersIn(item, node, role, evaluator);
  const { codes, texts } = labelsOfRows(item.columns, "be an index", evaluator.budget);
  return texts.length === codes.length ? texts : Array.from(codes, (code) => texts[code]);
}

export interface Extent {
  size: number;
  /** The labels that a count from `rows` or `cols` brings along. */
  axis?: Axis;
}

/** A length: whole, within the limit, and at least `least`. */
export function extentAt(node: Expression, least: number, evaluator: Evaluator): Extent {
  const count = constantAt(node, "A size", evaluator);
  const size = toWhole(numberIn(count, node, "A size"), "A size", node);
  if (size > LIMITS.dimension) throw limitFault(`This size is ${formatCount(size)}`, LIMITS.dimension, "", node);
  if (size >= least) return { size, axis: count.counts };
  throw new Fault("bad-argument", `A size must be at least ${least}, but this is ${size}.`, { span: node });
}
