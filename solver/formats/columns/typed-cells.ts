import type { TextCells } from "../../model/data-source";
import type { ReadContext } from "../data-file";
import { parseNumber } from "../number-text";
import { isMissingMark } from "../table/sample";
import { notANumber, textColumn, type SpeltColumn, type StoredColumn } from "./table-content";
import { EMPTY, TextDictionary } from "./text-dictionary";

/** A column in pieces, as a Parquet file's pages give it. */
export type CellRuns = ArrayLike<unknown>[];

/** A day as 2024-01-31, and a moment with as much of its time as is not zero. */
export function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return "an impossible date";
  return date
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$|Z$/, "")
    .replace("T", " ");
}

function textOfCell(cell: unknown): string {
  if (typeof cell === "string") return cell;
  if (cell === null || cell === undefined || Number.isNaN(cell)) return "";
  if (cell instanceof Date) return dateText(cell);
  return Array.isArray(cell) ? "(a list)" : typeof cell === "object" ? "(an object)" : String(cell);
}

/**
 * A column of a format whose cells have types. Null, NaN, blank text and NA are empty. Text that spells a number is that
 * number, as it is in a CSV file.
 */
export function columnOfCells(name: string, runs: CellRuns, rows: number, context: ReadContext): StoredColumn {
  const column: SpeltColumn = { kind: "number", name, values: new Float64Array(rows) };
  let losesSpelling = false;
  let row = 0;
  for (const run of runs) {
    for (let at = 0; at < run.length; at++, row++) {
      const cell = run[at];
      let value = NaN;
      if (typeof cell === "number") value = cell;
      else if (typeof cell === "bigint" || typeof cell === "boolean") value = Number(cell);
      else if (typeof cell === "string") value = parseNumber(cell.trim());

      if (Number.isFinite(value)) {
        if (typeof cell === "boolean") column.booleans ??= ["False", "True"];
        else if (typeof cell === "string" || (typeof cell === "bigint" && !Number.isSafeInteger(value)))
          losesSpelling = true;
      } else if (textOfCell(cell).trim() !== "" && !isMissingMark(textOfCell(cell))) {
        const reason = notANumber(textOfCell(cell), value);
        return textColumn(name, codeCells(runs, rows, context), { row, reason });
      }
      column.values[row] = value;
    }
  }
  if (losesSpelling) column.written = codeCells(runs, rows, context);
  return column;
}

function codeCells(runs: CellRuns, rows: number, context: ReadContext): TextCells {
  const dictionary = new TextDictionary(context.reserveText);
  const codes = new Int32Array(rows).fill(EMPTY);
  let row = 0;
  for (const run of runs)
    for (let at = 0; at < run.length; at++) codes[row++] = dictionary.codeOfText(textOfCell(run[at]));
  return { codes, texts: dictionary.texts() };
}
