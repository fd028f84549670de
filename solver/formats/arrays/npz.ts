import { DataError } from "../../model/data-source";
import type { SparseMatrix } from "../../model/matrix";
import { chooseName, type DataFile, type ReadContext } from "../data-file";
import { readBytes } from "../files/byte-source";
import { damaged } from "../files/inflate";
import type { ZipArchive } from "../files/zip";
import { selectColumns } from "../select-columns";
import { quote } from "../wording";
import { readCompressed } from "./compressed-sparse";
import { npyFile, numbersOf, openNpy, type NpyArray } from "./npy";
import { checkSliceStarts, SparseEntries } from "./sparse-entries";

/** The arrays of `numpy.savez`, or the one matrix of `scipy.sparse.save_npz`. */
export function npzFile(archive: ZipArchive): DataFile {
  const names = archive.names.map((name) => name.slice(0, -".npy".length));
  if (["format", "shape", "data"].every((name) => names.includes(name))) {
    return { read: ({ columns }, context) => selectColumns(readSparse(archive, context), columns, context) };
  }
  return {
    names: () => names,
    read: (selection, context) =>
      npyFile(archive.open(`${chooseName(names, selection.name, "array")}.npy`)).read(selection, context),
  };
}

interface SparseParts {
  entries: SparseEntries;
  data: NpyArray;
  values: ArrayLike<number>;
  part(name: string): ArrayLike<number>;
}

/** The rarer layouts, which are read whole and then sorted. */
const LAYOUTS = new Map<string, (parts: SparseParts) => void>([
  ["bsr", readBlockRows],

  ["coo", readCoordinates],
  ["dia", readDiagonals],
]);

function readSparse(archive: ZipArchive, context: ReadContext): SparseMatrix {
  const open = (name: string): NpyArray => openNpy(archive.open(`${name}.npy`));
  const part = (name: string): ArrayLike<number> => numbersOf(open(name)).read();
  const format = readBytes(open("format").data, 0, 64).toString("latin1").replaceAll("\0", "");
  const readLayout = LAYOUTS.get(format);
  const shape = part("shape");
  const order = format === "csr" ? "rows" : format === "csc" ? "columns" : undefined;
  if (!(readLayout ?? order) || shape.length !== 2) {
    throw new DataError(
      "unsupported-data",
      `A sparse ${quote(format)} array of ${shape.length} dimensions is not read. Save a CSR matrix.`,
    );
  }
  const data = open("data");
  const numbers = numbersOf(data);
  if (numbers.length !== data.shape.reduce((a, b) => a * b, 1)) throw damaged("its values do not fit their header");
  const [rows, cols] = [shape[0], shape[1]];
  if (order) {
    const indices = numbersOf(open("indices"));
    return readCompressed({ rows, cols, order, sliceStarts: part("indptr"), indices, values: numbers }, context);
  }
  const entries = new SparseEntries(rows, cols, numbers.length);
  readLayout?.({ entries, data, values: numbers.read(), part });
  return entries.build();
}

/** The distance between neighbours along each axis. */
function stridesOf({ shape, isFortranOrder }: NpyArray): number[] {
  return shape.map((_, axis) =>
    (isFortranOrder ? shape.slice(0, axis) : shape.slice(axis + 1)).reduce((a, b) => a * b, 1),
  );
}

function readBlockRows({ entries, data, values, part }: SparseParts): void {
  if (data.shape.length !== 3) throw damaged("its blocks have no proper shape");
  const [blocks, height, width] = data.shape;
  const [blockStride, rowStride, columnStride] = stridesOf(data);
  const [starts, indices] = [part("indptr"), part("indices")];
  const count = checkSliceStarts(starts, entries.rows / height, Math.min(blocks, values.length, indices.length));
  for (let at = 0, blockRow = 0; at < count; at++) {
    while (at >= starts[blockRow + 1]) blockRow++;
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) {
        const value = values[at * blockStride + i * rowStride + j * columnStride];
        entries.add(blockRow * height + i, indices[at] * width + j, value);
      }
    }
  }
}

function readCoordinates({ entries, values, part }: SparseParts): void {
  const [rows, columns] = [part("row"), part("col")];
  if (rows.length !== values.length || columns.length !== values.length)
    throw damaged("its indices and values differ in number");
  for (let at = 0; at < values.length; at++) entries.add(rows[at], columns[at], values[at]);
}

/** Entry j of the diagonal with offset k is at (j − k, j). What falls outside the matrix is padding. */
function readDiagonals({ entries, data, values, part }: SparseParts): void {
  const offsets = part("offsets");
  if (data.shape.length !== 2 || data.shape[0] !== offsets.length)
    throw damaged("its diagonals and offsets differ in number");
  const [diagonalStride, entryStride] = stridesOf(data);
  for (let diagonal = 0; diagonal < offsets.length; diagonal++) {
    const offset = offsets[diagonal];
    const end = Math.min(data.shape[1], entries.cols, entries.rows + offset);
    for (let j = Math.max(0, offset); j < end; j++)
      entries.add(j - offset, j, values[diagonal * diagonalStride + j * entryStride]);
  }
}
