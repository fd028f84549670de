import type { Atom } from "../../atoms/atom";
import { ATOMS } from "../../atoms/atoms";

export interface FunctionParameter {
  name: string;
  description: string;
  optional?: boolean;
  /** Given only as `name = value`. */
  named?: boolean;
}

export interface FunctionEntry {
  summary: string;
  parameters: FunctionParameter[];
  /** The atom that it is, or whose results it adds up. */
  atom?: string;
}

function option(name: string, description: string): FunctionParameter {
  return { name, description, named: true, optional: true };
}

const T = { name: "T", description: "A table." };
const DIMS = option("dims", "1 works down each column, and 2 along each row.");
const HEADER = option(
  "header",
  "true or false: whether the first row names the columns. Without it, that is detected.",
);
const E = { name: "e", description: "An expression or a constant." };
const A = { name: "A", description: "A constant." };
const SIZES = [
  { name: "m", description: "The number of rows." },
  { name: "n", description: "The number of columns. Without it, the result is a vector.", optional: true },
];
const SEED = { name: "seed", description: "A whole number. The same seed gives the same numbers.", named: true };
const RIVAL = { name: "b", description: "A value to compare with, entry by entry.", optional: true };

/** The functions that are no atom, or that choose among several. */
const ENTRIES = {
  sum_squares: { summary: "The sum of the squared entries.", parameters: [E, DIMS], atom: "square" },
  norm1: { summary: "The sum of the absolute values of all entries.", parameters: [E, DIMS], atom: "abs" },
  norm: {
    summary: "The p-norm of a vector, or with dims of each column or row.",
    parameters: [E, { name: "p", description: "At least 1, or inf. Without it, 2.", optional: true }, DIMS],
    atom: "norm",
  },
  group_norm: {
    summary: "The weighted sum of the Euclidean norms of groups of entries.",
    parameters: [
      E,
      option("size", "The length of each consecutive group."),
      option("groups", "A label for each entry, in place of size."),
      option("weights", "A weight for each group: labelled, or by rising label."),
    ],
    atom: "norm2",
  },
  tv: {
    summary:
      "The total variation: the sum of the steps' magnitudes. On a matrix it is isotropic, the sum of the gradients' lengths. It is convex.",
    parameters: [E],
  },
  max: { summary: "The largest entry, or the larger of two at each entry.", parameters: [E, RIVAL, DIMS], atom: "max" },
  min: {
    summary: "The smallest entry, or the smaller of two at each entry.",
    parameters: [E, RIVAL, DIMS],
    atom: "min",
  },
  sum: {
    summary: "The sum of all entries. sum{k in 1:K}(e) adds over an index.",
    parameters: [E, DIMS, option("by", "A column: one sum for each of its distinct values, labelled by it.")],
  },
  mean: {
    summary: "The mean of all entries.",
    parameters: [E, DIMS, option("by", "A column: one mean for each of its distinct values, labelled by it.")],
  },
  dot: {
    summary: "The sum of the entrywise products.",
    parameters: [
      { ...E, name: "a" },
      { name: "b", description: "Of the same shape." },
    ],
  },
  trace: { summary: "The sum of the diagonal of a square matrix.", parameters: [E] },
  diag: { summary: "The diagonal matrix of a vector, or the diagonal of a matrix.", parameters: [E] },
  diff: { summary: "The next entry minus this one; down each column of a matrix.", parameters: [E, DIMS] },
  cumsum: { summary: "The running sums; down each column of a matrix.", parameters: [E, DIMS] },
  conv: {
    summary: "The full convolution of two vectors.",
    parameters: [{ name: "c", description: "A constant vector." }, E],
  },
  kron: {
    summary: "The Kronecker product. One side must be constant.",
    parameters: [
      { ...E, name: "A" },
      { ...E, name: "B" },
    ],
  },
  vec: { summary: "All entries as a vector, column by column.", parameters: [{ ...E, name: "E" }] },
  reshape: {
    summary: "The same entries as an m x n matrix, filled column by column.",
    parameters: [E, SIZES[0], { name: "n", description: "The number of columns." }],
  },
  rows: { summary: "The number of rows. As a size, it brings their labels along.", parameters: [E] },
  cols: { summary: "The number of columns. As a size, it brings their labels along.", parameters: [E] },
  ones: { summary: "A vector or matrix of ones.", parameters: SIZES },
  zeros: { summary: "A vector or matrix of zeros.", parameters: SIZES },
  eye: { summary: "The identity matrix.", parameters: [{ name: "n", description: "The number of rows and columns." }] },
  sin: { summary: "The sine of each entry, in radians.", parameters: [A] },
  cos: { summary: "The cosine of each entry, in radians.", parameters: [A] },
  sign: { summary: "-1, 0 or 1 for each entry.", parameters: [A] },
  inv: { summary: "The inverse of a square matrix.", parameters: [A] },
  pinv: { summary: "The pseudoinverse.", parameters: [A] },
  chol: { summary: "The upper triangular R with R' * R = A, for a positive definite A.", parameters: [A] },
  sqrtm: { summary: "The symmetric square root of a positive semidefinite matrix.", parameters: [A] },
  std: { summary: "The standard deviation of all entries (divisor n).", parameters: [A, DIMS] },
  median: { summary: "The median of all entries.", parameters: [A, DIMS] },
  center: { summary: "Each column minus its mean.", parameters: [A] },
  standardize: { summary: "Each column minus its mean, over its standard deviation (divisor n).", parameters: [A] },
  cov: { summary: "The covariance matrix of the columns (divisor n).", parameters: [A] },
  rand: { summary: "Random numbers, uniform between 0 and 1.", parameters: [...SIZES, SEED] },
  randn: { summary: "Random numbers from the standard normal distribution.", parameters: [...SIZES, SEED] },
  folds: {
    summary: "n fold numbers from 1 to k, evenly shared and shuffled.",
    parameters: [
      { name: "n", description: "The number of rows to share out." },
      { name: "k", description: "The number of folds." },
      SEED,
    ],
  },
  load: {
    summary: "Reads plain numbers from a table, an array or a picture. One column gives a vector.",
    parameters: [
      { name: "path", description: "The file in quotes, relative to the model." },
      { name: "columns", description: "A name, a number, a range, or a list of them.", named: true, optional: true },
      option("name", "The array or sheet to read, in quotes."),
      HEADER,
      option("channel", "One colour of a picture: 1 red, 2 green, 3 blue. Without it, grey levels."),
    ],
  },
  table: {
    summary: "Reads a table with its names. Its cells may also be text or empty.",
    parameters: [
      { name: "path", description: "The file in quotes, relative to the model; or a table, to give it a key." },
      option("key", "The column that labels the rows, or a list of them."),
      option("name", "The sheet to read, in quotes."),
      HEADER,
    ],
  },
  drop: {
    summary: "The table without some columns.",
    parameters: [T, { name: "names", description: "A column's name or number, or a list of them." }],
  },
  fill: {
    summary: "The table with each empty cell of its numeric columns filled in.",
    parameters: [
      T,
      {
        name: "v",
        description: "The value; without it, the column's mean. A text fills the text columns.",
        optional: true,
      },
    ],
  },
  complete: { summary: "The table without the rows that have an empty cell.", parameters: [T] },
  dummies: {
    summary: "The table with each text column as one column of 0 and 1 for each value.",
    parameters: [T, option("drop_first", "true leaves out the alphabetically first value of each column.")],
  },
  labels: {
    summary: "The labels of the rows, for an index to run over.",
    parameters: [
      { name: "T", description: "Anything labelled." },
      option("dims", "2 gives the labels of the columns."),
    ],
  },
} satisfies Record<string, FunctionEntry>;

export type OwnFunctionName = keyof typeof ENTRIES;
export type FunctionName = string;

/** `max(a, b)` and `min(a, b)` stand for these. */
const SPELT_OTHERWISE = new Set(["maximum", "minimum"]);

function entryOf({ name, summary, parameters, takes }: Atom): FunctionEntry {
  const own = parameters.map(({ name, description }) => ({ name, description }));
  return { summary, parameters: takes === "vector" ? [...own, DIMS] : own, atom: name };
}

/** The one description of each function: argument checks, hovers, completion and signature help all come from it. */
export const FUNCTIONS: Readonly<Record<FunctionName, FunctionEntry>> = {
  ...Object.fromEntries(
    ATOMS.filter(({ name }) => !SPELT_OTHERWISE.has(name)).map((atom) => [atom.name, entryOf(atom)]),
  ),
  ...ENTRIES,
};

export const FUNCTION_NAMES = Object.keys(FUNCTIONS);

export function isFunctionName(name: string): boolean {
  return Object.hasOwn(FUNCTIONS, name);
}

export function parameterLabel({ name, named, optional }: FunctionParameter): string {
  return `${name}${optional ? "?" : ""}${named ? " = …" : ""}`;
}

/** As in `huber(e, M)`. A question mark means optional. */
export function signatureOf(name: FunctionName): string {
  return `${name}(${FUNCTIONS[name].parameters.map(parameterLabel).join(", ")})`;
}
