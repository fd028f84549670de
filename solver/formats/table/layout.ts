import { DataError } from "../../model/data-source";
import { errorAt, type ReadContext, type Selection } from "../data-file";
import { wantedNames } from "../select-columns";
import { countOf, quote } from "../wording";
import { MARK } from "./cell-number";
import { findHeader, isCountFromZero, type Header } from "./header";
import type { SampleRow } from "./sample";
import type { Separator } from "./table";
import { TableShape } from "./table-shape";

/** Where a table's data is among its rows and cells. */
export interface Layout {
  /** Rows before this line are titles or the header. */
  firstLine: number;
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

/** Tells titles, the header and the data apart. A row that could be data is never passed over without a word. */
export function findLayout(
  sample: SampleRow[],
  separator: Separator | undefined,
  columns: Selection["columns"],
  warn: ReadContext["warn"],
): Layout {
  if (sample.length === 0) throw new DataError("no-data", "The file is empty.");
  const shape = new TableShape(sample, separator);
  const wanted = wantedNames(columns);
  const header = findHeader(shape, wanted);
  const dataAt = header ? header.at + 1 : shape.firstDataRow();
  const data = sample.slice(dataAt).filter((row) => !row.isComment || row.cells.length === shape.width);
  if (data.every((row) => row.isComment)) throw new DataError("no-data", "The file has no row of numbers.");

  const guess = (message: string): void => warn("guessed-reading", message);
  const passedOver = sample.slice(0, header?.at ?? dataAt).findLast((row) => shape.fillsRow(row));
  if (passedOver)
    guess(
      `Row ${passedOver.line}, which starts with ${quote(passedOver.cells[0])}, is taken for a title and left out.`,
    );
  if (header?.at === shape.firstSound && wanted.length === 0) {
    guess(`Row ${sample[header.at].line} only counts the columns, so it is taken for a header.`);
  }
  if (!header) {
    if (mayBeHeader(data, shape))
      guess(`Row ${data[0].line} is read as data. If it is a header, select the columns by their names.`);
    if (dataAt > 0) checkTitle(sample[dataAt - 1], data, shape, guess);
  }

  const [start, end] = filledSpan(header, data, shape);
  if (start > 0 && wanted.length < (columns?.length ?? 0)) {
    guess(`Column numbers count from the table's first column, after ${countOf(start, "empty one")}.`);
  }
  const names = header && Array.from({ length: end - start }, (_, at) => header.names[start + at] ?? "");
  const { width, numeric } = shape;
  return {
    firstLine: data[0].line,
    start,
    end,
    cells: Math.max(width, end),
    names,
    numeric,
    marks: shape.marksIn(data),
  };
}

function filledSpan(header: Header | undefined, data: SampleRow[], shape: TableShape): [start: number, end: number] {
  const rows = data.filter((row) => shape.hasUsualWidth(row)).map((row) => row.cells);
  // A lone word may be a title that stands to the side of the table.
  if (header && header.names.filter(Boolean).length > 1) rows.push(header.names);
  const start = Math.min(...rows.map((cells) => cells.findIndex(Boolean)).filter((at) => at >= 0), shape.width - 1);
  return [start, Math.max(...rows.map((cells) => cells.findLastIndex(Boolean) + 1), start + 1)];
}

/** Whether the first row of data has words among its numbers, or its numbers are rising years or a count. */
function mayBeHeader([first, ...rest]: SampleRow[], shape: TableShape): boolean {
  if (shape.kindsIn(first).includes("text")) return true;
  const cells = shape.numeric.map((cell) => first.cells[cell] ?? "");
  const isYears = cells.every((cell, at) => /^(19|20)\d\d$/.test(cell) && (at === 0 || cell > cells[at - 1]));
  return cells.length > 1 && (isYears || (isCountFromZero(cells) && shape.marksIn(rest) !== MARK.none));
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
