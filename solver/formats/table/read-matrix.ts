import { dense, type DenseMatrix } from "../../model/matrix";
import { notANumber } from "../columns/table-content";
import { errorAt, type ReadContext, type Selection } from "../data-file";
import { resolveColumns } from "../select-columns";
import { BodyRows, isSummaryLabel } from "./body-rows";
import { CellNumber, MARK } from "./cell-number";
import { DecimalMarks } from "./decimal-marks";
import { findLayout, type Layout } from "./layout";
import type { SampleRow } from "./sample";
import type { Table } from "./table";

/** Reads the selected columns of a table as numbers. Its first rows are `sample`. */
export function readMatrix(table: Table, sample: SampleRow[], selection: Selection, context: ReadContext): DenseMatrix {
  const { columns } = selection;
  const layout = findLayout(sample, table.separator, selection, context.warn);
  const picked = resolveColumns(columns, layout.end - layout.start, layout.names);
  if (!columns && layout.names?.lastIndexOf("") === 0 && picked.length > 1) {
    context.warn(
      "guessed-reading",
      `Column 1 has no name, and is read as data. If it only numbers the rows, leave it out with columns = 2:${picked.length}.`,
    );
  }
  const reader = new MatrixReader(table, layout, picked, columns === undefined, context);
  const groupings = reader.fill().groupingMarks(layout.marks, table.separator, context.warn);
  // What 1,234 means can depend on the last row, so a table that groups thousands is read twice.
  if (groupings.some((mark) => mark !== MARK.none)) reader.fill(groupings);
  return reader.finish();
}

class MatrixReader {
  /** The cell of a row that each selected column is in. */
  private readonly cells: Int32Array;
  /** It has room for every line of the file, and `finish` closes the gaps. */
  private readonly matrix: DenseMatrix;
  private readonly unselectedFirst: boolean;
  private rowCount = 0;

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
    const body = new BodyRows(this.table, this.layout, this.wantsAll);
    const marks = new DecimalMarks(this.cells.length);
    const number = new CellNumber();
    this.rowCount = 0;
    while (body.next()) {
      const label = this.unselectedFirst ? body.cursor.text(this.layout.start) : "";
      if (isSummaryLabel(label)) body.noteSummary(body.cursor.line, label);
      this.fillRow(body, number, marks, groupings);
    }
    if (!groupings) body.report(this.context.warn);
    return marks;
  }

  finish(): DenseMatrix {
    const { rowCount } = this;
    const { rows: room, cols, values } = this.matrix;
    for (let j = 1; j < cols && rowCount < room; j++) values.copyWithin(j * rowCount, j * room, j * room + rowCount);
    return dense(rowCount, cols, values.subarray(0, rowCount * cols));
  }

  private fillRow(body: BodyRows, number: CellNumber, marks: DecimalMarks, groupings?: number[]): void {
    const { cells } = this;
    const { cursor } = body;
    const { rows: room, values } = this.matrix;
    const row = this.rowCount++;
    for (let j = 0; j < cells.length; j++) {
      cursor.readNumber(cells[j], number);
      const { value, mark } = number;
      if (!Number.isFinite(value)) throw this.badCell(body, cells[j], value);
      if ((mark & ~marks.seen[j]) !== 0) marks.note(j, mark, body.sightingOf(cells[j]));
      values[row + j * room] = groupings && (groupings[j] & mark) !== 0 ? Math.round(1000 * value) : value;
    }
    if (row >= room) throw errorAt("file-unreadable", "The file changed while it was being read.", cursor.line);
  }

  private badCell(body: BodyRows, cell: number, value: number): Error {
    const { cursor } = body;
    const isTextColumn = this.wantsAll && !this.layout.numeric.includes(cell);
    const hint = isTextColumn ? " To leave a column out, select the others with columns." : "";
    const message = `${body.placeOf(cell)} ${notANumber(cursor.text(cell), value)}.${hint}`;
    return errorAt("bad-cell", message, cursor.line, cursor.position(cell));
  }
}
