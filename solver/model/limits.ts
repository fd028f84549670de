/** Sizes past which input is refused, before anything is allocated for it. docs/limits.md explains each. */
export const LIMITS = {
  /** A `.admm` file. */
  modelBytes: 16 * 2 ** 20,
  /** Names, numbers and symbols in a `.admm` file, each of which takes a few hundred bytes to read. */
  modelTokens: 3_000_000,
  /** A data, MPS or LP file, on disk and after decompression. */
  fileBytes: 2 ** 30,
  /** Compressed data may inflate to this many bytes, or to `inflationRatio` times its size if that is more. */
  inflatedBytes: 256 * 2 ** 20,
  inflationRatio: 32,
  /** A JSON data file, which takes many times its size to parse. */
  jsonBytes: 64 * 2 ** 20,
  /** One row of a table. */
  rowBytes: 64 * 2 ** 20,
  rowCells: 1_000_000,
  /** One sheet of a workbook, counting the empty cells before a row's last. */
  sheetCells: 20_000_000,
  /** The distinct texts in one model's tables, at two bytes a character and 40 a text. */
  tableTextBytes: 512 * 2 ** 20,
  /** A picture. */
  pixels: 25_000_000,
  nestingDepth: 200,
  /** Members of one family, or steps of one indexed sum. */
  familySize: 1_000_000,
  /** Expressions evaluated in reading one model. The body of a sum or a family counts at every step. */
  evaluations: 20_000_000,
  /** Multiply-adds in reading one model. One in a sparse or entrywise loop counts as twenty. */
  arithmetic: 500_000_000_000,
  /** Entries of all variables together, and rows of all constraints together. */
  dimension: 20_000_000,
  /** Rows, and columns, of an MPS or LP file: each has a name and a place to remember. */
  namedEntries: 2_000_000,
  quadraticRows: 200_000,
  /** Cones and matrices of a CBF or SDPA file, and the rows of those that are small, each of which has a record. */
  cones: 1_000_000,
  packedRows: 4_000_000,
  /** What the constraints of a file take for the columns in which they have no entry. */
  indexBytes: 2 ** 30,
  /** Stored entries of one dense or sparse matrix. */
  matrixEntries: 150_000_000,
  /** Everything that reading one model keeps in memory. */
  modelMemoryBytes: 3 * 2 ** 30,
} as const;

/** A bound or right-hand side of this magnitude or more is infinite. */
export const INFINITE_BOUND = 1e20;
