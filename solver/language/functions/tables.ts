import { SparseBuilder } from "../../model/sparse-matrix";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { withAxes } from "../labels/attach";
import { Axis } from "../labels/axis";
import { pick } from "../labels/match";
import { findColumns } from "../tables/find-columns";
import { distinctNames } from "../tables/keyed";
import { cellFault } from "../tables/numbers";
import {
  type Cells,
  type Column,
  isEmptyAt,
  type Item,
  listOfTexts,
  singleText,
  type Table,
  tableOf,
} from "../tables/table";
import { textCellsOf } from "../tables/texts";
import { colsOf, type Constant, constantOf, isScalar, numberOf, rowsOf } from "../values/value";
import { quote } from "../wording";
import type { Invocation } from "./invocation";
import { columnsIn } from "./load";

/** Past this many cells, columns of 0 and 1 that are at most `SPARSE_SHARE` full are stored sparsely. */
const MANY_CELLS = 1_000_000;
const SPARSE_SHARE = 0.1;

export function drop(invocation: Invocation): Item {
  const item = invocation.item("T");
  const [node, title] = [invocation.node("names"), invocation.evaluator.textOf(invocation.node("T"))];
  // A key is already no part of the matrix.
  const isKey = (name: string | number): boolean => item.kind === "table" && item.keys.some((key) => key.name === name);
  const dropped = new Set(
    findColumns(
      item,
      columnsIn(node, invocation).filter((name) => !isKey(name)),
      title,
      node,
    ),
  );
  const kept = Array.from({ length: colsOf(item) }, (_, j) => j).filter((j) => !dropped.has(j));
  if (kept.length === 0) throw invocation.fault("bad-argument", "names", `This drops every column of ${title}.`);
  return pick(item, [undefined, kept], [item.axes?.[0], item.axes?.[1]?.subset(kept)], invocation.budget);
}

function meanOf(column: Column, values: Float64Array): number {
  let [mean, count] = [0, 0];
  for (const value of values) if (!Number.isNaN(value)) mean += (value - mean) / ++count;
  if (count > 0) return mean;
  throw cellFault(
    "empty-cell",
    column,
    0,
    "is empty, as is the rest of its column, so there is no mean to fill in. Give a value, as in fill(T, 0), or drop the column.",
  );
}

function filled(column: Column, filling: number | string | undefined, budget: Budget): Column {
  const { name, cells, source } = column;
  if (cells.kind === "text") {
    if (typeof filling !== "string" || !cells.codes.includes(-1)) return column;
    const texts = cells.texts.includes(filling) ? cells.texts : [...cells.texts, filling];
    const [code, rows] = [texts.indexOf(filling), budget.indices(cells.codes.length).map((_, row) => row)];
    const codes = cells.codes.map((own) => (own < 0 ? code : own));
    return { name, cells: { kind: "text", codes, texts }, source: source && { ...source, rows: source.rows ?? rows } };
  }
  if (typeof filling === "string" || !cells.values.includes(NaN)) return column;
  const value = filling ?? meanOf(column, cells.values);
  const values = budget.vector(cells.values.length);
  cells.values.forEach((own, row) => (values[row] = Number.isNaN(own) ? value : own));
  return { name, cells: { kind: "number", values } };
}

function fillingOf(invocation: Invocation): number | string | undefined {
  if (!invocation.has("v")) return undefined;
  const text = singleText(invocation.item("v"));
  if (text) return text;
  const value = invocation.constant("v");
  if (isScalar(value)) return numberOf(value);
  throw invocation.fault("shape-mismatch", "v", "fill takes one number, or one text, for all the empty cells.");
}

export function fill(invocation: Invocation): Item {
  const [table, filling] = [invocation.item("T"), fillingOf(invocation)];
  if (table.kind !== "table") return table;
  return { ...table, columns: table.columns.map((column) => filled(column, filling, invocation.budget)) };
}

export function complete(invocation: Invocation): Item {
  const { budget } = invocation;
  const table = invocation.item("T");
  if (table.kind !== "table") return table;
  const hasGap = new Uint8Array(rowsOf(table));
  budget.spend(hasGap.length * table.columns.length);
  for (const { cells } of table.columns)
    for (let row = 0; row < hasGap.length; row++) if (isEmptyAt(cells, row)) hasGap[row] = 1;
  if (!hasGap.includes(1)) return table;
  const kept = budget
    .indices(hasGap.length)
    .map((_, row) => row)
    .filter((row) => !hasGap[row]);
  if (kept.length === 0)
    throw new Fault(
      "empty-cell",
      "Every row has an empty cell, so no row is complete. Use fill(T), or drop the columns with most gaps.",
    );
  return pick(table, [kept, undefined], [table.axes?.[0]?.subset(kept), table.axes?.[1]], budget);
}

/** A column of the result of `dummies`: a column of numbers as it is, or the rows where `codes` holds `code`. */
type Dummy = { column: Column } | { name: string; codes: Int32Array; code: number };

function dummiesOf(column: Column, invocation: Invocation): Dummy[] {
  if (column.cells.kind === "number") return [{ column }];
  const { source, name } = column;
  const read = source?.file.columns[source.column];
  if (source && read?.kind === "text" && read.isMostlyNumbers) {
    const complaint = `${read.firstText.reason}, so dummies takes each value of the column for a category. Correct the cell if the column holds numbers.`;
    const fault = cellFault(
      "text-cell",
      { ...column, source: { ...source, rows: undefined } },
      read.firstText.row,
      complaint,
    );
    invocation.evaluator.findings.push({ ...fault.at(invocation.call), severity: "warning" });
  }
  const { codes, texts } = textCellsOf(column, invocation.budget);
  const sorted = texts.map((_, code) => code).sort((a, b) => (texts[a] < texts[b] ? -1 : 1));
  const skipped = invocation.has("drop_first") && invocation.flag("drop_first") ? 1 : 0;
  return sorted.slice(skipped).map((code) => ({ name: `${name}=${texts[code]}`, codes, code }));
}

function cellsOf(dummy: Dummy, budget: Budget): Cells {
  if ("column" in dummy) return dummy.column.cells;
  const values = budget.vector(dummy.codes.length);
  for (let row = 0; row < values.length; row++) values[row] = Number(dummy.codes[row] === dummy.code);
  return { kind: "number", values };
}

/** For many categories. Its cost is that of the entries, and not that of the rows times the categories. */
function sparseDummies(parts: Dummy[][], rows: number, invocation: Invocation): Constant {
  const { budget, evaluator } = invocation;
  const builder = new SparseBuilder(rows * parts.length);
  budget.reserveSparse(rows * parts.length, parts.flat().length);
  let first = 0;
  for (const part of parts) {
    const dummy = part.at(0);
    if (dummy && "column" in dummy) {
      const numbers = evaluator.numbersIn(tableOf(rows, [dummy.column], [undefined, undefined]), invocation.node("T"));
      if (numbers.kind === "constant") builder.addBlock(0, first, numbers.stored);
    } else if (dummy) {
      const columnOf = new Map(part.map((each, j) => ["code" in each ? each.code : -1, first + j]));
      dummy.codes.forEach((code, row) => columnOf.has(code) && builder.add(row, columnOf.get(code) ?? 0, 1));
    }
    first += part.length;
  }
  return constantOf(builder.build(rows, first));
}

/** An empty text cell belongs to no category. Categories come in alphabetical order, so row order does not matter. */
export function dummies(invocation: Invocation): Item {
  const { budget } = invocation;
  const table = invocation.item("T");
  if (table.kind !== "table") return table;
  const parts = table.columns.map((column) => dummiesOf(column, invocation));
  const [all, rows] = [parts.flat(), rowsOf(table)];
  const names = distinctNames(all.map((dummy) => ("column" in dummy ? dummy.column : dummy).name));
  const axis = new Axis(names, `the columns of ${invocation.evaluator.textOf(invocation.call)}`);
  const hasGaps = table.columns.some(({ cells }) => cells.kind === "number" && cells.values.includes(NaN));
  if (!hasGaps && rows * all.length > MANY_CELLS && parts.length <= SPARSE_SHARE * all.length) {
    return withAxes(sparseDummies(parts, rows, invocation), table.axes?.[0], axis);
  }
  budget.foresee({ bytes: 8 * rows * all.length });
  const columns = all.map((dummy, j): Column => ({
    ...("column" in dummy && dummy.column),
    name: names[j],
    cells: cellsOf(dummy, budget),
  }));
  return tableOf(rows, columns, [table.axes?.[0], axis], table.keys);
}

export function labels(invocation: Invocation): Table {
  const item = invocation.item("T");
  const dimension = invocation.dimension() ?? (item.axes?.[0] || rowsOf(item) > 1 ? 0 : 1);
  const axis = item.axes?.[dimension];
  if (axis) return listOfTexts(axis.labels, axis);
  const name = invocation.evaluator.textOf(invocation.node("T"));
  const advice =
    dimension === 0
      ? `Give its table a key, as in table("file.csv", key = ${quote("name")}).`
      : "Its table needs a header.";
  throw invocation.fault(
    "unknown-label",
    "T",
    `The ${dimension === 0 ? "rows" : "columns"} of ${name} have no labels. ${advice}`,
  );
}
