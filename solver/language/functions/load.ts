import type { LoadRequest, TableRequest } from "../../model/data-source";
import { indexValues, wholeNumber } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { Expression } from "../syntax/tree";
import { withKey, withoutKey } from "../tables/keyed";
import { singleText, type Table } from "../tables/table";
import { findColumns } from "../tables/find-columns";
import type { Value } from "../values/value";
import { type Places, readNumbers, readTable, titleOf, withInserts } from "./data-files";
import type { Invocation } from "./invocation";

/** Past the widest real table; a longer list could only be a mistake, and would be slow to refuse. */
const MOST_COLUMNS = 5_000_000;

function textArgument(invocation: Invocation, parameter: string): string {
  const { evaluator, name } = invocation;
  const node = invocation.node(parameter);
  if (node.kind === "string") return withInserts(node, evaluator);
  // A path comes from the model's own text, never from the cells of a file.
  const text = parameter === "path" ? undefined : singleText(evaluator.evaluateItem(node));
  if (text !== undefined) return text;
  const example = parameter === "path" ? '"data.csv"' : 'name = "A"';
  throw invocation.fault(
    "bad-argument",
    parameter,
    `The ${parameter} for ${name} is text in quotes, as in ${example}.`,
  );
}

/** Names, and numbers that start at 1, in any mixture. */
export function columnsIn(
  node: Expression,
  { evaluator, budget }: Pick<Invocation, "evaluator" | "budget">,
): (string | number)[] {
  if (node.kind === "string") return [node.value];
  if (node.kind === "list") return node.rows.flat().flatMap((entry) => columnsIn(entry, { evaluator, budget }));
  const columns = indexValues(node, evaluator, "A column number");
  budget.reserveBytes(16 * columns.length);
  if (columns.length > MOST_COLUMNS || columns.length === 0) {
    throw new Fault("bad-argument", `This selects ${columns.length === 0 ? "no" : "too many"} columns.`, {
      span: node,
    });
  }
  const list = Array.from(columns);
  if (list.some((column) => typeof column === "number" && column < 1))
    throw new Fault("index-out-of-range", "Column numbers start at 1.", { span: node });
  return list;
}

function fileRequest(invocation: Invocation): TableRequest {
  const request: TableRequest = { path: textArgument(invocation, "path") };
  if (invocation.has("name")) request.name = textArgument(invocation, "name");
  if (invocation.has("header")) request.header = invocation.flag("header");
  return request;
}

function placesIn(invocation: Invocation): Places {
  return (argument) => (argument ? invocation.node(argument) : invocation.call);
}

export function load(invocation: Invocation): Value {
  const { evaluator } = invocation;
  const request: LoadRequest = fileRequest(invocation);
  if (invocation.has("columns")) request.columns = columnsIn(invocation.node("columns"), invocation);
  if (invocation.has("channel")) request.channel = wholeNumber(invocation.node("channel"), "A channel", evaluator);
  return readNumbers(request, placesIn(invocation), evaluator);
}

/** A reader can tell a header by them. */
export function keyNames(key: Expression, evaluator: Invocation["evaluator"]): string[] {
  return columnsIn(key, { evaluator, budget: evaluator.budget }).filter((column) => typeof column === "string");
}

/** `key` is the argument that names the key's columns. */
export function keyedBy(key: Expression, whole: Table, title: string, evaluator: Invocation["evaluator"]): Table {
  const { budget } = evaluator;
  const positions = findColumns(whole, columnsIn(key, { evaluator, budget }), title, key);
  return evaluator.located(key, () => withKey(whole, [...new Set(positions)], title, budget));
}

function openTable(invocation: Invocation): { whole: Table; title: string } {
  const { evaluator } = invocation;
  const node = invocation.node("path");
  const given = node.kind === "string" ? undefined : evaluator.evaluateItem(node);
  if (given?.kind === "table" && given.axes?.[1] && !invocation.has("name") && !invocation.has("header")) {
    return { whole: withoutKey(given), title: evaluator.textOf(node) };
  }
  const request = fileRequest(invocation);
  if (invocation.has("key")) request.keys = keyNames(invocation.node("key"), evaluator);
  return { whole: readTable(request, placesIn(invocation), evaluator), title: titleOf(request.path) };
}

export function table(invocation: Invocation): Table {
  const { evaluator } = invocation;
  const { whole, title } = openTable(invocation);
  const result = invocation.has("key") ? keyedBy(invocation.node("key"), whole, title, evaluator) : whole;
  const { source } = result.columns.at(0) ?? {};
  if (source?.column === 0 && source.file.hasHeader && source.file.columns[0].name === "") {
    const message = `The first column of ${title} has no name, as row labels often have none, and here it counts as data. Make it the key with key = 1, or leave it out with drop(T, 1).`;
    const isDropped = evaluator.document.text.slice(0, invocation.call.start).trimEnd().endsWith("drop(");
    if (!isDropped)
      evaluator.findings.push({ severity: "warning", code: "unnamed-column", message, span: invocation.call });
  }
  return result;
}
