import type { DataFile, ReadContext, Selection } from "../data-file";
import { Ascii } from "../files/ascii";
import { forEachChunk, readBytes, type ByteSource } from "../files/byte-source";
import { headerOf, readTable } from "./read-table";
import type { SampleRow } from "./sample";
import { detectSeparator, splitBy } from "./separator";
import type { Separator, Table } from "./table";
import { TextRows } from "./text-rows";

/** CSV, TSV and tables with spaces between their columns. `source` is narrow text. */
export function textTableFile(source: ByteSource): DataFile {
  return {
    columnNames: () => headerOf(...openTable(source, undefined, () => undefined)),
    read: ({ columns }, context) => readTable(...openTable(source, columns, context.warn), columns, context),
  };
}

function openTable(source: ByteSource, columns: Selection["columns"], warn: ReadContext["warn"]): [Table, SampleRow[]] {
  // Excel takes a first line such as "sep=;" as the separator.
  const declared = /^"?sep=([\t;|, ])"?[\t;|,]*[\r\n]/i.exec(readBytes(source, 0, 256).toString("latin1"))?.[1];
  const { separator, sample } = declared
    ? splitBy(source, declared as Separator)
    : detectSeparator(source, columns, warn);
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
