import { distance } from "fastest-levenshtein";
import { DataError, type LoadedData, type LoadRequest, type TableRequest } from "../model/data-source";
import { LIMITS } from "../model/limits";
import type { DenseMatrix, SparseMatrix } from "../model/matrix";
import type { TableContent } from "./columns/table-content";
import { formatCount, listOf, quote } from "./wording";

export type DataMatrix = LoadedData["matrix"];
export type Selection = Omit<LoadRequest, "path">;
export type TableSelection = Omit<TableRequest, "path">;

export interface ReadContext {
  /** Zeroed, and in the solver's memory if there is one. The limits are checked first. */
  allocate(rows: number, cols: number): DenseMatrix;
  allocateSparse(rows: number, cols: number, entries: number): SparseMatrix;
  /** These check the limits for a whole table, and for one more distinct text in it. */
  reserveTable(rows: number, cols: number): void;
  reserveText(characters: number): void;
  warn(code: string, message: string): void;
}

/** An open file of any data format. Its errors are DataErrors that leave naming the file to the caller. */
export interface DataFile {
  /** The arrays or sheets that `name =` can pick. Absent if the format holds only one. */
  names?(): string[];
  columnNames?(): string[];
  /** Whether its columns have names. Absent if they never do. */
  header?: "always" | "maybe";
  hasChannels?: boolean;
  read(selection: Selection, context: ReadContext): DataMatrix;
  /** Absent if the format holds only numbers. */
  readTable?(selection: TableSelection, context: ReadContext): TableContent;
}

/** An error at a place in a text file. */
export function errorAt(code: string, message: string, line: number, column = 1): DataError {
  return new DataError(code, message, "path", { file: "", line, column });
}

export function checkSize(rows: number, cols: number, entries = rows * cols): void {
  const shape = `${formatCount(rows)} x ${formatCount(cols)}`;
  if (rows === 0 || cols === 0) throw new DataError("no-data", `The array is ${shape}, so it has no entries.`);
  if (Math.max(rows, cols) > LIMITS.dimension) {
    throw new DataError(
      "data-too-large",
      `The data is ${shape}; the limit for a side is ${formatCount(LIMITS.dimension)}.`,
    );
  }
  if (entries > LIMITS.matrixEntries) {
    const message = `The data is ${shape} with ${formatCount(entries)} entries; the limit is ${formatCount(LIMITS.matrixEntries)}.`;
    throw new DataError("data-too-large", message);
  }
}

export function notFinite(row: number, column: number, value: unknown): DataError {
  return new DataError("bad-cell", `Row ${row + 1}, column ${column + 1} is ${value}, not a finite number.`);
}

/** Letter case, stray or invisible spaces and the way an accent is stored do not tell names apart. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replace(/\s+/g, " ")
    .toUpperCase()
    .toLowerCase();
}

export function suggestion(wanted: string, names: readonly string[]): string {
  const candidates = names.filter((name) => Math.abs(name.length - wanted.length) <= 2 && name.length < 200);
  const slips = candidates.map((name) => distance(foldName(wanted), foldName(name)));
  const fewest = slips.reduce((a, b) => Math.min(a, b), Infinity);
  return fewest <= Math.min(2, wanted.length / 3) ? ` Did you mean ${quote(candidates[slips.indexOf(fewest)])}?` : "";
}

/** The array or sheet that `name =` asks for, or the only one. */
export function chooseName(names: string[], wanted: string | undefined, noun: string): string {
  if (names.length === 0) throw new DataError("no-data", `The file holds no ${noun}.`);
  if (wanted === undefined) {
    if (names.length === 1) return names[0];
    throw new DataError("name-needed", `The file holds ${listOf(names)}. Pick one, as in name = ${quote(names[0])}.`);
  }
  if (names.includes(wanted)) return wanted;
  // Sheets are named by people, but in code A and a are different arrays.
  const alike = noun === "sheet" ? names.filter((name) => foldName(name) === foldName(wanted)) : [];
  if (alike.length === 1) return alike[0];
  const message = `There is no ${noun} ${quote(wanted)}.${suggestion(wanted, names)} The file holds ${listOf(names)}.`;
  throw new DataError("unknown-array", message, "name");
}
