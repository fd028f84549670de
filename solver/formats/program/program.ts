import { FILE_START, type SourceRange } from "../../model/diagnostic";
import { INFINITE_BOUND, largerElsewhere, LIMITS } from "../../model/limits";
import type { Member } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { countOf } from "../wording";
import { Fault } from "./findings";
import type { QuadraticPart } from "./quadratic-part";
import { LimitLog, type LimitNumber } from "./written-limits";

export interface Row extends Member {
  index: number;
  lower: number;
  upper: number;
}

export interface Column extends Row {
  cost: number;
  /** Where the file gives each bound, if it does. */
  lowerRange?: SourceRange;
  upperRange?: SourceRange;
  discrete?: { kind: "integer" | "binary" | "semi-continuous"; range: SourceRange };
}

/** What the MPS and LP readers both fill in: optimise c'x + ½x'Qx + constant over bounded rows and columns. */
export class Program {
  sense: "minimize" | "maximize" = "minimize";
  constant = 0;
  objectiveRange = FILE_START;
  readonly columns = new Map<string, Column>();
  readonly rows: Row[] = [];
  readonly coefficients = new SparseBuilder();
  quadratic?: QuadraticPart;
  /** Each such row also holds x'Qx, with no factor of a half. */
  readonly quadraticRows = new Map<Row, QuadraticPart>();
  readonly rowLimits = new LimitLog("rows");
  readonly boundLimits = new LimitLog("bounds");

  /** The column of this name, declared here if it is new. */
  column(name: string, range: SourceRange): Column {
    const known = this.columns.get(name);
    if (known) return known;
    const index = checkedIndex(this.columns.size, "column", range);
    const column = {
      name,
      range,
      index,
      lower: 0,
      upper: Infinity,
      cost: 0,
      lowerRange: undefined,
      upperRange: undefined,
    };
    this.columns.set(name, column);
    return column;
  }

  addRow(name: string, range: SourceRange, lower: number, upper: number): Row {
    const row = { name, range, index: checkedIndex(this.rows.length, "row", range), lower, upper };
    this.rows.push(row);
    return row;
  }

  /** Sets the ends that are given. They replace earlier ones, and `numbers` says where they are written. */
  setBounds(
    column: Column,
    { lower, upper, numbers }: { lower?: number; upper?: number; numbers: LimitNumber[] },
    range: SourceRange,
  ): void {
    if (lower !== undefined) [column.lower, column.lowerRange] = [asBound(lower), range];
    if (upper !== undefined) [column.upper, column.upperRange] = [asBound(upper), range];
    for (const number of numbers) this.boundLimits.note(column.index, number);
    if (numbers.length > 0) return;
    if (lower !== undefined) this.boundLimits.forget(column.index, "lower");
    if (upper !== undefined) this.boundLimits.forget(column.index, "upper");
  }

  addQuadraticRow(row: Row, part: QuadraticPart): void {
    if (this.quadraticRows.set(row, part).size <= LIMITS.quadraticRows) return;
    const message = `The file has more than the limit of ${countOf(LIMITS.quadraticRows, "quadratic row")}.`;
    throw new Fault("file-too-large", message, row.range);
  }
}

export function tooMany(noun: string, range: SourceRange): Fault {
  return new Fault(
    "file-too-large",
    `The file has more than the limit of ${countOf(LIMITS.namedEntries, noun)}.${largerElsewhere("namedEntries")}`,
    range,
  );
}

function checkedIndex(index: number, noun: string, range: SourceRange): number {
  if (index < LIMITS.namedEntries) return index;
  throw tooMany(noun, range);
}

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}
