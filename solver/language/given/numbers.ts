import type { Matrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { checkedConstant, checkExpressionSize, type Constant, scalar } from "../values/value";
import { countOf, quote } from "../wording";

type Fields = Record<string, unknown>;

/** What this library, SciPy, Julia and the C solvers call the parts of compressed sparse columns. */
const SPARSE_NAMES = [
  ["columnStart", "rowIndex", "values"],
  ["indptr", "indices", "data"],
  ["colptr", "rowval", "nzval"],
  ["p", "i", "x"],
];

export function isList(given: unknown): given is ArrayLike<unknown> {
  return Array.isArray(given) || (ArrayBuffer.isView(given) && "length" in given);
}

export function isFields(given: unknown): given is Fields {
  return typeof given === "object" && given !== null && !isList(given);
}

export function describeGiven(given: unknown): string {
  if (typeof given === "string") return `the text ${quote(given)}`;
  if (isList(given)) return "an array";
  return isFields(given) || typeof given === "function"
    ? `a${isFields(given) ? "n object" : " function"}`
    : String(given);
}

/** Turns what a program hands over into a constant. It is copied, so the caller may change it afterwards. */
export class NumberReader {
  constructor(
    /** Starts each message, as in "The data A". */
    private readonly subject: string,
    private readonly budget: Budget,
  ) {}

  read(given: unknown): Constant {
    if (typeof given === "number" && !Number.isNaN(given)) return scalar(given);
    return checkedConstant(this.matrixOf(given), true);
  }

  private refuse(complaint: string, code = "bad-data"): Fault {
    return new Fault(code, `${this.subject} ${complaint}.`);
  }

  private entry(value: unknown, place: () => string): number {
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
    throw this.refuse(
      `must hold numbers, but its entry ${place()} is ${describeGiven(value)}`,
      typeof value === "number" ? "not-finite" : "bad-data",
    );
  }

  private count(value: unknown, what: string, most = Number.MAX_SAFE_INTEGER): number {
    const count = typeof value === "bigint" ? Number(value) : value;
    if (typeof count === "number" && Number.isInteger(count) && count >= 0 && count <= most) return count;
    const range = most < Number.MAX_SAFE_INTEGER ? ` from 0 to ${most}` : "";
    throw this.refuse(`needs a whole number${range} as ${what}, but has ${describeGiven(value)}`);
  }

  private filled(rows: number, cols: number, at: (row: number, column: number) => unknown): Matrix {
    if (rows * cols === 0) throw this.refuse("has no entries");
    const matrix = this.budget.dense(rows, cols);
    let [i, j] = [0, 0];
    const place = (): string => (cols === 1 ? `[${i + 1}]` : `[${i + 1}, ${j + 1}]`);
    for (i = 0; i < rows; i++) for (j = 0; j < cols; j++) matrix.values[i + j * rows] = this.entry(at(i, j), place);
    return matrix;
  }

  private ofRows(rows: ArrayLike<unknown>): Matrix {
    const first = rows[0];
    if (!isList(first)) return this.filled(rows.length, 1, (i) => rows[i]);
    const lists = Array.from(rows, (row, i) => {
      if (isList(row) && row.length === first.length) return row;
      const found = isList(row) ? `has ${countOf(row.length, "entry", "entries")}` : `is ${describeGiven(row)}`;
      throw this.refuse(`must have rows of one length, but row ${i + 1} ${found} and the first has ${first.length}`);
    });
    return this.filled(lists.length, first.length, (i, j) => lists[i][j]);
  }

  private ofColumns(given: Fields, [starts, indices, values]: ArrayLike<unknown>[]): Matrix {
    const shape = isList(given.shape) ? given.shape : [];
    const rows = this.count(given.rows ?? given.m ?? shape[0], "its number of rows");
    const cols = this.count(
      given.cols ?? given.columns ?? given.n ?? shape[1] ?? starts.length - 1,
      "its number of columns",
    );
    checkExpressionSize([Math.max(rows, cols)]);
    if (rows * cols === 0) throw this.refuse("has no entries");
    if (starts.length !== cols + 1 || Number(starts[0]) !== 0) {
      throw this.refuse(`has ${countOf(cols, "column")}, so it needs ${cols + 1} column starts, the first of them 0`);
    }
    const count = this.count(starts[cols], "its last column start", Math.min(indices.length, values.length));
    this.budget.reserveSparse(count, cols);
    const builder = new SparseBuilder(count);
    for (let j = 0, at = 0; j < cols; j++) {
      const end = this.count(starts[j + 1], "a column start", count);
      if (end < at) throw this.refuse(`has column starts that fall, at column ${j + 1}`);
      for (; at < end; at++) {
        const row = this.count(indices[at], "a row index", rows - 1);
        const value = this.entry(values[at], () => `[${row + 1}, ${j + 1}]`);
        builder.add(row, j, value);
      }
    }
    return builder.build(rows, cols);
  }

  private matrixOf(given: unknown): Matrix {
    if (isList(given)) return this.ofRows(given);
    if (typeof given === "number") throw this.refuse("must be a number, not NaN", "not-finite");
    if (isFields(given)) {
      const { rows, columns, get, data } = given;
      const parts = SPARSE_NAMES.map((names) => names.map((name) => given[name])).find((each) => each.every(isList));
      if (given.format === "csr") throw this.refuse("is in compressed rows. Give compressed columns");
      if (parts) return this.ofColumns(given, parts);
      if (typeof get === "function") {
        const [height, width] = [this.count(rows, "its number of rows"), this.count(columns, "its number of columns")];
        return this.filled(height, width, (i, j) => Reflect.apply(get, given, [i, j]));
      }
      // On its way to another thread, an ml-matrix matrix loses its methods and keeps its rows.
      if (isList(data) && data.length === rows && isList(data[0])) return this.ofRows(data);
    }
    throw this.refuse(
      `must be a number, an array, an array of rows, a matrix or compressed sparse columns, not ${describeGiven(given)}`,
    );
  }
}
