import type { TextCells } from "../../model/data-source";
import { Fault } from "../finding";
import { withAxes } from "../labels/attach";
import { align, entrywise } from "../labels/match";
import { unknownLabel } from "../labels/unknown-label";
import { type Comparator, type Comparison, type Expression, type Logic, spanning } from "../syntax/tree";
import { isText, type Item } from "../tables/table";
import { textCellsOf } from "../tables/texts";
import { combineEntries, type Combiner } from "../values/entrywise";
import { opaqueEntrywise } from "../values/opaque";
import { colsOf, commonShape, constantOf, entriesOf, rowsOf, scalar, type Value } from "../values/value";
import { describeShape, quote } from "../wording";
import type { Evaluator } from "./evaluator";

const TESTS: Record<Comparator, <Kind extends number | string>(a: Kind, b: Kind) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

const BOTH: Combiner = (a, b) => Number(a !== 0 && b !== 0);
const EITHER: Combiner = (a, b) => Number(a !== 0 || b !== 0);

function comparing(first: string, second: string): string {
  return `compare ${first} with ${second}`;
}

function asCondition(value: Value): Value {
  if (value.kind !== "constant") return value;
  const { open } = value;
  return { ...value, isCondition: true, open: open && { ...open, on: (axis) => asCondition(open.on(axis)) } };
}

/** 1 where the test holds and 0 elsewhere. On variables it can be reported by `let`, but not optimised. */
function testEntries(values: Value[], test: Combiner, node: Expression, { budget }: Evaluator): Value {
  const result = entrywise(values, budget, ([a, b]) => {
    commonShape(a.shape, b.shape, comparing);
    if (a.kind === "constant" && b.kind === "constant") return constantOf(combineEntries(a, b, budget, test));
    const message =
      "This condition depends on a variable, so it jumps between 0 and 1 and is not convex. Write it as a constraint, or report it with let.";
    return opaqueEntrywise(a, b, test, { code: "not-convex", message, span: node }, budget);
  });
  return asCondition(result);
}

/** A text that the column never holds is more likely misspelt than meant. */
function warnIfAbsent(node: Expression, column: Expression, { texts }: TextCells, evaluator: Evaluator): void {
  if (node.kind !== "string" || node.value === "" || column.kind === "string" || evaluator.loops.isRunning) return;
  if (texts.some((text) => text.normalize() === node.value.normalize())) return;
  const complaint = `${evaluator.textOf(column)} never holds ${quote(node.value)}.`;
  evaluator.findings.push({ ...unknownLabel(complaint, node.value, texts, node), severity: "warning" });
}

/** Texts are ordered by their characters, which suits dates written as 2024-03-01. An empty cell equals only "". */
function compareTexts(items: Item[], nodes: Expression[], comparator: Comparator, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const isOrder = comparator !== "==" && comparator !== "!=";
  const { aligned, axes } = align(items, budget);
  const [a, b] = aligned.map((item, at) => {
    if (item.kind !== "table" || (isOrder && item.columns.every(({ cells }) => cells.kind === "number"))) {
      const other = aligned[1 - at];
      // A column of numbers with a slip in it is text, and it is that cell that needs to be shown.
      if (other.kind === "table" && other.columns[0].source) evaluator.numbersIn(other, nodes[1 - at]);
      throw new Fault("bad-argument", "This compares text with a number. Put both in quotes, or neither.");
    }
    if (colsOf(item) === 1) return textCellsOf(item.columns[0], budget);
    const message = `Text is compared one column at a time, but this is ${describeShape(item.shape)}.`;
    throw new Fault("shape-mismatch", message, { span: nodes[at] });
  });
  const result = budget.dense(rowsOf({ shape: commonShape(aligned[0].shape, aligned[1].shape, comparing) }), 1);
  if (!isOrder) warnIfAbsent(nodes[1], nodes[0], a, evaluator);
  if (!isOrder) warnIfAbsent(nodes[0], nodes[1], b, evaluator);
  const [left, right] = [a, b].map(({ texts }) => ["", ...texts.map((text) => text.normalize())]);
  const test = TESTS[comparator];
  const holds = (first: string, second: string): number =>
    Number(test(first, second) && !(isOrder && (first === "" || second === "")));
  budget.spend(result.rows);
  const { values } = result;
  if (b.codes.length === 1) {
    // A family over labels compares a long column at every step, so each distinct text is tested only once.
    const outcomes = Float64Array.from(left, (text) => holds(text, right[b.codes[0] + 1]));
    for (let row = 0; row < values.length; row++) values[row] = outcomes[a.codes[row] + 1];
  } else {
    const stride = a.codes.length === 1 ? 0 : 1;
    for (let row = 0; row < values.length; row++)
      values[row] = holds(left[a.codes[row * stride] + 1], right[b.codes[row] + 1]);
  }
  return asCondition(withAxes(constantOf(result), axes[0]));
}

export function evaluateComparison(node: Comparison, evaluator: Evaluator): Value {
  const items = evaluator.each(node.operands, (operand) =>
    operand.kind === "boolean" ? scalar(Number(operand.value)) : evaluator.evaluateItem(operand),
  );
  const links = node.operators.map((comparator, at) => {
    const [pair, nodes] = [items.slice(at, at + 2), node.operands.slice(at, at + 2)];
    return evaluator.located(spanning(nodes[0], nodes[1]), () => {
      if (pair.some(isText)) return compareTexts(pair, nodes, comparator, evaluator);
      const values = pair.map((item, side) => evaluator.numbersIn(item, nodes[side]));
      const test = TESTS[comparator];
      return testEntries(values, (a, b) => Number(test(a, b)), node, evaluator);
    });
  });
  return links.reduce((all, link) => testEntries([all, link], BOTH, node, evaluator));
}

export function evaluateLogic(node: Logic, evaluator: Evaluator): Value {
  const values = evaluator.each(node.operands, (operand) => {
    const value = evaluator.evaluate(operand);
    if (value.kind === "linear" || value.isCondition) return value;
    if (entriesOf(value, evaluator.budget).every((entry) => entry === 0 || entry === 1)) return value;
    throw new Fault(
      "bad-argument",
      `${node.kind} takes conditions, or entries that are 0 or 1. Compare this with a value, as in a > 0.`,
    );
  });
  if (node.kind === "not") return testEntries([values[0], scalar(0)], (a, b) => Number(a === b), node, evaluator);
  return values.reduce((all, value) => testEntries([all, value], node.kind === "and" ? BOTH : EITHER, node, evaluator));
}
