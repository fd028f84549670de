import { LIMITS } from "../../model/limits";
import { sizeOf } from "../../model/problem";
import { limitFault } from "../budget";
import { Fault } from "../finding";
import type { Expression, Span } from "../syntax/tree";
import { type Constant, entriesOf, isScalar, isVector, numberOf } from "../values/value";
import { describeShape, formatCount } from "../wording";
import type { Evaluator } from "./evaluator";

/** Here and below, `role` starts the sentence of an error, as "A size" does. */
export function constantAt(node: Expression, role: string, evaluator: Evaluator): Constant {
  const value = evaluator.evaluate(node);
  if (value.kind === "constant") return value;
  throw new Fault("not-constant", `${role} must be a constant, but this depends on a variable.`, { span: node });
}

export function numberAt(node: Expression, role: string, evaluator: Evaluator): number {
  const value = constantAt(node, role, evaluator);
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

export function wholeNumbers(node: Expression, role: string, evaluator: Evaluator): number[] | Float64Array {
  const value = constantAt(node, role, evaluator);
  if (isScalar(value)) return [toWhole(numberOf(value), role, node)];
  if (!isVector(value)) {
    const message = `${role} must be a scalar or a vector, but this is ${describeShape(value.shape)}.`;
    throw new Fault("shape-mismatch", message, { span: node });
  }
  evaluator.budget.spend(sizeOf(value.shape));
  const entries = entriesOf(value, evaluator.budget);
  return entries.every(Number.isInteger) ? entries : entries.map((entry) => toWhole(entry, role, node));
}

/** A length: whole, within the limit, and at least `least`. */
export function sizeAt(node: Expression, least: number, evaluator: Evaluator): number {
  const size = wholeNumber(node, "A size", evaluator);
  if (size > LIMITS.dimension) throw limitFault(`This size is ${formatCount(size)}`, LIMITS.dimension, "", node);
  if (size >= least) return size;
  throw new Fault("bad-argument", `A size must be at least ${least}, but this is ${size}.`, { span: node });
}
