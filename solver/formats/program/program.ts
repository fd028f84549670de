import { FILE_START, type SourceRange } from "../../model/diagnostic";
import type { LimitRun, Literal } from "../../model/limit";
import { INFINITE_BOUND, LIMITS } from "../../model/limits";
import type { Member } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { countOf } from "../wording";
import { Fault } from "./findings";
import type { QuadraticPart } from "./quadratic-part";

/** A number of the file that sets a limit. The limit rises with it, unless `slope` is −1. */
export interface LimitNumber extends Pick<LimitRun, "end"> {
  value: number;
  literal: Literal;
  slope?: number;
}

export interface Row extends Member {
  index: number;
  lower: number;
  upper: number;
  numbers?: LimitNumber[];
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

  /** The column of this name, declared here if it is new. */
  column(name: string, range: SourceRange): Column {
    const known = this.columns.get(name);
    if (known) return known;
    const index = checkedIndex(this.columns.size, "column", range);
    const column = { name, range, index, lower: 0, upper: Infinity, cost: 0 };
    this.columns.set(name, column);
    return column;
  }

  addRow(name: string, range: SourceRange, lower: number, upper: number): Row {
    const row = { name, range, index: checkedIndex(this.rows.length, "row", range), lower, upper };
    this.rows.push(row);
    return row;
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
    `The file has more than the limit of ${countOf(LIMITS.namedEntries, noun)}.`,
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

/** Sets the ends that are given. They replace earlier ones, and `numbers` says where they are written. */
export function setBounds(
  column: Column,
  { lower, upper, numbers = [] }: Partial<Pick<Row, "lower" | "upper" | "numbers">>,
  range: SourceRange,
): void {
  if (lower !== undefined) [column.lower, column.lowerRange] = [asBound(lower), range];
  if (upper !== undefined) [column.upper, column.upperRange] = [asBound(upper), range];
  const kept = (column.numbers ?? []).flatMap((number): LimitNumber[] => {
    const keepsLower = number.end !== "upper" && lower === undefined;
    const keepsUpper = number.end !== "lower" && upper === undefined;
    return keepsLower || keepsUpper ? [{ ...number, end: keepsLower ? "lower" : "upper" }] : [];
  });
  column.numbers = [...kept, ...numbers];
}
