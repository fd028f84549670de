import type { LoadedTable, TableColumn, TextCells } from "../../model/data-source";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { quote } from "../wording";
import { describeGiven, isFields } from "./numbers";

function isEmpty(cell: unknown): boolean {
  return cell === undefined || cell === null || cell === "" || Number.isNaN(cell);
}

function spelling(cell: unknown): string {
  return cell instanceof Date ? cell.toISOString().replace("T00:00:00.000Z", "") : String(cell);
}

function asText(cells: unknown[]): TextCells {
  const codeOf = new Map<string, number>();
  const codes = Int32Array.from(cells, (cell) => {
    if (isEmpty(cell)) return -1;
    const text = spelling(cell);
    if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text) ?? -1;
  });
  return { codes, texts: [...codeOf.keys()] };
}

function isText(cell: unknown): boolean {
  return (typeof cell === "string" && cell !== "") || (cell instanceof Date && !Number.isNaN(cell.getTime()));
}

function isNumber(cell: unknown): boolean {
  return Number.isFinite(cell) || typeof cell === "boolean" || typeof cell === "bigint";
}

/** An array of records as a table, with the columns in the order in which their names first appear. */
export function tableOfRecords(given: ArrayLike<unknown>, title: string, budget: Budget): LoadedTable {
  const records = Array.from(given, (record, row) => {
    if (isFields(record)) return record;
    throw new Fault(
      "bad-data",
      `${title} must hold records only, but its entry ${row + 1} is ${describeGiven(record)}.`,
    );
  });
  const found = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) found.add(name);
  const names = [...found];
  budget.reserveBytes(24 * records.length * names.length);
  const cellsOf = (column: number): unknown[] =>
    records.map((record) => (Object.hasOwn(record, names[column]) ? record[names[column]] : undefined));
  const placeOf = (row: number, column: number): string =>
    `${title}: Record ${row + 1}, column ${quote(names[column])}`;
  const contents = names.map((_, column) => cellsOf(column));
  const columns = contents.map((cells, column): TableColumn => {
    const name = names[column];
    const odd = cells.findIndex((cell) => !isEmpty(cell) && !isText(cell) && !isNumber(cell));
    if (odd >= 0) {
      throw new Fault(
        "bad-data",
        `${placeOf(odd, column)} is ${describeGiven(cells[odd])}. A cell is a finite number, a text, true, false or null.`,
      );
    }
    const row = cells.findIndex(isText);
    if (row < 0)
      return { kind: "number", name, values: Float64Array.from(cells, (cell) => (isEmpty(cell) ? NaN : Number(cell))) };
    const firstText = { row, reason: `holds ${quote(spelling(cells[row]))}, which is not a number` };
    const isMostlyNumbers = cells.filter(isNumber).length > cells.filter(isText).length;
    return { kind: "text", name, ...asText(cells), firstText, isMostlyNumbers };
  });
  const texts: (TextCells | undefined)[] = [];
  return {
    rows: records.length,
    columns,
    hasHeader: true,
    warnings: [],
    textOf: (column) => (texts[column] ??= asText(contents[column])),
    locate: (row, column) => ({ description: placeOf(row, column) }),
  };
}
