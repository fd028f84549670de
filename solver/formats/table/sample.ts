import { CellNumber } from "./cell-number";
import type { RowCursor, Separator } from "./table";

/** A `flawed` cell is no number, but is more likely a missing or mistyped one than a name. */
export type CellKind = "number" | "empty" | "flawed" | "text";

export interface SampleRow {
  line: number;
  isComment: boolean;
  cells: string[];
  kinds: CellKind[];
  marks: number[];
}

/** The first rows of a text, cut at one separator. */
export interface Split {
  separator: Separator;
  sample: SampleRow[];
}

const NUMERIC_ROWS = 40;
const FEWEST_NUMERIC_ROWS = 5;
const MOST_ROWS = 2000;
const ENOUGH_CELLS = 5000;
const MOST_CELLS = 1_000_000;

const MISSING =
  /^(?:NA|NaN|nan|NAN|N\/A|n\/a|n\.a\.|N\.A\.|NULL|null|None|<NA>|NaT|\\N|[-–—?.]|#[A-Z/0]+[!?]|#N\/A|#NV)$/;
const MISTYPED = /^[^\p{L}\d]{0,3}\d[\d.,]*(?:\p{L}[\d.,]*\d|[.,]\d+\p{L}|[eE][+-]?)?[^\p{L}\d]{0,3}$/u;

/** What a sheet gives for a formula that a script wrote and no spreadsheet program has worked out. */
export const UNSAVED_FORMULA = "a formula with no saved result";

/** Whether the text is what programs write for a missing number. A spreadsheet's other errors are faults. */
export function isMissingMark(text: string): boolean {
  return MISSING.test(text) && !/^#.*[!?]$/.test(text);
}

export function kindOf(text: string, value: number): CellKind {
  if (Number.isFinite(value)) return "number";
  if (text === "") return "empty";
  if (text === UNSAVED_FORMULA) return "flawed";
  return !Number.isNaN(value) || MISSING.test(text) || (text.length < 40 && MISTYPED.test(text)) ? "flawed" : "text";
}

/** Whether a row starts with a `#` or `%` that is not part of a spreadsheet's error value, such as `#N/A`. */
export function mayBeComment(rows: RowCursor): boolean {
  return rows.startsLikeComment() && !MISSING.test(rows.text(0));
}

/** A label such as `#12`, as opposed to the `# ` that opens a remark. */
export function isHashLabel(cell: string): boolean {
  return /^[#%]+[^#%\s]/.test(cell);
}

/** The first rows of a table: enough to tell its layout from. */
export function sampleOf(rows: RowCursor): SampleRow[] {
  const sample: SampleRow[] = [];
  const number = new CellNumber();
  let numericRows = 0;
  let cellCount = 0;
  while (numericRows < (cellCount < ENOUGH_CELLS ? NUMERIC_ROWS : FEWEST_NUMERIC_ROWS) && rows.next()) {
    const row: SampleRow = { line: rows.line, isComment: false, cells: [], kinds: [], marks: [] };
    for (let cell = 0; cell < rows.count; cell++) {
      rows.readNumber(cell, number);
      row.cells.push(rows.text(cell));
      row.kinds.push(kindOf(row.cells[cell], number.value));
      row.marks.push(number.mark);
    }
    row.isComment = mayBeComment(rows) && !(isHashLabel(row.cells[0]) && row.kinds.includes("number"));
    if (holdsNumbers(row)) numericRows++;
    cellCount += rows.count;
    if (sample.push(row) === MOST_ROWS || cellCount > MOST_CELLS) break;
  }
  return sample;
}

export function holdsNumbers({ isComment, kinds }: SampleRow): boolean {
  return !isComment && kinds.includes("number");
}

/** The number of cells that most rows have. Of two that are equally common, the larger. */
export function commonestWidth(sample: SampleRow[]): number {
  const rowsByWidth = new Map<number, number>();
  for (const { cells, isComment } of sample)
    if (!isComment) rowsByWidth.set(cells.length, (rowsByWidth.get(cells.length) ?? 0) + 1);
  return [...rowsByWidth].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The number of cells in the rows that hold most of the numbers, or 0 if there is no number. */
export function usualWidth(sample: SampleRow[]): number {
  const numbersByWidth = new Map<number, number>();
  for (const { kinds } of sample.filter(holdsNumbers)) {
    const numbers = kinds.filter((kind) => kind === "number").length;
    numbersByWidth.set(kinds.length, (numbersByWidth.get(kinds.length) ?? 0) + numbers);
  }
  return [...numbersByWidth].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
