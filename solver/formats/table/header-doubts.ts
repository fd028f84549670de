import { CellNumber, MARK } from "./cell-number";
import { isCountFromZero } from "./header";
import type { SampleRow } from "./sample";
import type { TableShape } from "./table-shape";

const YEAR = /^(?:19|20)\d\d$/;
/** A number with a stray letter or a short unit, or with a letter that looks like a digit. */
const NEARLY_A_NUMBER = /^[+-]?(?:\.?\d[\d.,]*\s?\p{L}{1,2}|[\d.,OolI]*[\d.,][\d.,OolI]*)$/u;

/** Whether the first row of data has words among its numbers, or numbers of the kinds that people use as names. */
export function mayBeHeader([first, ...rest]: SampleRow[], shape: TableShape): boolean {
  if (shape.kindsIn(first).includes("text")) return true;
  if (rest.length === 0) return false;
  const cellsOf = (row: SampleRow): string[] => shape.numeric.map((cell) => row.cells[cell] ?? "");
  const cells = cellsOf(first);
  if (isCountFromZero(cells)) return true;

  const isUnlikeRest = (test: (cell: string) => boolean): boolean =>
    cells.every(test) && !rest.some((row) => cellsOf(row).every(test));
  const number = new CellNumber();
  if (isUnlikeRest((cell) => YEAR.test(cell)) || isUnlikeRest((cell) => number.readText(cell).isBoolean)) return true;

  const rises =
    cells.length > 1 &&
    cells.every((cell, at) => /^\d+$/.test(cell) && (at === 0 || Number(cell) > Number(cells[at - 1])));
  if (!rises) return false;
  if (cells.every((cell) => YEAR.test(cell))) return true;
  const hasFractions = (row: SampleRow): boolean =>
    shape.marksIn([row]) !== MARK.none || cellsOf(row).some((cell) => cell.includes("."));
  // A pivot table numbers its columns from 1, beside a column of labels or above measurements.
  const countsFromOne = cells.every((cell, at) => Number(cell) === at + 1);
  if (countsFromOne && (cells.length < shape.filledWidth || rest.some(hasFractions))) return true;
  return rest.length > 1 && rest.every(hasFractions);
}

/** Whether every name above a column of numbers is itself a slip away from a number. */
export function mayBeMistyped(header: SampleRow, shape: TableShape): boolean {
  return shape.numeric.every((cell) => NEARLY_A_NUMBER.test((header.cells[cell] ?? "").slice(0, 40)));
}
