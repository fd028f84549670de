import { LIMITS } from "../../model/limits";
import { dense } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { limitFault } from "../budget";
import { Fault } from "../finding";
import type { Expression, FamilyMember, Interval, Subscripted } from "../syntax/tree";
import { selectBlock, type Selection } from "../values/select";
import { colsOf, constantOf, isVector, rowsOf, type Value } from "../values/value";
import { countOf, describeShape, formatCount } from "../wording";
import { type Evaluator, labelWith } from "./evaluator";
import { wholeNumber, wholeNumbers } from "./numbers";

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

function readSubscript(node: Expression, extent: number, describe: () => string, evaluator: Evaluator): Selection {
  if (node.kind === "all") return undefined;
  const indices = wholeNumbers(node, "An index", evaluator);
  const outside = indices.find((index) => index < 1 || index > extent);
  if (outside !== undefined) {
    const reason = outside < 1 ? "indices start at 1" : describe();
    throw new Fault("index-out-of-range", `Index ${formatCount(outside)} is out of range: ${reason}.`, { span: node });
  }
  if (indices.length === 1) return [indices[0] - 1];
  const positions = evaluator.budget.indices(indices.length);
  for (let k = 0; k < indices.length; k++) positions[k] = indices[k] - 1;
  return positions;
}

export function evaluateSubscript({ operand, subscripts }: Subscripted, evaluator: Evaluator): Value {
  const value = evaluator.evaluate(operand);
  const read = (at: number, extent: number, unit: string, units?: string): Selection =>
    readSubscript(
      subscripts[at],
      extent,
      () => `${evaluator.textOf(operand)} has ${countOf(extent, unit, units)}`,
      evaluator,
    );
  if (subscripts.length === 2) {
    return selectBlock(value, read(0, rowsOf(value), "row"), read(1, colsOf(value), "column"), evaluator.budget);
  }
  if (subscripts.length > 2 || !isVector(value)) {
    const wanted = value.shape.length === 2 ? "two indices, as in [i, j] or [:, j]" : "one index";
    throw new Fault(
      "shape-mismatch",
      `${evaluator.textOf(operand)} is ${describeShape(value.shape)}, so it takes ${wanted}.`,
    );
  }
  const entries = read(0, sizeOf(value.shape), "entry", "entries");
  return colsOf(value) === 1
    ? selectBlock(value, entries, undefined, evaluator.budget)
    : selectBlock(value, undefined, entries, evaluator.budget);
}

export function evaluateMember({ name, indices, end }: FamilyMember, evaluator: Evaluator): Value {
  const family = evaluator.meaningOf(name);
  if (family.kind !== "family") {
    const inside = evaluator.document.text.slice(indices[0].start, indices[indices.length - 1].end);
    const fix = { title: "Use square brackets", span: { start: name.end, end }, text: `[${inside}]` };
    throw new Fault("not-a-family", `${name.text} is not a family. Its entries are written ${name.text}[…].`, { fix });
  }
  const label = indices.reduce((text, index) => labelWith(text, wholeNumber(index, "An index", evaluator)), "");
  const member = family.members.get(label);
  if (member) return member;
  const labels = [...family.members.keys()].map((each) => `${name.text}{${each}}`);
  const extent = labels.length > 0 ? `its members run from ${labels[0]} to ${labels.at(-1)}` : "it is empty";
  throw new Fault("index-out-of-range", `The family has no member ${name.text}{${label}}: ${extent}.`);
}
