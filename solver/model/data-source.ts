import type { Diagnostic } from "./diagnostic";
import type { DenseMatrix, SparseMatrix } from "./matrix";

/** The arguments of `load`. Column numbers start at 1. */
export interface LoadRequest {
  /** As written in the model. */
  path: string;
  columns?: (string | number)[];
  name?: string;
  /** Whether a table has a header. Absent: the file's content decides, with a warning if it cannot. */
  header?: boolean;
  /** One colour of a picture: 1 red, 2 green, 3 blue. Absent: its grey levels. */
  channel?: number;
}

/** The arguments of `table` that concern the file. */
export interface TableRequest extends Pick<LoadRequest, "path" | "name" | "header"> {
  /** The names of the key's columns. They help to find the header and the sheet, and need not exist. */
  keys?: string[];
}

export interface LoadedData {
  /** Finite and read-only. One column stands for a vector. */
  matrix: DenseMatrix | SparseMatrix;
  /** Readings that the user should know about, to be shown on the `load` call. */
  warnings: Pick<Diagnostic, "code" | "message">[];
}

/** Booleans are 0 and 1. */
export interface NumberColumn {
  kind: "number";
  /** Empty if the header gives none. Two columns may have the same name. */
  name: string;
  /** Finite, or NaN where the cell is empty or holds a mark for a missing value, such as NA. */
  values: Float64Array;
}

/** Cell i holds `texts[codes[i]]`, or is empty where the code is -1. */
export interface TextCells {
  codes: Int32Array;
  /** Distinct and not empty, in the order of their first appearance. */
  texts: string[];
}

/** A column with at least one cell that is neither a number nor missing. */
export interface TextColumn extends TextCells {
  kind: "text";
  name: string;
  /** The first such cell. The reason continues its description, as in `holds "12 kg", which is not a number`. */
  firstText: { row: number; reason: string };
  /** Most cells are numbers, so the text is more likely a slip than a category. */
  isMostlyNumbers: boolean;
}

export type TableColumn = NumberColumn | TextColumn;

/** Where a cell is, for a message. */
export interface CellPlace {
  /** Such as `plants.csv: Row 3, column 2 ("cost")`, with the row that the user sees in the file. */
  description: string;
  /** The place in the data file, if it is text. */
  place?: DataError["place"];
}

/** A whole table, read-only. Rows and columns count from 0, and the header is not a row. */
export interface LoadedTable {
  rows: number;
  columns: TableColumn[];
  hasHeader: boolean;
  warnings: LoadedData["warnings"];
  /** Any column as labels. A number is spelt as `String` does, unless that would lose digits, as of 007. */
  textOf(column: number): TextCells;
  /** May read the file again, so it is for errors only. */
  locate(row: number, column: number): CellPlace;
}

/** Why a file could not be read. The message names the file and, where there is one, the row and column. */
export class DataError extends Error {
  constructor(
    readonly code: string,
    message: string,
    /** The argument of `load` that is to blame. */
    readonly argument: keyof LoadRequest = "path",
    /** The place in the data file, if it is text. */
    readonly place?: { file: string; line: number; column: number },
  ) {
    super(message);
  }
}

export interface TableSource {
  /** @throws DataError */
  table(request: TableRequest): LoadedTable;
}

/** How a model reaches its data files. Paths are relative to that model. */
export interface DataSource extends TableSource {
  /** @throws DataError */
  load(request: LoadRequest): LoadedData;
  /** For completion: cheap on a huge file, and empty if it cannot be read. */
  describe(path: string): { columns: string[]; names: string[] };
  /** For completion: the subfolders and readable data files of a folder, or nothing. */
  list(folder: string): { name: string; isFolder: boolean }[];
  /** The absolute path of every file asked for so far, found or not, so that an editor can watch them. */
  readonly requestedFiles: ReadonlySet<string>;
  /** Time spent on file input and parsing so far. */
  readonly readSeconds: number;
}
