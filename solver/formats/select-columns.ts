import { DataError } from "../model/data-source";
import { SparseBuilder } from "../model/sparse-matrix";
import { checkSize, foldName, suggestion, type DataMatrix, type ReadContext, type Selection } from "./data-file";
import { otherReadings } from "./files/decode-text";
import { countOf, listOf, quote } from "./wording";

/** Finds columns by name: exactly if possible, else loosely, else as another code page would spell the header. */
class ColumnNames {
  private readonly indexes: Map<string, number[]>[] = [];

  constructor(readonly names: readonly string[]) {}

  find(name: string): number[] {
    const folded = foldName(name);
    const found =
      this.index(0, (each) => [each]).get(name) ??
      this.index(1, (each) => [foldName(each)]).get(folded) ??
      (/^[ -~]*$/.test(name) ? undefined : this.index(2, (each) => otherReadings(each).map(foldName)).get(folded));
    return found ?? [];
  }

  private index(level: number, spellingsOf: (name: string) => string[]): Map<string, number[]> {
    if (this.indexes[level]) return this.indexes[level];
    const index = new Map<string, number[]>();
    this.names.forEach((name, column) => {
      for (const spelling of new Set(spellingsOf(name))) {
        if (!index.get(spelling)?.push(column)) index.set(spelling, [column]);
      }
    });
    return (this.indexes[level] = index);
  }
}

export function wantedNames(columns: Selection["columns"]): string[] {
  return (columns ?? []).filter((column) => typeof column === "string");
}

/** False if no name is wanted. */
export function hasNames(header: readonly string[], wanted: string[]): boolean {
  const names = new ColumnNames(header);
  return wanted.length > 0 && wanted.every((name) => names.find(name).length > 0);
}

/** The index, from 0, of each selected column. */
export function resolveColumns(columns: Selection["columns"], width: number, names?: readonly string[]): number[] {
  if (!columns) return Array.from({ length: width }, (_, column) => column);
  if (columns.length === 0) throw new DataError("unknown-column", "No column is selected.", "columns");
  const header = names && new ColumnNames(names);
  return columns.map((column) => {
    if (typeof column === "string") return columnNamed(column, header);
    if (Number.isInteger(column) && column >= 1 && column <= width) return column - 1;
    throw new DataError(
      "unknown-column",
      `There is no column ${column}: the data has ${countOf(width, "column")}.`,
      "columns",
    );
  });
}

function columnNamed(name: string, header?: ColumnNames): number {
  if (!header) {
    const message = `There is no column ${quote(name)}: no header with a name for each column was found. Select by number.`;
    throw new DataError("unknown-column", message, "columns");
  }
  const found = header.find(name);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const message = `Columns ${found[0] + 1} and ${found[1] + 1} are both named ${quote(name)}. Select one by number.`;
    throw new DataError("ambiguous-data", message, "columns");
  }
  const message = `There is no column ${quote(name)}.${suggestion(name, header.names)} The header has ${listOf(header.names)}.`;
  throw new DataError("unknown-column", message, "columns");
}

/** For formats that have to be read whole before columns can be picked. */
export function selectColumns(matrix: DataMatrix, columns: Selection["columns"], context: ReadContext): DataMatrix {
  if (!columns) return matrix;
  const { rows, values } = matrix;
  const picked = resolveColumns(columns, matrix.cols);
  if (matrix.kind === "dense") {
    const result = context.allocate(rows, picked.length);
    picked.forEach((from, to) => result.values.set(values.subarray(from * rows, (from + 1) * rows), to * rows));
    return result;
  }
  const { columnStart, rowIndex } = matrix;
  const entries = picked.reduce((total, from) => total + columnStart[from + 1] - columnStart[from], 0);
  checkSize(rows, picked.length, entries);
  const builder = new SparseBuilder(entries);
  picked.forEach((from, to) => {
    for (let at = columnStart[from]; at < columnStart[from + 1]; at++) builder.add(rowIndex[at], to, values[at]);
  });
  return builder.build(rows, picked.length);
}
