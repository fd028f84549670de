import { LIMITS } from "../../model/limits";
import type { TableContent } from "../columns/table-content";
import type { DataFile } from "../data-file";
import { Ascii } from "../files/ascii";
import { forEachChunk, readBytes, unzipped, type ByteSource } from "../files/byte-source";
import { narrowText } from "../files/decode-text";
import { readColumns } from "./read-columns";
import { readMatrix } from "./read-matrix";
import type { SampleRow, Split } from "./sample";
import { detectSeparator, detectWholeSeparator, splitBy } from "./separator";
import type { Separator, Table } from "./table";
import { TextRows } from "./text-rows";
import { headerOf } from "./whole-layout";

/** CSV, TSV and tables with spaces between their columns. `source` is narrow text. */
export function textTableFile(source: ByteSource): DataFile {
  return {
    header: "maybe",
    columnNames() {
      const [table, sample] = openTable(source, () => detectWholeSeparator(source, undefined, () => undefined));
      return headerOf(sample, table.separator);
    },
    read(selection, context) {
      const [table, sample] = openTable(source, () => detectSeparator(source, selection.columns, context.warn));
      return readMatrix(table, sample, selection, context);
    },
    readTable(selection, context) {
      const [table, sample] = openTable(source, () => detectWholeSeparator(source, selection.keys, context.warn));
      const { lines, firstCell, ...content } = readColumns(table, sample, selection, context);
      return { ...content, find: cellFinder(table.separator ?? "", lines, firstCell) };
    },
  };
}

/** Keeping where every cell starts would double a table's memory, and only an error ever asks. */
function cellFinder(separator: Separator, lines: Int32Array, firstCell: number): TableContent["find"] {
  return (file, row, column) => {
    const cursor = new TextRows(narrowText(unzipped(file, LIMITS.fileBytes)), separator);
    while (cursor.next() && cursor.line < lines[row]);
    return { line: lines[row], column: cursor.line === lines[row] ? cursor.position(firstCell + column) : 1 };
  };
}

function openTable(source: ByteSource, detect: () => Split): [Table, SampleRow[]] {
  // Excel takes a first line such as "sep=;" as the separator.
  const declared = /^"?sep=([\t;|, ])"?[\t;|,]*[\r\n]/i.exec(readBytes(source, 0, 256).toString("latin1"))?.[1];
  const { separator, sample } = declared ? splitBy(source, declared as Separator) : detect();
  const table: Table = {
    separator,
    rows: () => new TextRows(source, separator),
    mostRows: (cells) => Math.min(countLines(source), Math.ceil(source.size / cells)),
  };
  return [table, declared ? sample.slice(1) : sample];
}

/** At least the number of lines that are not empty. */
function countLines(source: ByteSource): number {
  let count = 1;
  forEachChunk(source, (chunk) => {
    for (const lineEnd of [Ascii.LineFeed, Ascii.Return]) {
      for (let at = chunk.indexOf(lineEnd); at >= 0; at = chunk.indexOf(lineEnd, at + 1)) {
        if (chunk[at - 1] !== Ascii.LineFeed && chunk[at - 1] !== Ascii.Return) count++;
        while (chunk[at + 1] === Ascii.LineFeed || chunk[at + 1] === Ascii.Return) at++;
      }
    }
  });
  return count;
}
