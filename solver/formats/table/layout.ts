import { DataError } from "../../model/data-source";
import { errorAt, type ReadContext, type Selection } from "../data-file";
import { hasNames, wantedNames } from "../select-columns";
import { countOf, quote } from "../wording";
import { MARK } from "./cell-number";
import { findHeader, type Header } from "./header";
import { mayBeHeader, mayBeMistyped } from "./header-doubts";
import type { SampleRow } from "./sample";
import type { Separator } from "./table";
import { TableShape } from "./table-shape";

/** Where a table's data is among its rows and cells. */
export interface Layout {
  /** Rows before this line are titles or the header. */
  firstLine: number;
  /** Whether a title is the last thing above the data, so that empty rows between them are only spacing. */
  isBelowTitle: boolean;
  /** The table's columns are the cells from `start` to before `end`. Empty cells around them do not count. */
  start: number;
  end: number;
  /** How many cells a row has, with those empty ones. */
  cells: number;
  /** One for each of the table's columns. */
  names?: string[];
  /** The cells of a row that mostly hold numbers. */
  numeric: number[];
  /** The decimal marks that the first rows show in any column of numbers. */
  marks: number;
}

export interface LayoutQuery extends Pick<Selection, "columns" | "header"> {
  /** A table that is read whole needs its names, so a row that may be a header is taken for one. */
  isWhole?: boolean;
}

const SETTLE = "Settle it with header = true or header = false.";

/** Tells titles, the header and the data apart. A row that could be data is never passed over without a word. */
export function findLayout(
  sample: SampleRow[],
  separator: Separator | undefined,
  query: LayoutQuery,
  warn: ReadContext["warn"],
): Layout {
  if (sample.length === 0) throw new DataError("no-data", "The file is empty.");
  const shape = new TableShape(sample, separator);
  const { columns } = query;
  const wanted = wantedNames(columns);
  const guess = (message: string): void => warn("guessed-reading", message);
  const { header, dataAt } = settleHeader(shape, query, guess);
  const data = dataRows(shape, dataAt);
  if (data.every((row) => row.isComment)) throw new DataError("no-data", "The file has no row of numbers.");

  const above = sample.slice(0, header?.at ?? dataAt);
  const passedOver = above.findLast((row) => shape.fillsRow(row));
  const last = above.at(-1);
  if (passedOver)
    guess(
      `Row ${passedOver.line}, which starts with ${quote(passedOver.cells[0])}, is taken for a title and left out.`,
    );
  else if (!header && last?.cells.every((cell) => cell === ""))
    guess(
      `Row ${last.line} is empty, and is left out. If it is a missing value, the rows below no longer line up with other data.`,
    );
  if (!header && last) checkTitle(last, data, shape, guess);

  const [start, end] = filledSpan(header, data, shape);
  if (start > 0 && wanted.length < (columns?.length ?? 0)) {
    guess(`Column numbers count from the table's first column, after ${countOf(start, "empty one")}.`);
  }
  const names = header && Array.from({ length: end - start }, (_, at) => header.names[start + at] ?? "");
  const { width, numeric } = shape;
  return {
    firstLine: data[0].line,
    isBelowTitle: !header && last !== undefined,
    start,
    end,
    cells: Math.max(width, end),
    names,
    numeric,
    marks: shape.marksIn(data),
  };
}

function dataRows({ sample, width }: TableShape, dataAt: number): SampleRow[] {
  return sample.slice(dataAt).filter((row) => !row.isComment || row.cells.length === width);
}

/** The header, if there is one, and the index of the first row of data. */
function settleHeader(
  shape: TableShape,
  { columns, header: stated, isWhole }: LayoutQuery,
  guess: (message: string) => void,
): { header?: Header; dataAt: number } {
  const { sample } = shape;
  const wanted = wantedNames(columns);
  const firstData = shape.firstDataRow();
  if (stated === false) {
    const firstFull = sample.findIndex((row) => shape.fillsRow(row));
    return { dataAt: firstFull < 0 ? firstData : Math.min(firstFull, firstData) };
  }
  const under = (header: Header): { header: Header; dataAt: number } => ({ header, dataAt: header.at + 1 });
  const found = findHeader(shape, wanted, isWhole);
  if (found) {
    if (stated || hasNames(found.names, wanted)) return under(found);
    const row = sample[found.at];
    if (found.at === shape.firstSound)
      guess(`Row ${row.line} only counts the columns, so it is taken for a header. ${SETTLE}`);
    else if (mayBeMistyped(row, shape))
      guess(`Row ${row.line} is taken for a header, but may be mistyped numbers. ${SETTLE}`);
    return under(found);
  }
  const data = dataRows(shape, firstData);
  if (data.length === 0) return { dataAt: firstData };
  // The one name in a header can be empty, and is then written as a pair of quotes.
  const at = stated && sample[firstData - 1]?.cells.every((cell) => cell === "") ? firstData - 1 : firstData;
  if (stated) return under({ at, names: sample[at].cells });
  if (!mayBeHeader(data, shape)) return { dataAt: firstData };
  if (isWhole && data.length > 1) {
    guess(`Row ${data[0].line} is taken for the header, but may be data. ${SETTLE}`);
    return under({ at, names: sample[at].cells });
  }
  guess(`Row ${data[0].line} is read as data, but may be a header. ${SETTLE}`);
  return { dataAt: firstData };
}

function filledSpan(header: Header | undefined, data: SampleRow[], shape: TableShape): [start: number, end: number] {
  const rows = data.filter((row) => shape.hasUsualWidth(row)).map((row) => row.cells);
  // A lone word may be a title that stands to the side of the table.
  if (header && header.names.filter(Boolean).length > 1) rows.push(header.names);
  const start = Math.min(...rows.map((cells) => cells.findIndex(Boolean)).filter((at) => at >= 0), shape.width - 1);
  return [start, Math.max(...rows.map((cells) => cells.findLastIndex(Boolean) + 1), start + 1)];
}

/** Several cells right above the data, but not as many as it has, may be a header over rows that split wrongly. */
function checkTitle(title: SampleRow, data: SampleRow[], shape: TableShape, guess: (message: string) => void): void {
  const { separator, width } = shape;
  const { line } = data[0];
  const cells = title.cells.filter(Boolean).length;
  if (title.isComment || title.line + 1 < line || cells < 2 || separator === " " || separator === undefined) return;
  const mismatch = `Row ${title.line} has ${countOf(cells, "cell")} but row ${line} has ${width}`;
  if (separator === "," && shape.marksIn(data) === MARK.none) {
    const advice = "If the numbers have decimal commas, quote them or separate the columns with semicolons.";
    throw errorAt("ambiguous-data", `${mismatch}. ${advice}`, line);
  }
  guess(`${mismatch}, so it is taken for a title and left out.`);
}
