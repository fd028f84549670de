import { DataError } from "../../model/data-source";
import { errorAt, type ReadContext, type Selection } from "../data-file";
import { hasNames, wantedNames } from "../select-columns";
import { countOf, quote } from "../wording";
import { MARK } from "./cell-number";
import { holdsNumbers, usualWidth, type CellKind, type SampleRow } from "./sample";
import type { Separator } from "./table";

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

/** Tells titles, the header and the data apart. A row that could be data with a fault in it is never passed over. */
export function findLayout(
  sample: SampleRow[],
  separator: Separator | undefined,
  columns: Selection["columns"],
  warn: ReadContext["warn"],
): Layout {
  if (sample.length === 0) throw new DataError("no-data", "The file is empty.");
  const shape = new TableShape(sample, separator);

  const headerAt = shape.headerNaming(wantedNames(columns)) ?? shape.likeliestHeader();
  const dataAt = headerAt === undefined ? shape.startWithoutHeader() : headerAt + 1;
  const header = headerAt === undefined ? undefined : shape.namesIn(sample[headerAt]);
  const data = sample.slice(dataAt).filter((row) => !row.isComment || row.cells.length === shape.width);
  if (data.every((row) => row.isComment)) throw new DataError("no-data", "The file has no row of numbers.");

  const passedOver = sample.slice(0, headerAt ?? dataAt).findLast((row) => shape.fillsRow(row));
  if (passedOver) {
    warn(
      "guessed-reading",
      `Row ${passedOver.line}, which starts with ${quote(passedOver.cells[0])}, is taken for a title and left out.`,
    );
  }
  if (!header) shape.questionFirstRows(dataAt, warn);

  // A lone word may be a title that stands to the side of the table.
  const columnNames = header && header.filter(Boolean).length > 1 ? header : [];
  const filled = [columnNames, ...data.filter((row) => shape.hasUsualWidth(row)).map((row) => row.cells)];
  const start = Math.min(...filled.map((cells) => cells.findIndex(Boolean)).filter((at) => at >= 0), shape.width - 1);
  const end = Math.max(...filled.map((cells) => cells.findLastIndex(Boolean) + 1), start + 1);
  const names = header && Array.from({ length: end - start }, (_, at) => header[start + at] ?? "");

  return {
    firstLine: data[0].line,
    numeric: shape.numeric,
    start,
    end,
    cells: Math.max(shape.width, end),
    names,
    marks: shape.marksIn(data),
  };
}

class TableShape {
  readonly width: number;
  /** The columns that mostly hold numbers. Only they can tell a header from data. */
  readonly numeric: number[];
  /** The index of the first row with a number in each of those columns. */
  private readonly firstSound: number;

  constructor(
    private readonly sample: SampleRow[],
    private readonly separator: Separator | undefined,
  ) {
    const widest = Math.max(...sample.map((row) => row.cells.length));
    this.width = separator === undefined ? widest : usualWidth(sample) || widest;
    const body = sample.filter((row) => holdsNumbers(row) && this.hasUsualWidth(row));
    const share = (column: number): number => body.filter((row) => row.kinds[column] === "number").length / body.length;
    const all = Array.from({ length: this.width }, (_, column) => column);
    const numeric = all.filter((column) => share(column) >= 0.5);
    this.numeric = numeric.length > 0 ? numeric : all;
    const sound = body.find((row) => this.countIn(row, "number") === this.numeric.length) ?? body[0];
    this.firstSound = sound ? sample.indexOf(sound) : 1;
  }

  hasUsualWidth(row: SampleRow): boolean {
    return this.separator === undefined || row.cells.length === this.width;
  }

  /** Whether the row has something in every column of numbers, as data or a header does and a title seldom does. */
  fillsRow(row: SampleRow): boolean {
    return !row.isComment && this.hasUsualWidth(row) && this.countIn(row, "empty") === 0;
  }

  /** The row's cells as names of columns, if it has one for each. */
  namesIn(row: SampleRow): string[] | undefined {
    const { width, separator } = this;
    let names = row.cells;
    if (row.isComment) {
      // NumPy writes its header as a comment, but "#" alone is also a common name for a column.
      const first = names[0].replace(/^[#%]+\s*/, "");
      names = first !== "" ? [first, ...names.slice(1)] : separator === " " ? names.slice(1) : names;
    }
    if (names.length === width || separator === undefined) return names;
    // R leaves the column of row names out of the header.
    if (names.length === width - 1 && width > 2 && this.numeric[0] > 0) return ["", ...names];
    const touchesData = row.line + 1 >= (this.sample[this.firstSound]?.line ?? 0);
    return separator !== " " && !row.isComment && touchesData && names.length > (this.numeric.at(-1) ?? 0)
      ? names
      : undefined;
  }

  /** The row that has all the wanted names: the last one above the numbers, else the first among them. */
  headerNaming(wanted: string[]): number | undefined {
    if (wanted.length === 0) return undefined;
    const isNamed = (row: SampleRow): boolean => hasNames(this.namesIn(row) ?? [], wanted);
    const above = this.sample.slice(0, this.firstSound).findLastIndex(isNamed);
    // Further down, only a row that is not data itself can be the header.
    const mayBeHeader = (row: SampleRow, at: number): boolean => at === this.firstSound || !holdsNumbers(row);
    const found = above >= 0 ? above : this.sample.findIndex((row, at) => mayBeHeader(row, at) && isNamed(row));
    return found < 0 ? undefined : found;
  }

  /** Of the rows of words above the numbers, the one with the most names. */
  likeliestHeader(): number | undefined {
    let best: { at: number; merit: number } | undefined;
    for (const [at, row] of this.sample.slice(0, this.firstSound).entries()) {
      const names = this.namesIn(row);
      if (!names || !this.isWords(row, names, at)) continue;
      const merit = names.filter(Boolean).length - (row.isComment ? 0.5 : 0);
      if (!best || merit > best.merit || (merit === best.merit && this.mayBeTitle(this.sample[best.at], row)))
        best = { at, merit };
    }
    return best?.at;
  }

  /** Single words right above more text are a header, and the text is then a row of data with a fault. */
  private mayBeTitle(row: SampleRow, next: SampleRow): boolean {
    return (
      this.separator === " " ||
      next.line > row.line + 1 ||
      !this.fillsRow(row) ||
      row.cells.some((cell) => /[\s:]/.test(cell))
    );
  }

  private isWords(row: SampleRow, names: string[], at: number): boolean {
    if (row.isComment) return at === this.firstSound - 1 && this.startWithoutHeader() === this.firstSound;
    if (names.length > 1 && names[0] === "" && isCountFromZero(names.slice(1))) return true;
    const kinds = names.length > row.cells.length ? row.kinds : this.kindsIn(row);
    return kinds.includes("text") && !kinds.includes("number");
  }

  /** The first row of data, counting those above the first sound one that look like data with a fault. */
  startWithoutHeader(): number {
    const isData = (row: SampleRow): boolean => {
      if (row.isComment) return false;
      const kinds = this.hasUsualWidth(row) ? this.kindsIn(row) : row.kinds;
      if (!kinds.includes("text")) return kinds.some((kind) => kind !== "empty");
      const numbers = kinds.filter((kind) => kind === "number").length;
      return 2 * numbers >= this.numeric.length && (this.hasUsualWidth(row) || 2 * numbers > kinds.length);
    };
    const first = this.sample
      .slice(0, this.firstSound)
      .findIndex((row) => isData(row) || (this.fillsRow(row) && holdsNumbers(row)));
    return first < 0 ? Math.min(this.firstSound, this.sample.length) : first;
  }

  /** With no header found, says so where the first row of data, or the line above it, might be one after all. */
  questionFirstRows(dataAt: number, warn: ReadContext["warn"]): void {
    const [above, first, ...rest] = [this.sample[dataAt - 1], ...this.sample.slice(dataAt)];
    const numbers = this.numeric.map((column) => first.cells[column] ?? "");
    const hasFractions = rest.some((row) =>
      row.marks.some((mark, at) => mark !== MARK.none && row.kinds[at] === "number"),
    );
    const isYears =
      numbers.length > 1 && numbers.every((cell, at) => /^(19|20)\d\d$/.test(cell) && !(cell <= numbers[at - 1]));
    if (
      this.countIn(first, "text") > 0 ||
      isYears ||
      (hasFractions && isCountFromZero(numbers) && rest.length > 0 && this.width > 1)
    ) {
      warn(
        "guessed-reading",
        `Row ${first.line} is read as data. If it is a header, select the columns by their names.`,
      );
    }
    const names = above && !above.isComment && above.line + 1 === first.line ? above.cells.filter(Boolean).length : 0;
    if (names < 2 || this.separator === " " || this.separator === undefined) return;
    const mismatch = `Row ${above.line} has ${countOf(names, "cell")} but row ${first.line} has ${this.width}`;
    if (this.separator === "," && this.marksIn([first, ...rest]) === MARK.none) {
      throw errorAt(
        "ambiguous-data",
        `${mismatch}. If the numbers have decimal commas, quote them or separate the columns with semicolons.`,
        first.line,
      );
    }
    warn("guessed-reading", `${mismatch}, so it is taken for a title and left out.`);
  }

  marksIn(rows: SampleRow[]): number {
    let marks: number = MARK.none;
    for (const row of rows)
      for (const column of this.numeric) if (row.kinds[column] === "number") marks |= row.marks[column];
    return marks;
  }

  private kindsIn(row: SampleRow): CellKind[] {
    return this.numeric.map((column) => row.kinds[column] ?? "empty");
  }

  private countIn(row: SampleRow, kind: CellKind): number {
    return this.kindsIn(row).filter((each) => each === kind).length;
  }
}

/** The names that pandas gives to columns that have none. */
function isCountFromZero(cells: string[]): boolean {
  return cells.every((cell, at) => cell === String(at));
}
