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

const E = { name: "e", description: "An affine expression or a constant." };
const A = { name: "A", description: "A constant." };
const SIZES = [
  { name: "m", description: "The number of rows." },
  { name: "n", description: "The number of columns. Without it, the result is a vector.", optional: true },
];
const SEED = { name: "seed", description: "A whole number. The same seed gives the same numbers.", named: true };
const RIVAL = { name: "B", description: "A constant to compare with, entry by entry.", optional: true };

const ENTRIES = {
  sum_squares: { summary: "The sum of the squared entries.", parameters: [E], atom: "square" },
  quad_form: {
    summary: "A convex quadratic form.",
    parameters: [E, { name: "P", description: "A constant, symmetric, positive semidefinite matrix." }],
    atom: "quad_form",
  },
  norm1: { summary: "The sum of the absolute values of all entries.", parameters: [E], atom: "abs" },
  norm2: { summary: "The Euclidean norm of all entries.", parameters: [E], atom: "norm2" },
  norm_inf: { summary: "The largest absolute value among all entries.", parameters: [E], atom: "norm_inf" },
  group_norm: {
    summary: "The weighted sum of the Euclidean norms of groups of entries.",
    parameters: [
      E,
      { name: "size", description: "The length of each consecutive group.", named: true, optional: true },
      { name: "groups", description: "A label for each entry, in place of size.", named: true, optional: true },
      { name: "weights", description: "A weight for each group, by rising label.", named: true, optional: true },
    ],
    atom: "norm2",
  },
  nuclear_norm: {
    summary: "The sum of the singular values.",
    parameters: [{ name: "E", description: "An affine or constant matrix." }],
    atom: "nuclear_norm",
  },
  log_det: {
    summary: "The logarithm of the determinant. It is concave, so minimise its negative.",
    parameters: [{ name: "S", description: "A symmetric matrix, affine or constant." }],
    atom: "log_det",
  },
  abs: { summary: "The absolute value of each entry. Add them with sum.", parameters: [E], atom: "abs" },
  pos: { summary: "The positive part of each entry. Add them with sum.", parameters: [E], atom: "pos" },
  logistic: { summary: "The logistic loss of each entry. Add them with sum.", parameters: [E], atom: "logistic" },
  huber: {
    summary: "Huber's loss of each entry. Add them with sum.",
    parameters: [E, { name: "M", description: "Where the loss turns from quadratic to linear; above zero." }],
    atom: "huber",
  },
  sum: { summary: "The sum of all entries. sum{k in 1:K}(e) adds over an index.", parameters: [E] },
  dot: {
    summary: "The sum of the entrywise products.",
    parameters: [
      { ...E, name: "a" },
      { name: "b", description: "Of the same shape. One of the two must be constant." },
    ],
  },
  trace: { summary: "The sum of the diagonal of a square matrix.", parameters: [E] },
  diag: { summary: "The diagonal matrix of a vector, or the diagonal of a matrix.", parameters: [E] },
  diff: { summary: "The next entry minus this one; down each column of a matrix.", parameters: [E] },
  rows: { summary: "The number of rows.", parameters: [E] },
  cols: { summary: "The number of columns.", parameters: [E] },
  ones: { summary: "A vector or matrix of ones.", parameters: SIZES },
  zeros: { summary: "A vector or matrix of zeros.", parameters: SIZES },
  eye: { summary: "The identity matrix.", parameters: [{ name: "n", description: "The number of rows and columns." }] },
  sqrt: { summary: "The square root of each entry.", parameters: [A] },
  exp: { summary: "The exponential of each entry.", parameters: [A] },
  log: { summary: "The natural logarithm of each entry.", parameters: [A] },
  max: { summary: "The largest entry, or the larger of two at each entry.", parameters: [A, RIVAL] },
  min: { summary: "The smallest entry, or the smaller of two at each entry.", parameters: [A, RIVAL] },
  center: { summary: "Each column minus its mean.", parameters: [A] },
  standardize: { summary: "Each column minus its mean, over its standard deviation (divisor n).", parameters: [A] },
  cov: { summary: "The covariance matrix of the columns (divisor n).", parameters: [A] },
  rand: { summary: "Random numbers, uniform between 0 and 1.", parameters: [...SIZES, SEED] },
  randn: { summary: "Random numbers from the standard normal distribution.", parameters: [...SIZES, SEED] },
  load: {
    summary: "Reads a table or an array from a file. One column gives a vector.",
    parameters: [
      { name: "path", description: "The file in quotes, relative to the model." },
      { name: "columns", description: "A name, a number, a range, or a list of them.", named: true, optional: true },
      { name: "name", description: "The array or sheet to read, in quotes.", named: true, optional: true },
    ],
  },
} satisfies Record<string, FunctionEntry>;

export type FunctionName = keyof typeof ENTRIES;

/** The one description of each function: argument checks, hovers, completion and signature help all come from it. */
export const FUNCTIONS: Readonly<Record<FunctionName, FunctionEntry>> = ENTRIES;

export const FUNCTION_NAMES = Object.keys(ENTRIES) as FunctionName[];

export function isFunctionName(name: string): name is FunctionName {
  return Object.hasOwn(ENTRIES, name);
}

export function parameterLabel({ name, named, optional }: FunctionParameter): string {
  return `${name}${optional ? "?" : ""}${named ? " = …" : ""}`;
}

/** As in `huber(e, M)`. A question mark means optional. */
export function signatureOf(name: FunctionName): string {
  return `${name}(${FUNCTIONS[name].parameters.map(parameterLabel).join(", ")})`;
}
