import { DataError, type NumberColumn, type TextCells, type TextColumn } from "../../model/data-source";
import type { DenseMatrix, SparseMatrix } from "../../model/matrix";
import { toDense } from "../../model/matrix";
import type { ByteSource } from "../files/byte-source";
import { CellNumber } from "../table/cell-number";
import { isMissingMark, kindOf } from "../table/sample";
import { quote } from "../wording";
import { EMPTY } from "./text-dictionary";

export interface SpeltColumn extends NumberColumn {
  /** The cells as they were written, where their numbers would not give that back: 007, or an id of 19 digits. */
  written?: TextCells;
  /** How the file spells false and true, if the column has them. */
  booleans?: (string | undefined)[];
}

export type StoredColumn = SpeltColumn | TextColumn;

/** A whole table as its reader gives it, which is what the cache keeps. */
export interface TableContent {
  rows: number;
  columns: StoredColumn[];
  hasHeader: boolean;
  /** Such as `Row 3, column 2 ("cost")`. */
  describe(row: number, column: number): string;
  /** Finds a cell in a text file, which has been opened again. */
  find?(file: ByteSource, row: number, column: number): { line: number; column: number };
}

/** Enough cells to tell a column of numbers with a slip from a column of text. */
const CELLS_TRIED = 200;

/** `row` is as the user sees it, and `column` counts from 0. */
export function describeCell(row: number, column: number, name: string | undefined): string {
  return `Row ${row}, column ${column + 1}${name ? ` (${quote(name)})` : ""}`;
}

/** Continues the description of a cell. `value` is NaN or infinite. */
export function notANumber(text: string, value: number): string {
  if (text === "") return "is empty";
  const what = /^\d{4}-\d\d-\d\d\b/.test(text) ? "a date, not a" : Number.isNaN(value) ? "not a" : "not a finite";
  return `holds ${quote(text)}, which is ${what} number`;
}

export function textColumn(name: string, { codes, texts }: TextCells, firstText: TextColumn["firstText"]): TextColumn {
  const number = new CellNumber();
  let balance = 0;
  for (let row = 0; row < codes.length; row += Math.ceil(codes.length / CELLS_TRIED)) {
    const text = texts[codes[row]] ?? "";
    // $5 and (0.25) count too: they are no categories.
    if (text !== "" && !isMissingMark(text)) balance += kindOf(text, number.readText(text).value) === "text" ? -1 : 1;
  }
  return { kind: "text", name, codes, texts, firstText, isMostlyNumbers: balance > 0 };
}

/** For a format in which a row has no number but its position. */
export function tableOfColumns(rows: number, columns: StoredColumn[], firstRow = 1): TableContent {
  return {
    rows,
    columns,
    hasHeader: columns.some(({ name }) => name !== ""),
    describe: (row, column) => describeCell(firstRow + row, column, columns[column].name),
  };
}

export function tableOfMatrix(
  matrix: DenseMatrix | SparseMatrix,
  reserve: (rows: number, cols: number) => void,
): TableContent {
  const { rows, cols } = matrix;
  if (matrix.kind === "sparse") reserve(rows, cols);
  const { values } = toDense(matrix);
  const columns = Array.from({ length: cols }, (_, j): NumberColumn => {
    return { kind: "number", name: "", values: values.subarray(j * rows, (j + 1) * rows) };
  });
  return tableOfColumns(rows, columns);
}

/** The values of a column that `load` has selected. `index` is its place in the file. */
export function finiteValues(column: StoredColumn, index: number): Float64Array {
  const fault = (row: number, reason: string): Error =>
    new DataError("bad-cell", `${describeCell(row + 1, index, column.name)} ${reason}.`);
  if (column.kind === "text") throw fault(column.firstText.row, column.firstText.reason);
  const missing = column.values.findIndex(Number.isNaN);
  if (missing >= 0) throw fault(missing, "is empty");
  return column.values;
}

const spelt = new WeakMap<SpeltColumn, TextCells>();

export function textOfColumn(column: StoredColumn): TextCells {
  if (column.kind === "text") return column;
  const cells = column.written ?? spelt.get(column) ?? spell(column);
  spelt.set(column, cells);
  return cells;
}

function spell({ values, booleans }: SpeltColumn): TextCells {
  const codes = new Int32Array(values.length);
  const texts: string[] = [];
  const known = new Map<number, number>();
  values.forEach((value, row) => {
    let code = Number.isNaN(value) ? EMPTY : known.get(value);
    if (code === undefined) known.set(value, (code = texts.push(booleans?.[value] ?? String(value)) - 1));
    codes[row] = code;
  });
  return { codes, texts };
}

/** Roughly, for the cache. */
export function bytesOfTable({ rows, columns }: TableContent): number {
  const bytesOfTexts = (texts: string[]): number => texts.reduce((total, text) => total + 32 + text.length, 0);
  return columns.reduce(
    (total, column) => total + 8 * rows + (column.kind === "text" ? bytesOfTexts(column.texts) : 0),
    0,
  );
}
