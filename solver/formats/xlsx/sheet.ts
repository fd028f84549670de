import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import type { TextDictionary } from "../columns/text-dictionary";
import { dateText } from "../columns/typed-cells";
import { damaged } from "../files/inflate";
import type { ZipArchive } from "../files/zip";
import { parseNumber } from "../number-text";
import type { CellNumber } from "../table/cell-number";
import { UNSAVED_FORMULA } from "../table/sample";
import type { RowCursor, Table } from "../table/table";
import { formatCount } from "../wording";
import { RichText, visitXml, type Attributes } from "./xml";

const LAST_ROW = 1_048_576;

/** What the cells of every sheet refer to. */
export interface SharedParts {
  strings: string[];
  /** By style: whether it shows a number as a date or a time. */
  isDateStyle: boolean[];
  /** Whether days count from 1904, as on old Macs. */
  isFrom1904: boolean;
}

interface SheetRow {
  line: number;
  cells: (number | string | undefined)[];
}

/** Nothing if the sheet is empty. */
export function readSheet(archive: ZipArchive, part: string, shared: SharedParts): Table | undefined {
  const rows: SheetRow[] = [];
  const inline = new RichText();
  let row: SheetRow = { line: 0, cells: [] };
  let cell: Attributes = {};
  let stored: string | undefined;
  let column = -1;
  let cellCount = 0;
  visitXml(archive, part, {
    open(element, attributes) {
      inline.open(element);
      if (element === "row") [row, column] = [{ line: rowNumber(attributes.r, row.line), cells: [] }, -1];
      else if (element === "c")
        [cell, stored, column] = [attributes, undefined, columnIndex(attributes.r) ?? column + 1];
    },
    close(element, text) {
      inline.close(element, text);
      if (element === "v") stored = text;
      else if (element === "f") stored ??= "";
      else if (element === "row" && row.cells.length > 0) rows.push(row);
      if (element !== "c") return;
      const value = cell.t === "inlineStr" ? inline.take().trim() : valueOf(cell, stored, shared);
      if (value === "") return;
      if ((cellCount += Math.max(1, column + 1 - row.cells.length)) > LIMITS.sheetCells) {
        throw new DataError(
          "data-too-large",
          `The sheet has more than the limit of ${formatCount(LIMITS.sheetCells)} cells. Save it as CSV.`,
        );
      }
      row.cells[column] = value;
    },
  });
  return rows.length > 0 ? { rows: () => new SheetRows(rows), mostRows: () => rows.length } : undefined;
}

function rowNumber(reference: string | undefined, previous: number): number {
  const line = reference === undefined ? previous + 1 : Number(reference);
  if (Number.isInteger(line) && line > previous && line <= LAST_ROW) return line;
  throw damaged("the rows of a sheet are out of order or out of range");
}

/** A is 0, and AA is 26. */
function columnIndex(reference: string | undefined): number | undefined {
  if (reference === undefined) return undefined;
  const letters = /^([A-Z]{1,3})\d+$/.exec(reference)?.[1];
  if (!letters) throw damaged("a cell has no proper address");
  return [...letters].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0) - 1;
}

/** `stored` is empty for a formula with no saved result, and absent for a cell that has only a style. */
function valueOf(
  { t: type = "n", s: style = "0" }: Attributes,
  stored: string | undefined,
  shared: SharedParts,
): number | string {
  if (stored === undefined) return "";
  if (type === "s") return shared.strings[Number(stored)]?.trim() ?? "#REF!";
  if (type === "b") return stored === "1" ? "TRUE" : "FALSE";
  if (type !== "n") return stored.trim();
  if (stored === "") return UNSAVED_FORMULA;
  const value = parseNumber(stored.trim());
  // A date is stored as a count of days, which nobody means as a model's data.
  return !Number.isFinite(value) ? stored : shared.isDateStyle[Number(style)] ? dateOf(value, shared) : value;
}

function dateOf(days: number, { isFrom1904 }: SharedParts): string {
  // Excel counts a 29 February 1900 that never was.
  const start = isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  const date = new Date(start + 1000 * Math.round(days * 86_400));
  return days >= 0 && days < 1 ? date.toISOString().slice(11, 19) : dateText(date);
}

class SheetRows implements RowCursor {
  line = 0;
  count = 0;
  emptyRowsAbove = 0;
  firstEmptyRow = 0;
  private cells: SheetRow["cells"] = [];
  private index = 0;

  constructor(private readonly rows: SheetRow[]) {}

  next(): boolean {
    if (this.index === this.rows.length) return false;
    this.firstEmptyRow = this.line + 1;
    ({ line: this.line, cells: this.cells } = this.rows[this.index++]);
    this.emptyRowsAbove = this.line - this.firstEmptyRow;
    this.count = this.cells.length;
    return true;
  }

  text(cell: number): string {
    return String(this.cells[cell] ?? "");
  }

  isEmpty(cell: number): boolean {
    return this.cells[cell] === undefined;
  }

  readNumber(cell: number, into: CellNumber): void {
    const value = this.cells[cell];
    if (typeof value === "number") into.set(value);
    else into.readText(value ?? "");
  }

  code(cell: number, dictionary: TextDictionary): number {
    return dictionary.codeOfText(this.text(cell));
  }

  startsLikeComment(): boolean {
    return this.count === 1 && this.text(0).startsWith("# ");
  }

  position(cell: number): number {
    return cell + 1;
  }
}
