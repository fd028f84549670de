import type { Budget } from "../budget";
import { Fault } from "../finding";
import { applyTerm } from "../functions/terms";
import { type Chain, type Expression, type Power, spanning } from "../syntax/tree";
import { Total } from "../values/add";
import { combineEntries } from "../values/entrywise";
import { divide, multiply, multiplyEntrywise, scale } from "../values/multiply";
import {
  checkedConstant,
  commonShape,
  firstTerm,
  isScalar,
  plainNumber,
  requireFinite,
  scalar,
  type Value,
} from "../values/value";
import { describeShape } from "../wording";
import type { Evaluator } from "./evaluator";

export function evaluateSum({ operands, operators }: Chain, evaluator: Evaluator): Value {
  const values = evaluator.evaluateAll(operands);
  const signAt = (at: number): 1 | -1 => (at > 0 && operators[at - 1] === "-" ? -1 : 1);
  // Index arithmetic is most of a long loop's work, and needs no matrices.
  const plainSum = values.reduce((sum, value, at) => sum + signAt(at) * (plainNumber(value) ?? NaN), 0);
  if (Number.isFinite(plainSum)) return scalar(plainSum);
  const total = new Total(evaluator.budget);
  values.forEach((value, at) =>
    evaluator.located(spanning(operands[0], operands[at]), () => total.add(value, signAt(at))),
  );
  return total.result();
}

function applyOperator(operator: string, a: Value, b: Value, budget: Budget): Value {
  if (operator === "*") return multiply(a, b, budget);
  return operator === ".*" ? multiplyEntrywise(a, b, budget) : divide(a, b, operator === "./", budget);
}

/** The factors of a product with their signs and brackets taken off, and the product of those signs. */
function withoutSigns(operands: readonly Expression[]): { factors: Expression[]; sign: number } {
  let sign = 1;
  const factors = operands.map((operand) => {
    let core = operand;
    for (; core.kind === "negate" || core.kind === "group"; core = core.operand)
      if (core.kind === "negate") sign = -sign;
    return core;
  });
  return { factors, sign };
}

/** Where a variable takes part, signs and scalar factors are applied last, so that `-2 * A * x` does not copy A. */
export function evaluateProduct({ operands, operators }: Chain, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const { factors, sign } = withoutSigns(operands);
  const values = evaluator.evaluateAll(factors);
  const defersScalars = values.some((value) => value.kind === "linear") || values.every(isScalar);
  let coefficient = sign;
  let result: Value | undefined;
  values.forEach((value, at) => {
    const operator = at === 0 ? "*" : operators[at - 1];
    const divides = operator.endsWith("/");
    const number = (defersScalars ? plainNumber(value) : undefined) ?? NaN;
    const next = divides ? coefficient / number : coefficient * number;
    if (Number.isFinite(next)) coefficient = next;
    else if (!result && !divides) result = value;
    else
      result = evaluator.located(spanning(operands[0], operands[at]), () =>
        applyOperator(operator, result ?? scalar(1), value, budget),
      );
  });
  return result ? scale(result, coefficient, budget) : scalar(coefficient);
}

export function evaluateNegation(operand: Expression, evaluator: Evaluator): Value {
  return scale(evaluator.evaluate(operand), -1, evaluator.budget);
}

export function evaluatePower(node: Power, evaluator: Evaluator): Value {
  const [base, exponent] = evaluator.evaluateAll([node.base, node.exponent]);
  if (exponent.kind === "linear") {
    throw new Fault("not-constant", "An exponent must be a constant, but this depends on a variable.", {
      span: node.exponent,
    });
  }
  const oversized = [base, exponent].find((operand) => !node.entrywise && !isScalar(operand));
  if (oversized) {
    const advice =
      base.kind === "linear" ? "For the sum of squares, write sum_squares(e)." : "Use .^ to work entry by entry.";
    throw new Fault("shape-mismatch", `^ takes scalars, but one side is ${describeShape(oversized.shape)}. ${advice}`);
  }
  requireFinite(base, node.base);
  requireFinite(exponent, node.exponent);
  if (base.kind === "constant") {
    commonShape(base.shape, exponent.shape, (first, second) => `raise ${first} to ${second}`);
    const powers = combineEntries(base, exponent, evaluator.budget, Math.pow);
    if (powers.kind !== "identity" && powers.values.some(Number.isNaN)) {
      throw new Fault("not-finite", "A negative number to a fractional power is not a number (NaN).");
    }
    return checkedConstant(powers);
  }
  const power = plainNumber(exponent);
  if (power === 1) return base;
  if (power === 2 && !firstTerm(base)) {
    return applyTerm({ name: "^2", function: { atom: "square" }, entrywise: true, span: node }, base, evaluator.budget);
  }
  const message =
    "Of all powers, only the square of an affine expression is a convex term here. For norm2(e)^2, write sum_squares(e).";
  throw new Fault("not-convex", message);
}
