/** Sizes past which input is refused, before anything is allocated for it. docs/limits.md explains each. */
const FULL_LIMITS = {
  /** A `.admm` file. */
  modelBytes: 16 * 2 ** 20,
  /** Names, numbers and symbols in a `.admm` file, each of which takes a few hundred bytes to read. */
  modelTokens: 3_000_000,
  /** Any other model, and a data file, on disk and after decompression. */
  programBytes: 2 ** 30,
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
};

type Limits = typeof FULL_LIMITS;

/**
 * In desktop VS Code, every thread of every extension shares one JavaScript heap of 4 GB, and filling it ends them all.
 * Within these, a file takes about a quarter of that, so that it can be checked, solved and shown at once.
 */
const SHARED_HEAP_LIMITS: Partial<Limits> = {
  programBytes: 256 * 2 ** 20,
  namedEntries: 1_000_000,
  quadraticRows: 50_000,
  cones: 500_000,
  packedRows: 1_500_000,
  sheetCells: 10_000_000,
  tableTextBytes: 256 * 2 ** 20,
};

export const LIMITS: Readonly<Limits> = { ...FULL_LIMITS };

/** Lowers the limits of the calling thread for good. */
export function limitToSharedHeap(): void {
  Object.assign(LIMITS, SHARED_HEAP_LIMITS);
}

/** A sentence to add to a refusal, if only the editor has that limit. */
export function largerElsewhere(limit: keyof Limits): string {
  return LIMITS[limit] < FULL_LIMITS[limit] ? " That is the editor's limit; the admm command reads more." : "";
}

/** A bound or right-hand side of this magnitude or more is infinite. */
export const INFINITE_BOUND = 1e20;
