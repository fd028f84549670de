import type { Budget } from "../budget";
import { Fault } from "../finding";
import { power } from "../functions/powers";
import { bare } from "../labels/attach";
import { alignForm, quadraticForm } from "../functions/quadratic-forms";
import { arrange, entrywise, flip } from "../labels/match";
import { productByLabel } from "../labels/product";
import { type Chain, type Expression, type Power, type Span, spanning } from "../syntax/tree";
import { Total } from "../values/add";
import { divide, multiply, multiplyEntrywise, scale } from "../values/multiply";
import { colsOf, isScalar, plainNumber, rowsOf, scalar, type Value } from "../values/value";
import { describeShape } from "../wording";
import type { Evaluator } from "./evaluator";
import { multiplyVariables } from "./products";
import { isSameExpression } from "./quadratic-products";

export function evaluateSum({ operands, operators }: Chain, evaluator: Evaluator): Value {
  const values = evaluator.evaluateAll(operands);
  const signAt = (at: number): 1 | -1 => (at > 0 && operators[at - 1] === "-" ? -1 : 1);
  // Index arithmetic is most of a long loop's work, and needs no matrices.
  const plainSum = values.reduce((sum, value, at) => sum + signAt(at) * (plainNumber(value) ?? NaN), 0);
  if (Number.isFinite(plainSum)) return scalar(plainSum);
  return entrywise(values, evaluator.budget, (aligned) => {
    const total = new Total(evaluator.budget);
    aligned.forEach((value, at) =>
      evaluator.located(spanning(operands[0], operands[at]), () => total.add(value, signAt(at))),
    );
    return total.result();
  });
}

function applyOperator(operator: string, left: Value, right: Value, span: Span, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const divides = operator.endsWith("/");
  const apply = (a: Value, b: Value): Value => {
    if (b.kind === "linear" && (divides || a.kind === "linear"))
      return multiplyVariables(operator, a, b, span, evaluator);
    if (divides) return divide(a, b, operator === "./", budget);
    return operator === "*" ? multiply(a, b, budget) : multiplyEntrywise(a, b, budget);
  };
  return operator === "*"
    ? productByLabel(left, right, budget, apply)
    : entrywise([left, right], budget, ([a, b]) => apply(a, b));
}

function scaleByLabel(value: Value, factor: number, budget: Budget): Value {
  if (!value.axes) return bare(scale(value, factor, budget));
  return entrywise([value], budget, ([each]) => scale(each, factor, budget));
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

/**
 * e' * S * e among the factors, with its value. Multiplied out from the left it would be a form in the variables, which
 * loses the digits of an e with a large constant, and the structure of one that is not a plain variable.
 */
function findQuadraticForm(
  values: Value[],
  { operands, operators }: Chain,
  evaluator: Evaluator,
): { from: number; to: number; value: Value } | undefined {
  const { budget } = evaluator;
  const from = values.findIndex((value) => value.kind === "linear");
  const to = values.findIndex((value, at) => at > from && value.kind === "linear");
  if (from < 0 || to < from + 2 || operators.slice(Math.max(0, from - 1), to).some((operator) => operator !== "*"))
    return undefined;
  const [row, column] = [values[from], values[to]];
  if (rowsOf(row) !== 1 || colsOf(column) !== 1 || isScalar(column) || !values.slice(0, from).every(isScalar))
    return undefined;
  const span = spanning(operands[from], operands[to]);
  return evaluator.located(span, () => {
    const first = arrange(flip(row, budget), 0, column.axes?.[0], budget);
    if (first.kind !== "linear" || column.kind !== "linear" || !isSameExpression(first, column, budget))
      return undefined;
    const between = values.slice(from + 1, to).reduce((a, b) => applyOperator("*", a, b, span, evaluator));
    const [, middle] = alignForm(column, between, budget);
    if (
      middle.kind !== "constant" ||
      middle.hasInfinity ||
      rowsOf(middle) !== rowsOf(column) ||
      colsOf(middle) !== rowsOf(column)
    )
      return undefined;
    return { from, to, value: quadraticForm(column, middle.stored, span, operands[to], evaluator) };
  });
}

/** Where a variable takes part, signs and scalar factors are applied last, so that `-2 * A * x` does not copy A. */
export function evaluateProduct(chain: Chain, evaluator: Evaluator): Value {
  const { operands, operators } = chain;
  const { budget } = evaluator;
  const { factors, sign } = withoutSigns(operands);
  const values = evaluator.evaluateAll(factors);
  const defersScalars = values.some((value) => value.kind === "linear") || values.every(isScalar);
  let coefficient = sign;
  let result: Value | undefined;
  const form = findQuadraticForm(values, chain, evaluator);
  values.forEach((factor, at) => {
    if (form && at > form.from && at <= form.to) return;
    const value = at === form?.from ? form.value : factor;
    const operator = at === 0 ? "*" : operators[at - 1];
    const divides = operator.endsWith("/");
    const number = (defersScalars ? plainNumber(value) : undefined) ?? NaN;
    const next = divides ? coefficient / number : coefficient * number;
    if (Number.isFinite(next)) coefficient = next;
    else if (!result && !divides) result = value;
    else {
      const span = spanning(operands[0], operands[at]);
      result = evaluator.located(span, () => applyOperator(operator, result ?? scalar(1), value, span, evaluator));
    }
  });
  return result ? scaleByLabel(result, coefficient, budget) : scalar(coefficient);
}

export function evaluateNegation(operand: Expression, evaluator: Evaluator): Value {
  return scaleByLabel(evaluator.evaluate(operand), -1, evaluator.budget);
}

export function evaluatePower(node: Power, evaluator: Evaluator): Value {
  const operands = evaluator.evaluateAll([node.base, node.exponent]);
  const oversized = operands.find((operand) => !node.entrywise && !isScalar(operand));
  if (!oversized) return power(operands, node, [node.base, node.exponent], evaluator);
  const sums = operands[0].kind === "linear" ? ", or sum_squares(e) for the sum of squares" : "";
  const at = evaluator.document.text.indexOf("^", node.base.end);
  const fix =
    at < 0 || at > node.exponent.start
      ? undefined
      : { title: "Change to .^", span: { start: at, end: at + 1 }, text: ".^" };
  const message = `^ takes scalars, but one side is ${describeShape(oversized.shape)}. Use .^ to work entry by entry${sums}.`;
  throw new Fault("shape-mismatch", message, { fix });
}
