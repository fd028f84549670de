import { MARK } from "./cell-number";
import { holdsNumbers, usualWidth, type CellKind, type SampleRow } from "./sample";
import type { Separator } from "./table";

/** What the rows of numbers in a sample have in common, against which the rows above them are judged. */
export class TableShape {
  /** How many cells such a row has. */
  readonly width: number;
  /** The same, leaving out the last cells if they are always empty. */
  readonly filledWidth: number;
  /** The cells that mostly hold numbers. Only they can tell a header from data. */
  readonly numeric: number[];
  /** The index of the first row with a number in each of those cells. */
  readonly firstSound: number;

  constructor(
    readonly sample: SampleRow[],
    readonly separator: Separator | undefined,
  ) {
    const widest = Math.max(...sample.map((row) => row.cells.length));
    this.width = separator === undefined ? widest : usualWidth(sample) || widest;
    const body = sample.filter((row) => holdsNumbers(row) && this.hasUsualWidth(row));
    this.filledWidth = Math.max(0, ...body.map((row) => row.cells.findLastIndex(Boolean) + 1));
    const share = (cell: number): number => body.filter((row) => row.kinds[cell] === "number").length / body.length;
    const all = Array.from({ length: this.width }, (_, cell) => cell);
    const numeric = all.filter((cell) => share(cell) >= 0.5);
    this.numeric = numeric.length > 0 ? numeric : all;
    const sound = body.find((row) => this.kindsIn(row).every((kind) => kind === "number")) ?? body[0];
    this.firstSound = sound ? sample.indexOf(sound) : 1;
  }

  hasUsualWidth(row: SampleRow): boolean {
    return this.separator === undefined || row.cells.length === this.width;
  }

  /** What the row has in the columns of numbers. */
  kindsIn(row: SampleRow): CellKind[] {
    return this.numeric.map((cell) => row.kinds[cell] ?? "empty");
  }

  /** Whether the row has something in every column of numbers, as data or a header does and a title seldom does. */
  fillsRow(row: SampleRow): boolean {
    return !row.isComment && this.hasUsualWidth(row) && !this.kindsIn(row).includes("empty");
  }

  marksIn(rows: SampleRow[]): number {
    let marks: number = MARK.none;
    for (const row of rows) {
      for (const cell of this.numeric) if (row.kinds[cell] === "number") marks |= row.marks[cell];
    }
    return marks;
  }

  /** The first row of data if there is no header, counting rows that look like data with a fault. */
  firstDataRow(): number {
    const first = this.sample.slice(0, this.firstSound).findIndex((row) => this.isFaultyData(row));
    return first < 0 ? Math.min(this.firstSound, this.sample.length) : first;
  }

  private isFaultyData(row: SampleRow): boolean {
    if (row.isComment) return false;
    if (this.fillsRow(row) && holdsNumbers(row)) return true;
    const kinds = this.hasUsualWidth(row) ? this.kindsIn(row) : row.kinds;
    if (!kinds.includes("text")) return kinds.some((kind) => kind !== "empty");
    const numbers = kinds.filter((kind) => kind === "number").length;
    return 2 * numbers >= this.numeric.length && (this.hasUsualWidth(row) || 2 * numbers > kinds.length);
  }
}
