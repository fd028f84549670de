import type { Indices } from "../../model/algebra/rearrange";
import type { LoadedTable, TextCells } from "../../model/data-source";
import type { Shape } from "../../model/problem";
import type { Budget } from "../budget";
import { labelledShape } from "../labels/attach";
import { type Axes, Axis } from "../labels/axis";
import type { Selection } from "../values/select";
import { rowsOf, shapeOf, type Value } from "../values/value";

/** An empty cell is NaN among numbers, and has the code -1 among texts. Some of the texts may be unused. */
export type Cells = { kind: "number"; values: Float64Array } | ({ kind: "text" } & TextCells);

export interface Column {
  name: string;
  cells: Cells;
  /** Where the cells were read, so that an error can point at one. `rows` is absent while all rows are there. */
  source?: { file: LoadedTable; column: number; rows?: Indices };
}

/** A matrix whose cells may also be text or empty. One column of a table, and a text in quotes, are tables too. */
export interface Table {
  kind: "table";
  shape: Shape;
  axes?: Axes;
  columns: Column[];
  /** The columns that label the rows, and are no part of the matrix. */
  keys: Column[];
}

/** Whatever an expression can stand for. */
export type Item = Value | Table;

export function tableOf(rows: number, columns: Column[], axes: Axes, keys: Column[] = []): Table {
  const shape = labelledShape({ shape: shapeOf(rows, columns.length) }, axes);
  return { kind: "table", shape, columns, keys, ...((axes[0] ?? axes[1]) && { axes }) };
}

export function textOf(text: string): Table {
  const cells: Cells = { kind: "text", codes: Int32Array.of(text === "" ? -1 : 0), texts: [text] };
  return tableOf(1, [{ name: "", cells }], [undefined, undefined]);
}

/** A vector of texts that labels itself, so that what it picks out of a value is labelled by it. */
export function listOfTexts(texts: readonly string[], axis = Axis.ifDistinct(texts, "the list of labels")): Table {
  const distinct = axis ? texts : [...new Set(texts)];
  const codeOf = axis ? undefined : new Axis(distinct, "");
  const codes = new Int32Array(texts.length).map((_, k) => codeOf?.positionOf(texts[k]) ?? k);
  return tableOf(texts.length, [{ name: "", cells: { kind: "text", codes, texts: [...distinct] } }], [axis, undefined]);
}

export function isText(item: Item): item is Table {
  return item.kind === "table" && item.columns.some(({ cells }) => cells.kind === "text");
}

/** The text of a table that is one text cell. */
export function singleText(item: Item): string | undefined {
  if (item.kind !== "table" || item.columns.length !== 1 || rowsOf(item) !== 1) return undefined;
  const [{ cells }] = item.columns;
  return cells.kind === "text" ? (cells.texts[cells.codes[0]] ?? "") : undefined;
}

export function isEmptyAt(cells: Cells, row: number): boolean {
  return cells.kind === "text" ? cells.codes[row] < 0 : Number.isNaN(cells.values[row]);
}

export function gather<List extends Int32Array | Float64Array>(from: Indices, rows: Indices, into: List): List {
  for (let k = 0; k < into.length; k++) into[k] = from[rows[k]];
  return into;
}

function selectRows(columns: Column[], rows: Indices, budget: Budget): Column[] {
  const placesOf = new Map<Indices | undefined, Indices>([[undefined, rows]]);
  return columns.map(({ name, cells, source }) => {
    const picked: Cells =
      cells.kind === "number"
        ? { kind: "number", values: gather(cells.values, rows, budget.vector(rows.length)) }
        : { ...cells, codes: gather(cells.codes, rows, budget.indices(rows.length)) };
    if (source?.rows && !placesOf.has(source.rows))
      placesOf.set(source.rows, gather(source.rows, rows, budget.indices(rows.length)));
    return { name, cells: picked, source: source && { ...source, rows: placesOf.get(source.rows) } };
  });
}

/** The keys stay with the table for as long as its columns have names. */
export function selectCells(table: Table, rows: Selection, cols: Selection, axes: Axes, budget: Budget): Table {
  const columns = cols ? Array.from(cols, (j) => table.columns[j]) : table.columns;
  const keys = axes[1] ? table.keys : [];
  if (!rows) return tableOf(rowsOf(table), columns, axes, keys);
  const picked = selectRows([...columns, ...keys], rows, budget);
  return tableOf(rows.length, picked.slice(0, columns.length), axes, picked.slice(columns.length));
}
