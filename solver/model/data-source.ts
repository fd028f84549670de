import type { Diagnostic } from "./diagnostic";
import type { DenseMatrix, SparseMatrix } from "./matrix";

/** The arguments of `load`. Column numbers start at 1. */
export interface LoadRequest {
  /** As written in the model. */
  path: string;
  columns?: (string | number)[];
  name?: string;
}

export interface LoadedData {
  /** Finite and read-only. One column stands for a vector. */
  matrix: DenseMatrix | SparseMatrix;
  /** Readings that the user should know about, to be shown on the `load` call. */
  warnings: Pick<Diagnostic, "code" | "message">[];
}

/** Why a file could not be read. The message names the file and, where there is one, the row and column. */
export class DataError extends Error {
  constructor(
    readonly code: string,
    message: string,
    /** The argument of `load` that is to blame. */
    readonly argument: keyof LoadRequest = "path",
    /** The place in the data file, if it is text. */
    readonly place?: { file: string; line: number; column: number },
  ) {
    super(message);
  }
}

/** How a model reaches its data files. Paths are relative to that model. */
export interface DataSource {
  /** @throws DataError */
  load(request: LoadRequest): LoadedData;
  /** For completion: cheap on a huge file, and empty if it cannot be read. */
  describe(path: string): { columns: string[]; names: string[] };
  /** For completion: the subfolders and readable data files of a folder, or nothing. */
  list(folder: string): { name: string; isFolder: boolean }[];
  /** The absolute path of every file asked for so far, found or not, so that an editor can watch them. */
  readonly requestedFiles: ReadonlySet<string>;
  /** Time spent on file input and parsing so far. */
  readonly readSeconds: number;
}
