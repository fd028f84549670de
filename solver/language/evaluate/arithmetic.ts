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
  numberOf,
  requireFinite,
  scalar,
  type Value,
} from "../values/value";
import { describeShape } from "../wording";
import type { Evaluator } from "./evaluator";

export function evaluateSum({ operands, operators }: Chain, evaluator: Evaluator): Value {
  const total = new Total(evaluator.budget);
  evaluator
    .each(operands, (operand) => evaluator.evaluate(operand))
    .forEach((value, at) => {
      const sign = operators[at - 1] === "-" ? -1 : 1;
      evaluator.located(spanning(operands[0], operands[at]), () => total.add(value, sign));
    });
  return total.result();
}

function applyOperator(operator: string, a: Value, b: Value, budget: Budget): Value {
  if (operator === "*") return multiply(a, b, budget);
  return operator === ".*" ? multiplyEntrywise(a, b, budget) : divide(a, b, operator === "./", budget);
}

export function withoutSigns(node: Expression): { core: Expression; sign: number } {
  let [core, sign] = [node, 1];
  while (core.kind === "negate" || core.kind === "group")
    [core, sign] = [core.operand, core.kind === "negate" ? -sign : sign];
  return { core, sign };
}

/** Where a variable takes part, signs and scalar factors are applied last, so that `-2 * A * x` does not copy A. */
export function evaluateProduct({ operands, operators }: Chain, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const factors = operands.map(withoutSigns);
  const values = evaluator.each(
    factors.map(({ core }) => core),
    (core) => evaluator.evaluate(core),
  );
  const defersScalars = values.some((value) => value.kind === "linear");
  let coefficient: Value = scalar(factors.reduce((product, { sign }) => product * sign, 1));
  let result: Value = scalar(1);
  values.forEach((value, at) => {
    const operator = at === 0 ? "*" : operators[at - 1];
    evaluator.located(spanning(operands[0], operands[at]), () => {
      const isDeferred = defersScalars && value.kind === "constant" && isScalar(value);
      if (isDeferred) coefficient = applyOperator(operator, coefficient, value, budget);
      else result = applyOperator(operator, result, value, budget);
    });
  });
  return multiply(coefficient, result, budget);
}

export function evaluateNegation(operand: Expression, evaluator: Evaluator): Value {
  return scale(evaluator.evaluate(operand), -1, evaluator.budget);
}

export function evaluatePower(node: Power, evaluator: Evaluator): Value {
  const [base, exponent] = evaluator.each([node.base, node.exponent], (operand) => evaluator.evaluate(operand));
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
  const power = isScalar(exponent) ? numberOf(exponent) : undefined;
  if (power === 1) return base;
  if (power === 2 && !firstTerm(base)) {
    return applyTerm(
      { name: "^2", function: { kind: "sum_squares" }, entrywise: true, span: node },
      base,
      evaluator.budget,
    );
  }
  const message =
    "Of all powers, only the square of an affine expression is a convex term here. For norm2(e)^2, write sum_squares(e).";
  throw new Fault("not-convex", message);
}
