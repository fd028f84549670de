import type { TextDictionary } from "../columns/text-dictionary";
import type { CellNumber } from "./cell-number";

/** " " is any run of spaces and tabs, and "" stands for a single column. */
export type Separator = "\t" | ";" | "|" | "," | " " | "";

/** Steps through the rows of a table, past those that are empty. Cells are counted from 0. */
export interface RowCursor {
  /** The number that the user sees beside this row: a line of a text file, or a row of a sheet. */
  readonly line: number;
  readonly count: number;
  /** How many rows of empty cells the last step went past, and the line of the first. A blank line is not one. */
  readonly emptyRowsAbove: number;
  readonly firstEmptyRow: number;
  next(): boolean;
  /** Without quotes and the spaces around it. Empty past the last cell. */
  text(cell: number): string;
  isEmpty(cell: number): boolean;
  readNumber(cell: number, into: CellNumber): void;
  code(cell: number, dictionary: TextDictionary): number;
  /** Whether the row starts with a `#` or `%` that is not in quotes. */
  startsLikeComment(): boolean;
  /** Where the cell starts on its line, from 1. */
  position(cell: number): number;
}

/** Delimited text or a sheet, before anything is known of its title, header or numbers. */
export interface Table {
  /** Absent for a sheet, where a row may leave out its last cells without any doubt about the others. */
  separator?: Separator;
  rows(): RowCursor;
  /** At least the number of rows that have `cells` cells. */
  mostRows(cells: number): number;
}
