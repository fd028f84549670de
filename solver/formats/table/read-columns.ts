import type { TextColumn } from "../../model/data-source";
import {
  describeCell,
  notANumber,
  textColumn,
  type SpeltColumn,
  type StoredColumn,
  type TableContent,
} from "../columns/table-content";
import { EMPTY, TextDictionary } from "../columns/text-dictionary";
import { errorAt, type ReadContext, type TableSelection } from "../data-file";
import { BodyRows, isSummaryLabel } from "./body-rows";
import { CellNumber, MARK } from "./cell-number";
import { DecimalMarks } from "./decimal-marks";
import type { Layout } from "./layout";
import { isMissingMark, UNSAVED_FORMULA, type SampleRow } from "./sample";
import type { RowCursor, Table } from "./table";
import { findWholeLayout } from "./whole-layout";

export interface DelimitedContent extends TableContent {
  /** The line of each row, and the cell that the first column is in. */
  lines: Int32Array;
  firstCell: number;
}

/** Reads every column of a table, as numbers if it can be and else as text. The table's first rows are `sample`. */
export function readColumns(
  table: Table,
  sample: SampleRow[],
  selection: TableSelection,
  context: ReadContext,
): DelimitedContent {
  const layout = findWholeLayout(sample, table.separator, selection, context.warn);
  const reader = new ColumnsReader(table, layout, context);
  const { lines, columns } = reader.read();
  const describe = (row: number, column: number): string => describeCell(lines[row], column, columns[column].name);
  columns.forEach((column, at) => {
    const code = column.kind === "text" ? column.texts.indexOf(UNSAVED_FORMULA) : EMPTY;
    if (column.kind !== "text" || code === EMPTY) return;
    const advice = "Open the workbook in a spreadsheet program and save it.";
    context.warn("guessed-reading", `${describe(column.codes.indexOf(code), at)} is ${UNSAVED_FORMULA}. ${advice}`);
  });
  if (layout.names && startsWithoutNumbers(columns))
    context.warn(
      "guessed-reading",
      `Row ${lines[0]} has no number, and is read as data. If it holds units or more of the header, remove it.`,
    );
  return {
    rows: lines.length,
    columns,
    hasHeader: layout.names !== undefined,
    describe,
    lines,
    firstCell: layout.start,
  };
}

/** Whether the first row lacks every number that the second has, in a table with several columns of them. */
function startsWithoutNumbers(columns: StoredColumn[]): boolean {
  const firstTwo = columns.flatMap((column) => {
    if (column.kind === "number") return [[0, 1].map((row) => Number.isFinite(column.values[row]))];
    return column.isMostlyNumbers && column.firstText.row === 0 ? [[false, true]] : [];
  });
  return firstTwo.filter(([, second]) => second).length > 1 && !firstTwo.some(([first]) => first);
}

/** A column is read as numbers until a cell shows that it is text. */
class ColumnState {
  /** Absent once the column is known to be text. */
  values?: Float64Array;
  /** Present while its cells are being coded. */
  codes?: Int32Array;
  dictionary?: TextDictionary;
  firstText?: TextColumn["firstText"];
  booleans: SpeltColumn["booleans"];
  isBlankSoFar = true;
  /** Its text is wanted, which was found too late to collect it in the first pass. */
  needsText = false;

  constructor(room: number) {
    this.values = new Float64Array(room);
  }
}

class ColumnsReader {
  private readonly states: ColumnState[];
  private readonly lines: Int32Array;
  private readonly marks: DecimalMarks;
  private readonly number = new CellNumber();

  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly context: ReadContext,
  ) {
    const [room, width] = [table.mostRows(1), layout.end - layout.start];
    context.reserveTable(room, width);
    this.lines = new Int32Array(room);
    this.states = Array.from({ length: width }, () => new ColumnState(room));
    this.marks = new DecimalMarks(width);
  }

  read(): { lines: Int32Array; columns: StoredColumn[] } {
    const body = new BodyRows(this.table, this.layout, true);
    const lines = this.lines.subarray(0, this.firstPass(body));
    const groupings = this.marks.groupingMarks(
      this.layout.marks,
      this.table.separator,
      this.context.warn,
      (column, line, reason) => this.becomeText(column, lines.indexOf(line), reason),
    );
    if (this.states.some(({ needsText }, column) => needsText || groupings[column] !== MARK.none))
      this.secondPass(groupings, lines.length);
    const columns = this.states.map((state, column) => this.finish(state, column, lines.length));
    const [first] = columns;
    const summary = first.kind === "text" ? first.texts.findIndex(isSummaryLabel) : EMPTY;
    if (first.kind === "text" && summary !== EMPTY)
      body.noteSummary(lines[first.codes.indexOf(summary)], first.texts[summary]);
    body.report(this.context.warn);
    return { lines, columns };
  }

  private firstPass(body: BodyRows): number {
    const { states, lines, number, marks } = this;
    const { cursor } = body;
    const { start } = this.layout;
    let row = 0;
    for (; body.next(); row++) {
      if (row === lines.length)
        throw errorAt("file-unreadable", "The file changed while it was being read.", cursor.line);
      lines[row] = cursor.line;
      for (let column = 0; column < states.length; column++) {
        const state = states[column];
        const cell = start + column;
        if (state.values && cursor.isEmpty(cell)) {
          state.values[row] = NaN;
        } else if (state.values) {
          cursor.readNumber(cell, number);
          state.values[row] = number.value;
          if (!Number.isFinite(number.value) || number.isSpeltOtherwise) this.readUnusual(cursor, row, column);
          else if ((number.mark & ~marks.seen[column]) !== 0) marks.note(column, number.mark, body.sightingOf(cell));
          state.isBlankSoFar = false;
        }
        if (state.codes && state.dictionary) state.codes[row] = cursor.code(cell, state.dictionary);
      }
    }
    return row;
  }

  private readUnusual(cursor: RowCursor, row: number, column: number): void {
    const state = this.states[column];
    const { value, isBoolean } = this.number;
    const cell = this.layout.start + column;
    if (isBoolean) (state.booleans ??= [])[value] ??= cursor.text(cell);
    else if (Number.isFinite(value)) this.collectText(state);
    else if (!isMissingMark(cursor.text(cell))) this.becomeText(column, row, notANumber(cursor.text(cell), value));
  }

  private becomeText(column: number, row: number, reason: string): void {
    const state = this.states[column];
    state.values = undefined;
    state.firstText = { row, reason };
    this.marks.seen[column] = MARK.none;
    this.collectText(state);
  }

  private collectText(state: ColumnState): void {
    if (state.codes) return;
    if (state.isBlankSoFar) this.startCoding(state);
    else state.needsText = true;
  }

  private startCoding(state: ColumnState): void {
    state.codes = new Int32Array(this.lines.length).fill(EMPTY);
    state.dictionary = new TextDictionary(this.context.reserveText);
  }

  /** The last row can show that a column is text, or that 1,234 is a count of thousands. */
  private secondPass(groupings: number[], rows: number): void {
    const { states, number } = this;
    for (const state of states) if (state.needsText) this.startCoding(state);
    const body = new BodyRows(this.table, this.layout, true);
    for (let row = 0; row < rows && body.next(); row++) {
      states.forEach(({ needsText, codes, dictionary, values }, column) => {
        const cell = this.layout.start + column;
        if (needsText && codes && dictionary) codes[row] = body.cursor.code(cell, dictionary);
        if (!values || groupings[column] === MARK.none) return;
        body.cursor.readNumber(cell, number);
        if ((groupings[column] & number.mark) !== 0) values[row] = Math.round(1000 * number.value);
      });
    }
  }

  private finish(
    { values, codes, dictionary, firstText, booleans }: ColumnState,
    column: number,
    rows: number,
  ): StoredColumn {
    const name = this.layout.names?.[column] ?? "";
    const written = codes && dictionary && { codes: codes.subarray(0, rows), texts: dictionary.texts() };
    if (written && firstText) return textColumn(name, written, firstText);
    return { kind: "number", name, values: (values ?? new Float64Array(rows)).subarray(0, rows), written, booleans };
  }
}
