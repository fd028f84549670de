import { dense, type DenseMatrix } from "../../model/matrix";
import { errorAt, type ReadContext, type Selection } from "../data-file";
import { resolveColumns } from "../select-columns";
import { countOf, quote } from "../wording";
import { CellNumber, MARK } from "./cell-number";
import { DecimalMarks, type Sighting } from "./decimal-marks";
import { findLayout, type Layout } from "./layout";
import { isHashLabel, mayBeComment, type SampleRow } from "./sample";
import type { RowCursor, Table } from "./table";

const SUMMARY_LABEL = /^(?:grand )?(?:totals?|sum|summe|gesamt|mean|average):?$/i;

/** Reads the selected columns of a table, whose first rows are `sample`. */
export function readTable(
  table: Table,
  sample: SampleRow[],
  columns: Selection["columns"],
  context: ReadContext,
): DenseMatrix {
  const layout = findLayout(sample, table.separator, columns, context.warn);
  const picked = resolveColumns(columns, layout.end - layout.start, layout.names);
  if (!columns && layout.names?.lastIndexOf("") === 0) {
    context.warn(
      "guessed-reading",
      `Column 1 has no name, and is read as data. If it only numbers the rows, leave it out with columns = 2:${picked.length}.`,
    );
  }
  const reader = new BodyReader(table, layout, picked, columns === undefined, context);
  const groupings = reader.fill().groupingMarks(layout.marks, table.separator, context.warn);
  // What 1,234 means can depend on the last row, so a table that groups thousands is read twice.
  if (groupings.some((mark) => mark !== MARK.none)) reader.fill(groupings);
  return reader.finish();
}

export function headerOf(table: Table, sample: SampleRow[]): string[] {
  return findLayout(sample, table.separator, undefined, () => undefined).names?.filter(Boolean) ?? [];
}

class BodyReader {
  /** The cell of a row that each selected column is in. */
  private readonly cells: Int32Array;
  /** It has room for every line of the file, and `finish` closes the gaps. */
  private readonly matrix: DenseMatrix;
  private readonly unselectedFirst: boolean;
  private rowCount = 0;
  private readonly doubts = new Map<string, string>();

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    picked: number[],
    private readonly wantsAll: boolean,
    private readonly context: ReadContext,
  ) {
    this.cells = Int32Array.from(picked, (column) => layout.start + column);
    this.unselectedFirst = !picked.includes(0);
    const cellsNeeded = this.cells.reduce((most, cell) => Math.max(most, cell + 1), 0);
    this.matrix = context.allocate(table.mostRows(cellsNeeded), picked.length);
  }

  fill(groupings?: number[]): DecimalMarks {
    const rows = this.table.rows();
    const marks = new DecimalMarks(this.cells.length);
    const number = new CellNumber();
    this.rowCount = 0;
    while (rows.next()) {
      if (rows.line < this.layout.firstLine || this.isComment(rows)) continue;
      this.checkWidth(rows);
      if (this.unselectedFirst) this.checkLabel(rows);
      this.fillRow(rows, number, marks, groupings);
    }
    return marks;
  }

  finish(): DenseMatrix {
    for (const doubt of this.doubts.values()) this.context.warn("guessed-reading", doubt);
    const { rowCount } = this;
    const { rows: room, cols, values } = this.matrix;
    for (let j = 1; j < cols && rowCount < room; j++) values.copyWithin(j * rowCount, j * room, j * room + rowCount);
    return dense(rowCount, cols, values.subarray(0, rowCount * cols));
  }

  private fillRow(rows: RowCursor, number: CellNumber, marks: DecimalMarks, groupings?: number[]): void {
    const { cells } = this;
    const { rows: room, values } = this.matrix;
    const row = this.rowCount++;
    for (let j = 0; j < cells.length; j++) {
      rows.readNumber(cells[j], number);
      const { value, mark } = number;
      if (!Number.isFinite(value)) throw this.badCell(rows, cells[j], value);
      if ((mark & ~marks.seen[j]) !== 0) marks.note(j, mark, this.sightingOf(rows, cells[j]));
      values[row + j * room] = groupings && (groupings[j] & mark) !== 0 ? Math.round(1000 * value) : value;
    }
    if (row >= room) throw errorAt("file-unreadable", "The file changed while it was being read.", rows.line);
  }

  /** A column of labels may hold anything, so a whole row that starts with a label is data. */
  private isComment(rows: RowCursor): boolean {
    if (!mayBeComment(rows)) return false;
    const isLabel = isHashLabel(rows.text(0)) || (this.layout.numeric[0] > 0 && this.table.separator !== " ");
    return !isLabel || rows.count !== this.layout.cells;
  }

  /** A missing or extra separator moves every cell after it into the wrong column. */
  private checkWidth(rows: RowCursor): void {
    const { start, end, cells } = this.layout;
    const { separator } = this.table;
    const mismatch = (): string => `Row ${rows.line} has ${countOf(rows.count, "cell")} where the table has ${cells}`;
    if (rows.count < end && separator !== undefined) {
      if (separator === " ") throw errorAt("ragged-row", `${mismatch()}.`, rows.line);
      if (!this.doubts.has("short"))
        this.doubts.set("short", `${mismatch()}. The missing ones are taken to be the last.`);
    }
    for (let cell = 0; cell < start; cell++) if (!rows.isEmpty(cell)) throw this.strayCell(rows, cell);
    const mayHaveNotesAside = !this.wantsAll && (separator === undefined || rows.count <= cells);
    if (mayHaveNotesAside) return;
    for (let cell = end; cell < rows.count; cell++) if (!rows.isEmpty(cell)) throw this.strayCell(rows, cell);
  }

  private strayCell(rows: RowCursor, cell: number): Error {
    const { start, end } = this.layout;
    const place = cell < start ? `Row ${rows.line}, before column 1,` : this.placeOf(rows, cell);
    const hint =
      this.table.separator === "," ? " A cell with a comma in it, a decimal comma too, must be in quotes." : "";
    const message = `${place} holds ${quote(rows.text(cell))}, outside the table's ${countOf(end - start, "column")}.`;
    return errorAt("ragged-row", message + hint, rows.line, rows.position(cell));
  }

  private checkLabel(rows: RowCursor): void {
    const label = rows.text(this.layout.start);
    if (!SUMMARY_LABEL.test(label) || this.doubts.has("summary")) return;
    this.doubts.set("summary", `Row ${rows.line} is labelled ${quote(label)}, and is read as data like the others.`);
  }

  private sightingOf(rows: RowCursor, cell: number): () => Sighting {
    return () => ({
      place: this.placeOf(rows, cell),
      line: rows.line,
      position: rows.position(cell),
      text: rows.text(cell),
    });
  }

  private placeOf(rows: RowCursor, cell: number): string {
    const column = cell - this.layout.start;
    const name = this.layout.names?.[column];
    return `Row ${rows.line}, column ${column + 1}${name ? ` (${quote(name)})` : ""}`;
  }

  private badCell(rows: RowCursor, cell: number, value: number): Error {
    const text = rows.text(cell);
    const fault =
      text === "" ? "is empty" : `holds ${quote(text)}, which is not a ${Number.isNaN(value) ? "" : "finite "}number`;
    const hint =
      this.wantsAll && !this.layout.numeric.includes(cell)
        ? " To leave a column out, select the others with columns."
        : "";
    return errorAt("bad-cell", `${this.placeOf(rows, cell)} ${fault}.${hint}`, rows.line, rows.position(cell));
  }
}
