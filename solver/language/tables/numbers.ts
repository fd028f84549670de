import { dense } from "../../model/matrix";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { labelledLike } from "../labels/attach";
import { type Constant, constantOf, rowsOf } from "../values/value";
import { quote } from "../wording";
import type { Column, Table } from "./table";

/** A table belongs to one reading or its memo, so it does not outlive the arena that its numbers may lie in. */
const converted = new WeakMap<Table, Constant>();

/** An error about one cell, which says where that is in its file. `complaint` continues the sentence. */
export function cellFault(code: string, { name, source }: Column, row: number, complaint: string): Fault {
  if (!source) return new Fault(code, `Row ${row + 1}${name && ` of the column ${quote(name)}`} ${complaint}`);
  const { description, place } = source.file.locate(source.rows?.[row] ?? row, source.column);
  const related = place && { ...place, message: "The place in the data file." };
  return new Fault(code, `${description} ${complaint}`, { related });
}

function emptyCell(column: Column, row: number): Fault {
  const advice =
    "Use fill(T) to put the column's mean there, fill(T, v) for a value, or complete(T) to drop such rows.";
  return cellFault("empty-cell", column, row, `is empty, and a number is needed here. ${advice}`);
}

/** A slip in a column of numbers makes the whole column text, and must not be blamed on its sound cells. */
function numbersAmongText(column: Column, codes: Int32Array, texts: string[], into: Float64Array): void {
  if (!column.source && column.name === "") {
    throw new Fault(
      "bad-argument",
      'A number is needed here. Text picks entries by label, as in x["Oslo"], or is compared with a column.',
    );
  }
  const read = column.source?.file.columns[column.source.column];
  const isSlip = read?.kind === "text" && read.isMostlyNumbers;
  codes.forEach((code, row) => {
    if (code < 0) throw emptyCell(column, row);
    into[row] = /^[+-]?[\d.]+(?:e[+-]?\d+)?$/i.test(texts[code]) ? Number(texts[code]) : NaN;
    if (isSlip && Number.isFinite(into[row])) return;
    const advice = isSlip
      ? "Correct the cell, or use dummies(T) if the column holds categories."
      : "Use dummies(T) to turn a text column into columns of 0 and 1, or drop(T, name) to leave it out.";
    throw cellFault(
      "text-cell",
      column,
      row,
      `holds the text ${quote(texts[code])}, and a number is needed here. ${advice}`,
    );
  });
}

function copyNumbers(column: Column, into: Float64Array): void {
  const { cells } = column;
  if (cells.kind === "text") return numbersAmongText(column, cells.codes, cells.texts, into);
  const { values } = cells;
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) throw emptyCell(column, row);
  into.set(values);
}

/** The table as a labelled matrix of numbers. Text or an empty cell is an error. */
export function numbersOf(table: Table, budget: Budget): Constant {
  const known = converted.get(table);
  if (known) return known;
  const rows = rowsOf(table);
  const matrix = dense(rows, table.columns.length, budget.vector(rows * table.columns.length));
  table.columns.forEach((column, j) => copyNumbers(column, matrix.values.subarray(j * rows, (j + 1) * rows)));
  const constant = labelledLike(constantOf(matrix), table);
  if (matrix.values.length > 1) converted.set(table, constant);
  return constant;
}
