import { describeCell } from "../columns/table-content";
import { errorAt, type ReadContext } from "../data-file";
import { countOf, formatCount, quote } from "../wording";
import type { Sighting } from "./decimal-marks";
import type { Layout } from "./layout";
import { isHashLabel, mayBeComment } from "./sample";
import type { RowCursor, Table } from "./table";

const SUMMARY_LABEL = /^(?:grand )?(?:totals?|sum|summe|gesamt|mean|average):?$/i;

export function isSummaryLabel(label: string): boolean {
  return label.length <= 14 && SUMMARY_LABEL.test(label);
}

/** Steps through a table's rows of data, checks that their cells line up, and collects what the user should know. */
export class BodyRows {
  readonly cursor: RowCursor;
  private readonly doubts = new Map<string, string>();
  private firstEmptyRow = 0;
  private emptyRows = 0;

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly wantsAll: boolean,
  ) {
    this.cursor = table.rows();
  }

  next(): boolean {
    const { cursor, layout } = this;
    while (cursor.next()) {
      if (cursor.line < layout.firstLine) continue;
      if (cursor.emptyRowsAbove > 0 && (cursor.line > layout.firstLine || !layout.isBelowTitle)) {
        this.firstEmptyRow ||= cursor.firstEmptyRow;
        this.emptyRows += cursor.emptyRowsAbove;
      }
      if (this.isComment()) continue;
      this.checkWidth();
      return true;
    }
    return false;
  }

  noteSummary(line: number, label: string): void {
    if (!this.doubts.has("summary"))
      this.doubts.set("summary", `Row ${line} is labelled ${quote(label)}, and is read as data like the others.`);
  }

  report(warn: ReadContext["warn"]): void {
    for (const doubt of this.doubts.values()) warn("guessed-reading", doubt);
    if (this.emptyRows === 0) return;
    const rows = this.emptyRows === 1 ? "is" : `and ${formatCount(this.emptyRows - 1)} more are`;
    warn(
      "guessed-reading",
      `Empty cells fill a whole row, so row ${this.firstEmptyRow} ${rows} left out. If that stands for missing values, the rows below no longer line up with other data.`,
    );
  }

  /** Of a cell in the current row. */
  placeOf(cell: number): string {
    const column = cell - this.layout.start;
    return describeCell(this.cursor.line, column, this.layout.names?.[column]);
  }

  sightingOf(cell: number): () => Sighting {
    const { cursor } = this;
    return () => ({
      place: this.placeOf(cell),
      line: cursor.line,
      position: cursor.position(cell),
      text: cursor.text(cell),
    });
  }

  /** A column of labels may hold anything, so a whole row that starts with a label is data. */
  private isComment(): boolean {
    const { cursor, layout } = this;
    if (!mayBeComment(cursor)) return false;
    const isLabel = isHashLabel(cursor.text(0)) || (layout.numeric[0] !== 0 && this.table.separator !== " ");
    return !isLabel || cursor.count !== layout.cells;
  }

  /** A missing or extra separator moves every cell after it into the wrong column. */
  private checkWidth(): void {
    const { cursor } = this;
    const { start, end, cells } = this.layout;
    const { separator } = this.table;
    if (cursor.count < end && separator !== undefined) {
      const mismatch = `Row ${cursor.line} has ${countOf(cursor.count, "cell")} where the table has ${cells}`;
      if (separator === " ") throw errorAt("ragged-row", `${mismatch}.`, cursor.line);
      if (!this.doubts.has("short"))
        this.doubts.set("short", `${mismatch}. The missing ones are taken to be the last.`);
    }
    for (let cell = 0; cell < start; cell++) if (!cursor.isEmpty(cell)) throw this.strayCell(cell);
    const mayHaveNotesAside = !this.wantsAll && (separator === undefined || cursor.count <= cells);
    if (mayHaveNotesAside) return;
    for (let cell = end; cell < cursor.count; cell++) if (!cursor.isEmpty(cell)) throw this.strayCell(cell);
  }

  private strayCell(cell: number): Error {
    const { cursor } = this;
    const { start, end } = this.layout;
    const place = cell < start ? `Row ${cursor.line}, before column 1,` : this.placeOf(cell);
    const hint =
      this.table.separator === "," ? " A cell with a comma in it, a decimal comma too, must be in quotes." : "";
    const message = `${place} holds ${quote(cursor.text(cell))}, outside the table's ${countOf(end - start, "column")}.`;
    return errorAt("ragged-row", message + hint, cursor.line, cursor.position(cell));
  }
}
