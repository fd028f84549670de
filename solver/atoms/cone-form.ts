import type { Cone } from "../model/cone";

/** Σ coefficient · column. A column is a number that stands for an argument's entry, a new variable, or `ONE`. */
export type Combination = readonly (readonly [column: number, coefficient: number])[];

/** The column of the constant 1. */
export const ONE = -1;

/** The columns of an argument's entries, stored as a matrix is. */
export interface Columns {
  rows: number;
  cols: number;
  entries: Int32Array;
}

/**
 * Where an atom writes one result as a small cone program, and returns that program's objective. Its least value over
 * the new variables is the result, or its greatest if the atom is concave.
 */
export interface ConeForm {
  variable(lower?: number, upper?: number): number;
  bound(combination: Combination, lower: number, upper: number): void;
  /** The combinations, one for each of the cone's entries, lie in the cone. */
  inCone(cone: Cone, entries: Combination[]): void;
  /** Stands for the sum of these combinations' squares, in what a convex atom returns. */
  squares(combinations: Combination[]): Combination;
  /** How large an argument's entry is expected to be, or without a column, the result. */
  expectedSize?(column?: number): number;
}

/** An argument's entry in a unit that brings it near 1, for a cone that sets it against the constant 1. */
export function inUnits(form: ConeForm, column: number): [entry: Combination, unit: number] {
  const unit = form.expectedSize?.(column) ?? 1;
  return [[[column, 1 / unit]], unit];
}

/** Dividing each row and column of a matrix by its root keeps it semidefinite, and brings its diagonal near 1. */
export function diagonalRoots(form: ConeForm, { rows, entries }: Columns): number[] {
  return Array.from({ length: rows }, (_, i) => Math.sqrt(form.expectedSize?.(entries[i * (rows + 1)]) ?? 1));
}

export function single(column: number): Combination {
  return [[column, 1]];
}

export function times(factor: number, combination: Combination): Combination {
  return combination.map(([column, coefficient]) => [column, factor * coefficient]);
}

/** first − second */
export function difference(first: number, second: number): Combination {
  return [
    [first, 1],
    [second, -1],
  ];
}

/** Σ entries² ≤ first · second, with neither factor negative. That is ‖(first − second, 2 · entries)‖ ≤ first + second. */
export function squaresBelowProduct(
  form: Pick<ConeForm, "inCone">,
  entries: Combination[],
  first: Combination,
  second: Combination,
): void {
  form.inCone({ kind: "second-order", size: 2 + entries.length }, [
    [...first, ...second],
    [...first, ...times(-1, second)],
    ...entries.map((entry) => times(2, entry)),
  ]);
}

/** A new variable that equals the column. Where that is a long row, using the copy twice keeps the program sparse. */
export function copyOf(form: ConeForm, column: number): number {
  const copy = form.variable();
  form.bound(difference(column, copy), 0, 0);
  return copy;
}

/** Writes a sum as above − below, with both new and not negative, and returns max(left · sum, right · sum). */
export function hingeOf(form: ConeForm, sum: Combination, left: number, right: number): Combination {
  const [above, below] = [form.variable(0), form.variable(0)];
  form.bound([...sum, [above, -1], [below, 1]], 0, 0);
  return [
    [above, right],
    [below, -left],
  ];
}

/** The entries of a symmetric matrix, column by column. `entry` is asked once for each pair, with i ≤ j. */
export function symmetricEntries(order: number, entry: (i: number, j: number) => Combination): Combination[] {
  const entries = new Array<Combination>(order * order);
  for (let j = 0; j < order; j++)
    for (let i = 0; i <= j; i++) entries[i + j * order] = entries[j + i * order] = entry(i, j);
  return entries;
}
