/** Compressed sparse columns, counted from 0. Rows may come in any order within a column, and repeats add up. */
export interface CompressedColumns {
  rows: number;
  cols: number;
  columnStart: ArrayLike<number>;
  rowIndex: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** What a matrix of the ml-matrix package offers. */
export interface MatrixLike {
  rows: number;
  columns: number;
  get(row: number, column: number): number;
}

/** A number, a vector, or a matrix: as an array of rows, an ml-matrix matrix or compressed sparse columns. */
export type GivenNumbers = number | ArrayLike<number> | readonly ArrayLike<number>[] | MatrixLike | CompressedColumns;

/** One row of a table, by column name. A cell that is null, undefined, NaN or "" is empty. */
export type GivenRecord = Readonly<Record<string, number | string | boolean | null | undefined>>;

/** Numbers, a table, or the file that holds either. A relative path starts at the model, as in `load`. */
export type GivenData = GivenNumbers | readonly GivenRecord[] | { path: string };
