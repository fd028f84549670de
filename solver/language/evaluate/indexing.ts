import { LIMITS } from "../../model/limits";
import { dense } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import { Fault } from "../finding";
import { bare } from "../labels/attach";
import { Axis } from "../labels/axis";
import { align, arrange, pick } from "../labels/match";
import { spellingOf, unknownLabel } from "../labels/unknown-label";
import type { Expression, FamilyMember, Field, Interval, Subscripted } from "../syntax/tree";
import { type Item, tableOf } from "../tables/table";
import { reshapeValue, selectBlock } from "../values/select";
import {
  colsOf,
  plainNumber,
  type Constant,
  constantOf,
  isVector,
  rowsOf,
  sameShape,
  type Value,
} from "../values/value";
import { describeShape, formatCount, quote } from "../wording";
import { type Evaluator, labelWith } from "./evaluator";
import { indexValues, wholeNumber } from "./numbers";
import { byLabel, type Choice, choose, positionsWhere } from "./subscripts";

export function evaluateRange(node: Interval, evaluator: Evaluator): Value {
  const [from, to] = evaluator.each([node.from, node.to], (end) => wholeNumber(end, "An end of a range", evaluator));
  const length = Math.max(0, to - from + 1);
  if (length > LIMITS.dimension) throw limitFault(`This range has ${formatCount(length)} entries`, LIMITS.dimension);
  if (length === 0 && !evaluator.loops.isRunning) {
    const message = `The range ${from}:${to} is empty, since a range only counts upwards.`;
    evaluator.findings.push({ severity: "warning", code: "empty-range", message, span: node });
  }
  const values = evaluator.budget.vector(length);
  for (let k = 0; k < length; k++) values[k] = from + k;
  return constantOf(dense(length, 1, values));
}

/** An axis that is kept whole can still take on the labels that a sum by a column lacks. */
function take(item: Item, choices: readonly [Choice, Choice], budget: Budget): Item {
  const positions = [choices[0].positions, choices[1].positions];
  const picked = pick(item, positions, [choices[0].axis, choices[1].axis], budget);
  const open = item.kind === "table" ? undefined : item.open;
  if (!open || picked.kind === "table" || positions[open.dimension]) return picked;
  const on = (axis: Axis): Value =>
    pick(open.on(axis), positions, open.dimension === 0 ? [axis, choices[1].axis] : [choices[0].axis, axis], budget);
  return { ...picked, open: { dimension: open.dimension, on } };
}

/** The keys are no columns of the matrix, but one that is asked for by name is given. */
function withKeysNamedIn(node: Expression, item: Item): Item {
  const names = item.axes?.[1];
  if (item.kind !== "table" || !names) return item;
  const asked = item.keys.filter(({ name }) => spellingOf(name, node));
  if (asked.length === 0) return item;
  const longer = new Axis([...names.labels, ...asked.map(({ name }) => name)], names.origin);
  return tableOf(rowsOf(item), [...item.columns, ...asked], [item.axes?.[0], longer], item.keys);
}

/** `X[known == 1]`, with a condition on each entry of a matrix: those entries as a vector, column by column. */
function entriesWhere(value: Value, condition: Constant, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const aligned = arrange(arrange(condition, 0, value.axes?.[0], budget), 1, value.axes?.[1], budget);
  if (!sameShape(value, aligned)) {
    const message = `The condition is ${describeShape(condition.shape)}, but what it picks from is ${describeShape(value.shape)}. To pick rows, write [condition, :].`;
    throw new Fault("shape-mismatch", message);
  }
  return selectBlock(
    reshapeValue(value, [sizeOf(value.shape)], budget),
    positionsWhere(aligned, evaluator),
    undefined,
    budget,
  );
}

function wrongCount(item: Item, { operand, subscripts }: Subscripted, evaluator: Evaluator): Fault {
  const wanted = item.shape.length === 2 ? "two indices, as in [i, j] or [:, j]" : "one index";
  const message = `${evaluator.textOf(operand)} is ${describeShape(item.shape)}, so it takes ${wanted}.`;
  const [only] = subscripts;
  if (subscripts.length > 1 || only.kind !== "string") return new Fault("shape-mismatch", message);
  const isRow = (item.axes?.[0]?.positionOf(only.value) ?? -1) >= 0;
  const [at, text] = isRow ? [only.end, ", :"] : [only.start, ":, "];
  const fix = { title: `Take the whole ${isRow ? "row" : "column"}`, span: { start: at, end: at }, text };
  return new Fault("shape-mismatch", message, { fix });
}

function pickFromVector(item: Item, node: Expression, name: () => string, evaluator: Evaluator): Item {
  const isRow = colsOf(item) !== 1 || (rowsOf(item) === 1 && !item.axes?.[0] && item.axes?.[1] !== undefined);
  const chosen = choose(node, { item, dimension: isRow ? 1 : 0, name, unit: "entry" }, evaluator);
  const isEntry = chosen.positions?.length === 1 && !chosen.axis;
  const other = { positions: undefined, axis: isEntry ? undefined : item.axes?.[isRow ? 0 : 1] };
  return take(chosen.item ?? item, isRow ? [other, chosen] : [chosen, other], evaluator.budget);
}

/** `flow["Porto", "Oslo"]` is `flow["Porto, Oslo"]`, since a vector has no column for a text to name. */
function pickByKeyParts(item: Item, node: Subscripted, name: () => string, evaluator: Evaluator): Item | undefined {
  if (!item.axes?.[0] || item.axes[1] || colsOf(item) !== 1 || node.subscripts.some(({ kind }) => kind === "all"))
    return undefined;
  const parts = evaluator.evaluateItems(node.subscripts);
  if (!parts.every((part) => part.kind === "table")) return undefined;
  const { aligned, axes } = align(parts, evaluator.budget);
  if (aligned.some((part) => rowsOf(part) !== rowsOf(aligned[0]))) return undefined;
  const key = tableOf(
    rowsOf(aligned[0]),
    aligned.flatMap(({ columns }) => columns),
    [axes[0], undefined],
  );
  const chosen = byLabel(key, node, { item, dimension: 0, name, unit: "entry" }, evaluator);
  return take(chosen.item ?? item, [chosen, { positions: undefined, axis: undefined }], evaluator.budget);
}

/** The position that a name such as `k` holds, counted from 0, or else -1. */
function namedPosition(node: Expression, extent: number, evaluator: Evaluator): number {
  if (node.kind !== "name") return -1;
  const item = evaluator.evaluateItem(node);
  const index = (item.kind === "constant" && !item.isCondition && plainNumber(item)) || 0;
  return Number.isInteger(index) && index >= 1 && index <= extent ? index - 1 : -1;
}

/** `x[k]` and `X[i, j]` with no labels, which are most of the work of a long loop. */
function plainEntry(item: Item, subscripts: readonly Expression[], evaluator: Evaluator): Value | undefined {
  if (
    item.kind === "table" ||
    bare(item) !== item ||
    item.shape.length === 0 ||
    subscripts.length !== item.shape.length
  )
    return undefined;
  const row = namedPosition(subscripts[0], rowsOf(item), evaluator);
  const column = subscripts.length > 1 && row >= 0 ? namedPosition(subscripts[1], colsOf(item), evaluator) : 0;
  return row >= 0 && column >= 0 ? selectBlock(item, [row], [column], evaluator.budget) : undefined;
}

export function evaluateSubscript(node: Subscripted, evaluator: Evaluator): Item {
  const { operand, subscripts } = node;
  const whole = evaluator.evaluateItem(operand);
  const entry = plainEntry(whole, subscripts, evaluator);
  if (entry) return entry;
  const name = (): string => evaluator.textOf(operand);
  const joined = subscripts.length > 1 ? pickByKeyParts(whole, node, name, evaluator) : undefined;
  if (joined) return joined;
  if (subscripts.length === 2) {
    let item = withKeysNamedIn(subscripts[1], whole);
    const rows = choose(subscripts[0], { item, dimension: 0, name, unit: "row" }, evaluator);
    item = rows.item ?? item;
    const cols = choose(subscripts[1], { item, dimension: 1, name, unit: "column" }, evaluator);
    return take(cols.item ?? item, [rows, cols], evaluator.budget);
  }
  if (subscripts.length > 2) throw wrongCount(whole, node, evaluator);
  if (isVector(whole)) return pickFromVector(whole, subscripts[0], name, evaluator);
  const condition = subscripts[0].kind === "all" ? undefined : evaluator.evaluateItem(subscripts[0]);
  if (condition?.kind !== "constant" || !condition.isCondition) throw wrongCount(whole, node, evaluator);
  if (isVector(condition)) {
    const { end } = subscripts[0];
    const fix = { title: "Take the whole rows", span: { start: end, end }, text: ", :" };
    throw new Fault("shape-mismatch", wrongCount(whole, node, evaluator).message, { fix });
  }
  return entriesWhere(evaluator.numbersIn(whole, operand), condition, evaluator);
}

/** `T.cost` is `T[:, "cost"]`, and on a vector with no column name it is an entry. */
export function evaluateField({ operand, column }: Field, evaluator: Evaluator): Item {
  const item = withKeysNamedIn(column, evaluator.evaluateItem(operand));
  const name = (): string => evaluator.textOf(operand);
  const names = item.axes?.[1];
  if (!names && item.axes?.[0] && isVector(item)) return pickFromVector(item, column, name, evaluator);
  if (!names) {
    const message = `${name()} has no named columns. Read a file with table(…) instead of load(…) to keep its names.`;
    throw new Fault("unknown-label", message, { span: column });
  }
  if (item.kind === "table" && names.positionOf(column.value) < 0) {
    const known = [...item.keys.map((key) => key.name), ...names.labels];
    throw Fault.of(unknownLabel(`${name()} has no column ${quote(column.value)}.`, column.value, known, column));
  }
  const cols = choose(column, { item, dimension: 1, name, unit: "column" }, evaluator);
  return take(cols.item ?? item, [{ positions: undefined, axis: item.axes?.[0] }, cols], evaluator.budget);
}

function memberIndex(node: Expression, evaluator: Evaluator): number | string {
  const values = indexValues(node, evaluator);
  if (values.length === 1) return values[0];
  const message = `An index must be a scalar, but this is ${describeShape([values.length])}.`;
  throw new Fault("shape-mismatch", message, { span: node });
}

export function evaluateMember({ name, indices, end }: FamilyMember, evaluator: Evaluator): Item {
  const family = evaluator.meaningOf(name);
  if (family.kind !== "family") {
    const inside = evaluator.document.text.slice(indices[0].start, indices[indices.length - 1].end);
    const fix = { title: "Use square brackets", span: { start: name.end, end }, text: `[${inside}]` };
    throw new Fault("not-a-family", `${name.text} is not a family. Its entries are written ${name.text}[…].`, { fix });
  }
  const label = indices.reduce((text, index) => labelWith(text, memberIndex(index, evaluator)), "");
  const member = family.members.get(label);
  if (member) return member;
  // A rank cannot list the members, since it has only its own.
  if (evaluator.share) throw new Fault("index-out-of-range", `The family has no member ${name.text}{${label}}.`);
  if (indices.length === 1 && indices[0].kind === "string") {
    throw Fault.of(
      unknownLabel(`${name.text} has no member ${quote(label)}.`, label, [...family.members.keys()], indices[0]),
    );
  }
  const labels = [...family.members.keys()].map((each) => `${name.text}{${each}}`);
  const extent = labels.length > 0 ? `its members run from ${labels[0]} to ${labels.at(-1)}` : "it is empty";
  throw new Fault("index-out-of-range", `The family has no member ${name.text}{${label}}: ${extent}.`);
}
