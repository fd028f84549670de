import { Fault } from "../finding";
import { evaluateCall } from "../functions/call";
import { bare } from "../labels/attach";
import { entrywise, flip } from "../labels/match";
import type { Expression, IndexedSum, Name } from "../syntax/tree";
import { type Item, textOf } from "../tables/table";
import { Total } from "../values/add";
import { scalar, type Value } from "../values/value";
import { evaluateNegation, evaluatePower, evaluateProduct, evaluateSum } from "./arithmetic";
import { evaluateComparison, evaluateLogic } from "./conditions";
import type { Evaluator } from "./evaluator";
import { forEachStep } from "./for-each-step";
import { evaluateField, evaluateMember, evaluateRange, evaluateSubscript } from "./indexing";
import { evaluateList } from "./lists";

function evaluateName(name: Name, evaluator: Evaluator): Item {
  const value = evaluator.meaningOf(name);
  if (value.kind !== "family") return value;
  throw new Fault(
    "needs-member",
    `${name.text} is a family of blocks. Name one of them with braces, as in ${name.text}{k}.`,
  );
}

function evaluateIndexedSum(node: IndexedSum, evaluator: Evaluator): Value {
  if (node.name.text !== "sum") {
    throw new Fault("unknown-function", `Only sum runs over an index; ${node.name.text} does not.`, {
      span: node.name,
    });
  }
  const { share, budget } = evaluator;
  const total = addSteps(node, evaluator);
  return share?.isSpread(node) ? share.joinSum(node, total, budget) : (total ?? scalar(0));
}

/** Nothing, if there are no steps. */
function addSteps(node: IndexedSum, evaluator: Evaluator): Value | undefined {
  const { budget } = evaluator;
  const plain = new Total(budget);
  const labelled: Value[] = [];
  let steps = 0;
  forEachStep(node, evaluator, () => {
    steps++;
    const value = evaluator.evaluate(node.body);
    if (value.axes) labelled.push(value);
    else plain.add(value);
  });
  if (steps === 0) return undefined;
  if (labelled.length === 0) return bare(plain.result());
  return entrywise([plain.result(), ...labelled], budget, (values) => {
    const total = new Total(budget);
    for (const value of values) total.add(value);
    return total.result();
  });
}

/** The value of one node, from those of its children. */
export function computeValue(node: Expression, evaluator: Evaluator): Item {
  switch (node.kind) {
    case "number":
      return scalar(node.value);
    case "name":
      return evaluateName(node, evaluator);
    case "group":
      return evaluator.evaluateItem(node.operand);
    case "negate":
      return evaluateNegation(node.operand, evaluator);
    case "transpose":
      return flip(evaluator.evaluate(node.operand), evaluator.budget);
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
      return textOf(node.value);
    case "field":
      return evaluateField(node, evaluator);
    case "comparison":
      return evaluateComparison(node, evaluator);
    case "and":
    case "or":
    case "not":
      return evaluateLogic(node, evaluator);
    case "boolean":
      throw new Fault("bad-argument", "A number is needed here. true and false are only for options and comparisons.");
    case "all":
      throw new Fault("bad-argument", "A number is needed here. A bare colon is only for indexing.");
  }
}
