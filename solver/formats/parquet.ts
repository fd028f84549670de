import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { Compressors, FileMetaData, SchemaTree } from "hyparquet";
import { DataError } from "../model/data-source";
import { LIMITS } from "../model/limits";
import { finiteValues, tableOfColumns, type StoredColumn } from "./columns/table-content";
import { columnOfCells, type CellRuns } from "./columns/typed-cells";
import type { DataFile, ReadContext } from "./data-file";
import { readBytes, type ByteSource } from "./files/byte-source";
import { damaged, decoded } from "./files/inflate";
import { tooLarge } from "./files/too-large";
import { parquetCompressors, parquetLibrary } from "./libraries";
import { resolveColumns } from "./select-columns";
import { quote } from "./wording";

/** The length of the metadata, and the signature. */
const TAIL_BYTES = 8;
/** Where pandas keeps row labels that have no name. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

/** Only the columns that are asked for are read, one row group at a time. */
export function parquetFile(source: ByteSource): DataFile {
  const metadata = readMetadata(source);
  const root = decoded("its Parquet schema", () => parquetLibrary().parquetSchema(metadata));
  if (root.children.some(({ element }) => typeof element.name !== "string")) throw damaged("a column has no name");
  // The row numbers that are left after filtering a data frame are no column of the user's.
  const fields = root.children.filter(
    ({ element }) => !PANDAS_INDEX.test(element.name) || element.type === "BYTE_ARRAY",
  );
  const names = fields.map(({ element }) => element.name);
  const rows = Number(metadata.num_rows);
  if (metadata.row_groups.reduce((total, group) => total + Number(group.num_rows), 0) !== rows || !(rows >= 0))
    throw damaged("its row groups do not add up to its rows");
  const readField = (field: SchemaTree, context: ReadContext): StoredColumn =>
    columnOfCells(field.element.name, readCells(source, metadata, [root, field]), rows, context);
  return {
    header: "always",
    columnNames: () => names,
    read({ columns }, context) {
      const picked = resolveColumns(columns, names.length, names);
      const matrix = context.allocate(rows, picked.length);
      picked.forEach((from, to) => matrix.values.set(finiteValues(readField(fields[from], context), from), to * rows));
      return matrix;
    },
    readTable(_, context) {
      context.reserveTable(rows, fields.length);
      return tableOfColumns(
        rows,
        fields.map((field) => readField(field, context)),
      );
    },
  };
}

function readMetadata(source: ByteSource): FileMetaData {
  const tail = readBytes(source, Math.max(0, source.size - TAIL_BYTES));
  const signature = tail.toString("latin1", 4);
  if (signature === "PARE")
    throw new DataError("unsupported-data", "The file is encrypted Parquet. Save it unencrypted.");
  const length = signature === "PAR1" ? tail.readUInt32LE(0) + TAIL_BYTES : Infinity;
  if (length > source.size) throw damaged("it does not end as a Parquet file does");
  if (length > LIMITS.jsonBytes) throw tooLarge("The file's list of contents", length, LIMITS.jsonBytes);
  const { buffer } = readBytes(source, source.size - length);
  return decoded("its Parquet metadata", () => parquetLibrary().parquetMetadata(buffer as ArrayBuffer));
}

function readCells(source: ByteSource, metadata: FileMetaData, schemaPath: [SchemaTree, SchemaTree]): CellRuns {
  const { readColumn, DEFAULT_PARSERS: parsers } = parquetLibrary();
  const { element, children } = schemaPath[1];
  const what = `the column ${quote(element.name)}`;
  return metadata.row_groups.flatMap((group): CellRuns => {
    const rows = Number(group.num_rows);
    if (rows === 0) return [];
    // Lists and structs are never numbers or labels, so they need not be assembled.
    if (children.length > 0 || element.repetition_type === "REPEATED") return [new Array<unknown>(rows).fill([])];
    const chunk = group.columns.find((column) => column.meta_data?.path_in_schema?.[0] === element.name)?.meta_data;
    if (!chunk) throw damaged(`${what} is missing from a row group`);
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const size = Number(chunk.total_compressed_size);
    if (!(start >= 0 && size >= 0 && start + size <= source.size)) throw damaged(`${what} lies outside the file`);
    const view = new DataView(readBytes(source, start, size).buffer);
    checkPages(view, rows, what);
    const { type, codec } = chunk;
    const decoder = {
      pathInSchema: [element.name],
      type,
      element,
      schemaPath,
      codec,
      parsers,
      compressors: COMPRESSORS,
    };
    const whole = { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows };
    const runs = decoded(what, () => readColumn({ view, offset: 0 }, whole, decoder).data);
    if (runs.reduce((total, run) => total + run.length, 0) !== rows)
      throw damaged(`${what} has too few or too many cells`);
    return runs;
  });
}

/** The library allocates whatever a page's header asks for. */
function checkPages(view: DataView, rows: number, what: string): void {
  const { parquetHeader } = parquetLibrary();
  let inflated = 0;
  for (const reader = { view, offset: 0 }; reader.offset < view.byteLength - 1;) {
    const page = decoded(what, () => parquetHeader(reader));
    const cells = (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
    const entries = page.dictionary_page_header?.num_values ?? 0;
    if (!(page.compressed_page_size >= 0 && page.uncompressed_page_size >= entries / 8 && cells <= rows))
      throw damaged(`${what} has a broken page`);
    inflated += page.uncompressed_page_size;
    if (inflated > LIMITS.fileBytes) throw tooLarge(`Inflated, ${what}`, inflated, LIMITS.fileBytes);
    reader.offset += page.compressed_page_size;
  }
}

/** Snappy is built into hyparquet, and Node's own gzip and Brotli are faster than any in JavaScript. */
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
  ZSTD: (input, length) => parquetCompressors().decompressZstd(input, new Uint8Array(length)),
  LZ4: (input, length) => parquetCompressors().decompressLz4(input, length),
  LZ4_RAW: (input, length) => parquetCompressors().decompressLz4Raw(input, length),
};
