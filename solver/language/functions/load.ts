import { DataError, type LoadRequest } from "../../model/data-source";
import { entryCount } from "../../model/matrix";
import { wholeNumbers } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { Expression } from "../syntax/tree";
import { constantOf, type Value } from "../values/value";
import type { Invocation } from "./invocation";

/** Past the widest real table; a longer list could only be a mistake, and would be slow to refuse. */
const MOST_COLUMNS = 5_000_000;
/** Opening a file takes as long as about this many steps of a plain loop. */
const OPENING_COST = 500_000;

function textArgument(invocation: Invocation, parameter: string): string {
  const node = invocation.node(parameter);
  if (node.kind === "string") return node.value;
  throw invocation.fault(
    "bad-argument",
    parameter,
    `The ${parameter} for load is text in quotes, as in ${parameter === "path" ? '"data.csv"' : 'name = "A"'}.`,
  );
}

function columnsIn(node: Expression, invocation: Invocation): (string | number)[] {
  if (node.kind === "string") return [node.value];
  if (node.kind === "list") return node.rows.flat().flatMap((entry) => columnsIn(entry, invocation));
  const numbers = wholeNumbers(node, "A column number", invocation.evaluator);
  invocation.budget.reserveBytes(16 * numbers.length);
  if (numbers.length > MOST_COLUMNS || numbers.length === 0) {
    throw new Fault("bad-argument", `This selects ${numbers.length === 0 ? "no" : "too many"} columns.`, {
      span: node,
    });
  }
  if (numbers.some((number) => number < 1))
    throw new Fault("index-out-of-range", "Column numbers start at 1.", { span: node });
  return Array.from(numbers);
}

export function load(invocation: Invocation): Value {
  const { budget, call, evaluator } = invocation;
  const request: LoadRequest = { path: textArgument(invocation, "path") };
  if (invocation.has("columns")) request.columns = columnsIn(invocation.node("columns"), invocation);
  if (invocation.has("name")) request.name = textArgument(invocation, "name");
  budget.spend(OPENING_COST);
  try {
    const { matrix, warnings } = evaluator.data.load(request);
    budget.reserveBytes(entryCount(matrix) * (matrix.kind === "dense" ? 8 : 12));
    for (const warning of warnings) evaluator.findings.push({ ...warning, severity: "warning", span: call });
    return constantOf(matrix);
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const related = error.place && { ...error.place, message: "The place in the data file." };
    throw new Fault(error.code, error.message, { span: invocation.node(error.argument), related });
  }
}
