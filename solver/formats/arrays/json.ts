import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import type { DenseMatrix } from "../../model/matrix";
import { tableOfColumns, type TableContent } from "../columns/table-content";
import { columnOfCells } from "../columns/typed-cells";
import { chooseName, errorAt, notFinite, type DataFile, type ReadContext, type Selection } from "../data-file";
import { readBytes, type ByteSource } from "../files/byte-source";
import { decodeText } from "../files/decode-text";
import { tooLarge } from "../files/too-large";
import { parseNumber } from "../number-text";
import { resolveColumns } from "../select-columns";
import { countOf, quote } from "../wording";

type JsonObject = Record<string, unknown>;

/** A number, a list of numbers, a list of rows or a list of records; or an object of those, to be picked by name. */
export function jsonFile(source: ByteSource): DataFile {
  if (source.size > LIMITS.jsonBytes) throw tooLarge("The JSON text", source.size, LIMITS.jsonBytes);
  const root = parseJson(decodeText(readBytes(source)));
  if (!isObject(root)) {
    return {
      header: "maybe",
      columnNames: () => fieldsOf(root) ?? [],
      read: (selection, context) => toMatrix(root, selection, context),
      readTable: ({ header }, context) => toTable(root, header, context),
    };
  }
  const keys = Object.keys(root);
  const arrays = keys.filter((key) => Array.isArray(root[key]));
  const pick = (name: string | undefined): unknown =>
    root[chooseName(name === undefined && arrays.length > 0 ? arrays : keys, name, "array")];
  return {
    header: "maybe",
    names: () => keys,
    read: (selection, context) => toMatrix(pick(selection.name), selection, context),
    readTable: ({ name, header }, context) =>
      (name === undefined ? tableOfLists(root, context) : undefined) ?? toTable(pick(name), header, context),
  };
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fieldsOf(value: unknown): string[] | undefined {
  return Array.isArray(value) && isObject(value[0]) ? Object.keys(value[0]) : undefined;
}

/** The rows below the header, if there is one. Records always have names, and a list of rows may start with them. */
function rowsOf(value: unknown, header: boolean | undefined): { rows: unknown[]; names?: string[]; firstRow: number } {
  const rows: unknown[] = Array.isArray(value) ? value : [value];
  const [first] = rows;
  const isName = (cell: unknown): boolean => typeof cell === "string" && Number.isNaN(parseNumber(cell));
  if (isObject(first) || !(header ?? (Array.isArray(first) && first.every(isName) && rows.length > 1)))
    return { rows, firstRow: 1 };
  return { rows: rows.slice(1), names: cellsOf(first).map(String), firstRow: 2 };
}

function raggedRow(row: number, length: number, width: number): DataError {
  return new DataError("ragged-row", `Row ${row} has ${countOf(length, "value")} where row 1 has ${width}.`);
}

function toTable(value: unknown, header: boolean | undefined, context: ReadContext): TableContent {
  const { rows, names, firstRow } = rowsOf(value, header);
  if (isObject(rows[0]) && !names) return tableOfRecords(rows, context);
  const width = names?.length ?? cellsOf(rows[0]).length;
  context.reserveTable(rows.length, width);
  const cells = rows.map((row) => cellsOf(row));
  const ragged = cells.findIndex((row) => row.length !== width);
  if (ragged >= 0) throw raggedRow(firstRow + ragged, cells[ragged].length, width);
  const columns = Array.from({ length: width }, (_, j) =>
    columnOfCells(names?.[j] ?? "", [cells.map((row) => row[j])], rows.length, context),
  );
  return tableOfColumns(rows.length, columns, firstRow);
}

/** A field that a record lacks is an empty cell. */
function tableOfRecords(records: unknown[], context: ReadContext): TableContent {
  const fields = new Set<string>();
  records.forEach((record, row) => {
    if (!isObject(record))
      throw new DataError("ragged-row", `Row ${row + 1} is ${describe(record)}, but row 1 is a record.`);
    for (const field of Object.keys(record)) fields.add(field);
  });
  context.reserveTable(records.length, fields.size);
  const columns = [...fields].map((field) =>
    columnOfCells(field, [records.map((record) => cellsOf(record, [field])[0])], records.length, context),
  );
  return tableOfColumns(records.length, columns);
}

/** An object of plain lists of one length is a table by columns. */
function tableOfLists(root: JsonObject, context: ReadContext): TableContent | undefined {
  const lists = Object.values(root).filter((list) => Array.isArray(list));
  const rows = lists.at(0)?.length ?? 0;
  const isPlain = (list: unknown[]): boolean =>
    list.length === rows && list.every((cell) => typeof cell !== "object" || cell === null);
  if (rows === 0 || lists.length < Object.keys(root).length || !lists.every(isPlain)) return undefined;
  context.reserveTable(rows, lists.length);
  return tableOfColumns(
    rows,
    Object.keys(root).map((name, at) => columnOfCells(name, [lists[at]], rows, context)),
  );
}

function toMatrix(value: unknown, { columns, header }: Selection, context: ReadContext): DenseMatrix {
  const { rows, names, firstRow } = rowsOf(value, header);
  const fields = fieldsOf(value);
  const width = (fields ?? names)?.length ?? cellsOf(rows[0]).length;
  const picked = resolveColumns(columns, width, fields ?? names);
  const matrix = context.allocate(rows.length, picked.length);
  rows.forEach((row, i) => {
    const cells = cellsOf(row, fields);
    const length = !columns && fields && isObject(row) ? Object.keys(row).length : cells.length;
    if (length !== width) throw raggedRow(firstRow + i, length, width);
    picked.forEach((column, j) => {
      const cell = cells[column];
      const number =
        typeof cell === "number" || typeof cell === "boolean"
          ? Number(cell)
          : typeof cell === "string"
            ? parseNumber(cell.trim())
            : NaN;
      if (!Number.isFinite(number)) throw notFinite(firstRow - 1 + i, column, describe(cell));
      matrix.values[i + j * rows.length] = number;
    });
  });
  return matrix;
}

function cellsOf(row: unknown, fields?: string[]): unknown[] {
  if (fields) return fields.map((field) => (isObject(row) && Object.hasOwn(row, field) ? row[field] : undefined));
  return Array.isArray(row) ? row : [row];
}

function describe(cell: unknown): string {
  if (typeof cell === "string") return quote(cell);
  if (cell === undefined) return "missing";
  return Array.isArray(cell) ? "a list" : isObject(cell) ? "an object" : String(cell);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = faultOffset(text, (error as Error).message);
    let [line, lineStart] = [1, 0];
    for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1))
      [line, lineStart] = [line + 1, at + 1];
    const column = offset - lineStart + 1;
    const found =
      offset < text.length
        ? `at ${quote(text.slice(offset, offset + 12).split(/[\r\n]/)[0])}`
        : "since it ends too soon";
    throw errorAt("bad-data", `Row ${line}, column ${column}: the text is not valid JSON, ${found}.`, line, column);
  }
}

/** The engine does not say where it met an unexpected token, such as Python's NaN or a comma with nothing after it. */
function faultOffset(text: string, message: string): number {
  const stated = /at position (\d+)/.exec(message);
  if (stated) return Number(stated[1]);
  const token = /"[^"]*"|-?\d[\d.eE+-]*|true|false|null|([[,:]\s*[,:}]|[,:]\s*\]|[^\s[\]{},:])/g;
  for (const match of text.matchAll(token)) if (match[1]) return match.index;
  return text.length;
}
