import { Fault } from "../finding";
import { evaluateCall } from "../functions/call";
import type { Expression, IndexedSum, List, Name } from "../syntax/tree";
import { Total } from "../values/add";
import { concatenate } from "../values/concatenate";
import { transposeValue } from "../values/select";
import { checkedConstant, isScalar, scalar, type Value } from "../values/value";
import { evaluateNegation, evaluatePower, evaluateProduct, evaluateSum } from "./arithmetic";
import type { Evaluator } from "./evaluator";
import { forEachStep } from "./for-each-step";
import { evaluateMember, evaluateRange, evaluateSubscript } from "./indexing";

function evaluateName(name: Name, evaluator: Evaluator): Value {
  const value = evaluator.meaningOf(name);
  if (value.kind !== "family") return value;
  throw new Fault(
    "needs-member",
    `${name.text} is a family of blocks. Name one of them with braces, as in ${name.text}{k}.`,
  );
}

function writtenNumber(node: Expression): number | undefined {
  if (node.kind === "number") return node.value;
  return node.kind === "negate" && node.operand.kind === "number" ? -node.operand.value : undefined;
}

/** A table of plain numbers, which may be very long, is copied without evaluating each. */
function readTable({ rows, flat }: List, evaluator: Evaluator): Value | undefined {
  const width = rows[0].length;
  if (!rows.every((row) => row.length === width && row.every((node) => writtenNumber(node) !== undefined)))
    return undefined;
  const table = flat ? evaluator.budget.dense(width, 1) : evaluator.budget.dense(rows.length, width);
  rows.forEach((row, i) => row.forEach((node, j) => (table.values[i + j * rows.length] = writtenNumber(node) ?? 0)));
  return checkedConstant(table, true);
}

function evaluateList(list: List, evaluator: Evaluator): Value {
  const table = readTable(list, evaluator);
  if (table) return table;
  const values = evaluator.evaluateAll(list.rows.flat());
  let next = 0;
  const grid = list.rows.map((row) => row.map((span) => ({ value: values[next++], span })));
  const isColumn = list.flat && grid[0].every(({ value, span }) => isScalar(value) || span.kind === "range");
  return concatenate(isColumn ? grid[0].map((cell) => [cell]) : grid, evaluator.budget);
}

function evaluateIndexedSum(node: IndexedSum, evaluator: Evaluator): Value {
  if (node.name.text !== "sum") {
    throw new Fault("unknown-function", `Only sum runs over an index; ${node.name.text} does not.`, {
      span: node.name,
    });
  }
  const total = new Total(evaluator.budget);
  forEachStep(node, evaluator, () => total.add(evaluator.evaluate(node.body)));
  return total.result();
}

/** The value of one node, from those of its children. */
export function computeValue(node: Expression, evaluator: Evaluator): Value {
  switch (node.kind) {
    case "number":
      return scalar(node.value);
    case "name":
      return evaluateName(node, evaluator);
    case "group":
      return evaluator.evaluate(node.operand);
    case "negate":
      return evaluateNegation(node.operand, evaluator);
    case "transpose":
      return transposeValue(evaluator.evaluate(node.operand), evaluator.budget);
    case "sum":
      return evaluateSum(node, evaluator);
    case "product":
      return evaluateProduct(node, evaluator);
    case "power":
      return evaluatePower(node, evaluator);
    case "range":
      return evaluateRange(node, evaluator);
    case "subscript":
      return evaluateSubscript(node, evaluator);
    case "member":
      return evaluateMember(node, evaluator);
    case "list":
      return evaluateList(node, evaluator);
    case "indexed-sum":
      return evaluateIndexedSum(node, evaluator);
    case "call":
      return evaluateCall(node, evaluator);
    case "string":
      throw new Fault(
        "bad-argument",
        'A number is needed here. Text is only for the arguments of load, as in load("file.csv").',
      );
    case "boolean":
      throw new Fault("bad-argument", "A number is needed here. true and false are only for options.");
    case "all":
      throw new Fault("bad-argument", "A number is needed here. A bare colon is only for indexing.");
  }
}
