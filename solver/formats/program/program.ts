import { FILE_START, type SourceRange } from "../../model/diagnostic";
import { INFINITE_BOUND, LIMITS } from "../../model/limits";
import type { Member } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { countOf } from "../wording";
import { Fault } from "./findings";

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
  /** Both triangles of Q. */
  readonly quadratic = new SparseBuilder();
  quadraticRange?: SourceRange;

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

  /** Adds `value` to Q at (first, second) and at its mirror image, which on the diagonal is the same entry. */
  addQuadraticPair(first: number, second: number, value: number): void {
    this.quadratic.add(first, second, value);
    if (first !== second) this.quadratic.add(second, first, value);
  }
}

function checkedIndex(index: number, noun: string, range: SourceRange): number {
  if (index < LIMITS.namedEntries) return index;
  throw new Fault("file-too-large", `The file has more than the limit of ${countOf(index, noun)}.`, range);
}

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}

export function setLower(column: Column, value: number, range: SourceRange): void {
  column.lower = asBound(value);
  column.lowerRange = range;
}

export function setUpper(column: Column, value: number, range: SourceRange): void {
  column.upper = asBound(value);
  column.upperRange = range;
}
