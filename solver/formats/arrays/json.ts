import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import type { DenseMatrix } from "../../model/matrix";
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
      columnNames: () => fieldsOf(root) ?? [],
      read: ({ columns }, context) => toMatrix(root, columns, context),
    };
  }
  const arrays = Object.keys(root).filter((key) => Array.isArray(root[key]));
  return {
    names: () => Object.keys(root),
    read({ name, columns }, context) {
      const choices = name === undefined && arrays.length > 0 ? arrays : Object.keys(root);
      return toMatrix(root[chooseName(choices, name, "array")], columns, context);
    },
  };
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fieldsOf(value: unknown): string[] | undefined {
  return Array.isArray(value) && isObject(value[0]) ? Object.keys(value[0]) : undefined;
}

function toMatrix(value: unknown, columns: Selection["columns"], context: ReadContext): DenseMatrix {
  const rows: unknown[] = Array.isArray(value) ? value : [value];
  const fields = fieldsOf(value);
  const width = fields?.length ?? (Array.isArray(rows[0]) ? rows[0].length : 1);
  const picked = resolveColumns(columns, width, fields);
  const matrix = context.allocate(rows.length, picked.length);
  rows.forEach((row, i) => {
    const cells = cellsOf(row, fields);
    const length = !columns && fields && isObject(row) ? Object.keys(row).length : cells.length;
    if (length !== width)
      throw new DataError("ragged-row", `Row ${i + 1} has ${countOf(length, "value")} where row 1 has ${width}.`);
    picked.forEach((column, j) => {
      const cell = cells[column];
      const number = typeof cell === "number" ? cell : typeof cell === "string" ? parseNumber(cell.trim()) : NaN;
      if (!Number.isFinite(number)) throw notFinite(i, column, describe(cell));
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
