import { DataError } from "../../model/data-source";
import { errorAt, type ReadContext, type TableSelection } from "../data-file";
import { hasNames } from "../select-columns";
import { quote } from "../wording";
import { MARK } from "./cell-number";
import { findLayout, type Layout } from "./layout";
import { commonestWidth, holdsNumbers, type SampleRow } from "./sample";
import type { Separator } from "./table";

/** The layout of a table that is read whole, which is expected to have a header and need not have any number. */
export function findWholeLayout(
  sample: SampleRow[],
  separator: Separator | undefined,
  selection: TableSelection,
  warn: ReadContext["warn"],
): Layout {
  const rows = sample.filter((row) => !row.isComment);
  const hasNumbers = 2 * rows.filter(holdsNumbers).length > rows.length - 1 - titleRows(rows, separator);
  if (sample.length === 0 || (hasNumbers && rows.some(holdsNumbers)))
    return findLayout(sample, separator, { columns: selection.keys, header: selection.header, isWhole: true }, warn);
  return layoutOfText(sample, separator, selection, warn);
}

/** The names in a table's header, for completion. */
export function headerOf(sample: SampleRow[], separator: Separator | undefined): string[] {
  return findWholeLayout(sample, separator, {}, () => undefined).names?.filter(Boolean) ?? [];
}

const filledCells = (row: SampleRow): number => row.cells.filter(Boolean).length;

/** How many rows come before the first that is as wide as the table, and has more in it than a title has. */
function titleRows(sample: SampleRow[], separator: Separator | undefined): number {
  const width = commonestWidth(sample);
  const fullest = Math.max(...sample.map(filledCells));
  const isTitle = (row: SampleRow): boolean => {
    if (separator !== undefined && row.cells.length < width) return true;
    if (row.isComment) return row.cells.length !== width || width === 1;
    // pandas gives no name to the column of row labels.
    return (
      filledCells(row) === 1 &&
      fullest > 1 &&
      !(fullest === 2 && row.cells[0] === "" && row.cells[1] !== "" && sample.some(({ cells }) => cells[0]))
    );
  };
  return Math.max(
    0,
    sample.findIndex((row) => !isTitle(row)),
  );
}

/** With few numbers or none, only its place and its names can mark the header. */
function layoutOfText(
  sample: SampleRow[],
  separator: Separator | undefined,
  { keys = [], header = true }: TableSelection,
  warn: ReadContext["warn"],
): Layout {
  const titles = titleRows(sample, separator);
  const named = header ? sample.findIndex((row, at) => at >= titles && hasNames(row.cells, keys)) : -1;
  const top = named >= 0 ? named : titles;
  const data = sample.slice(header ? top + 1 : top);
  if (data.length === 0) throw new DataError("no-data", "The file has no row below its header.");
  const above = sample.at(top - 1);
  if (top > 0 && above && !above.isComment && (top > titles || (named < 0 && above.line + 1 === sample[top].line)))
    warn(
      "guessed-reading",
      `Row ${above.line}, which starts with ${quote(above.cells[0])}, is taken for a title and left out.`,
    );

  const width = commonestWidth(sample.slice(top));
  const rows = [sample[top], ...data.filter((row) => separator === undefined || row.cells.length === width)];
  const start = Math.min(...rows.map(({ cells }) => Math.max(0, cells.findIndex(Boolean))));
  const end = Math.max(...rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1), start + 1);
  if (header && separator === "," && sample[top].cells.length < end) {
    const message = `Row ${data[0].line} has more cells than the header. A cell with a comma in it must be in quotes.`;
    throw errorAt("ragged-row", message, data[0].line);
  }
  const names = header
    ? Array.from({ length: end - start }, (_, at) => sample[top].cells[start + at] ?? "")
    : undefined;
  const isBelowTitle = !header && top > 0;
  return {
    firstLine: data[0].line,
    isBelowTitle,
    start,
    end,
    cells: Math.max(width, end),
    names,
    numeric: [],
    marks: MARK.none,
  };
}
