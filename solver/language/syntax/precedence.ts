import { Fault } from "../finding";
import { Comparison, Connective, is, spanOf, type Token } from "./tokens";
import { type Chain, type Comparator, type Expression, spanning } from "./tree";

/** A value with the signs before it, any `not` before those, and the binary operator before all. */
export interface Operand {
  operator?: Token;
  nots: Token[];
  signs: Token[];
  value: Expression;
}

const COMPARATORS: Record<string, Comparator | undefined> = {
  ...{ "==": "==", "!=": "!=", "~=": "!=", "≠": "!=" },
  ...{ "<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">=" },
};

function splitAt(operands: Operand[], operators: readonly string[]): Operand[][] {
  const runs: Operand[][] = [];
  for (const operand of operands) {
    if (runs.length === 0 || operators.includes(operand.operator?.image ?? "")) runs.push([operand]);
    else runs[runs.length - 1].push(operand);
  }
  return runs;
}

function applySigns(signs: Token[], operand: Expression): Expression {
  if (signs.length === 0) return operand;
  const isNegative = signs.filter((sign) => sign.image === "-").length % 2 === 1;
  return { kind: isNegative ? "negate" : "group", operand, start: signs[0].startOffset, end: operand.end };
}

/** Powers group from the right and bind tighter than a sign: -a^-b^c is -(a^(-(b^c))). */
function groupPowers(operands: Operand[]): Expression {
  const last = operands[operands.length - 1];
  let result = applySigns(last.signs, last.value);
  for (let at = operands.length - 2; at >= 0; at--) {
    const { signs, value: base } = operands[at];
    const entrywise = operands[at + 1].operator?.image === ".^";
    result = applySigns(signs, { kind: "power", base, exponent: result, entrywise, ...spanning(base, result) });
  }
  return result;
}

function groupChain(kind: Chain["kind"], runs: Operand[][], groupRun: (run: Operand[]) => Expression): Expression {
  if (runs.length === 1) return groupRun(runs[0]);
  const operands = runs.map(groupRun);
  const operators = runs.slice(1).map(([first]) => first.operator?.image ?? "");
  return { kind, operands, operators, ...spanning(operands[0], operands[operands.length - 1]) };
}

function groupProduct(operands: Operand[]): Expression {
  return groupChain("product", splitAt(operands, ["*", "/", ".*", "./"]), groupPowers);
}

function groupSum(operands: Operand[]): Expression {
  return groupChain("sum", splitAt(operands, ["+", "-"]), groupProduct);
}

function groupRange(operands: Operand[]): Expression {
  const runs = splitAt(operands, [":"]);
  const secondColon = runs.at(2)?.[0].operator;
  if (secondColon) {
    const message = "A range has no step: write a:b. For every second number, write 2 * (1:n).";
    throw new Fault("syntax-error", message, { span: spanOf(secondColon) });
  }
  const [from, to] = runs.map(groupSum);
  return runs.length === 1 ? from : { kind: "range", from, to, ...spanning(from, to) };
}

function groupComparison(operands: Operand[]): Expression {
  const operators = operands.slice(1).flatMap(({ operator, nots }) => {
    if (nots.length > 0) {
      throw new Fault("syntax-error", "Put this not and its condition in brackets.", { span: spanOf(nots[0]) });
    }
    if (!operator || !is(operator, Comparison)) return [];
    const comparator = COMPARATORS[operator.image];
    if (comparator) return comparator;
    const message = `"${operator.image}" cannot stand here. A condition compares with ==, !=, <, <=, > or >=.`;
    throw new Fault("syntax-error", message, { span: spanOf(operator) });
  });
  const sides = splitAt(operands, Object.keys(COMPARATORS)).map(groupRange);
  const whole = spanning(sides[0], sides[sides.length - 1]);
  const comparison: Expression =
    sides.length === 1 ? sides[0] : { kind: "comparison", operands: sides, operators, ...whole };
  return operands[0].nots.reduceRight<Expression>(
    (operand, not) => ({ kind: "not", operands: [operand], start: not.startOffset, end: operand.end }),
    comparison,
  );
}

function groupJunction(kind: "and" | "or", operands: Operand[]): Expression {
  const parts = splitAt(operands, [kind]).map((run) =>
    kind === "or" ? groupJunction("and", run) : groupComparison(run),
  );
  return parts.length === 1 ? parts[0] : { kind, operands: parts, ...spanning(parts[0], parts[parts.length - 1]) };
}

/** Builds the tree of a flat run of operands. Doing so outside the grammar keeps the parser's stack shallow. */
export function groupByPrecedence(operands: Operand[]): Expression {
  if (operands.some(({ operator, nots }) => nots.length > 0 || is(operator, Connective))) {
    return groupJunction("or", operands);
  }
  return operands.length === 1 ? groupPowers(operands) : groupRange(operands);
}
