import { zipSync } from "fflate";
import type { SparseMatrix } from "../../solver/model/matrix";

/** The same for every file, so that the peer in R can skip it. */
const HEADER_BYTES = 128;

function encode(type: string, shape: number[], data: ArrayBufferView): Buffer {
  const fields = `{'descr': '${type}', 'fortran_order': True, 'shape': (${shape.map((size) => `${size},`).join(" ")}), }`;
  const header = `\x93NUMPY\x01\x00${String.fromCharCode(HEADER_BYTES - 10)}\x00${fields}`.padEnd(HEADER_BYTES - 1);
  return Buffer.concat([
    Buffer.from(`${header}\n`, "latin1"),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}

/** Column-major doubles as a .npy file. */
export function npy(values: Float64Array, shape = [values.length]): Buffer {
  return encode("<f8", shape, values);
}

/** As scipy.sparse.save_npz writes it without compression. */
export function sparseNpz({ rows, cols, columnStart, rowIndex, values }: SparseMatrix): Uint8Array {
  const integers = (array: Int32Array) => encode("<i4", [array.length], array);
  const files = {
    "indices.npy": integers(rowIndex),
    "indptr.npy": integers(columnStart),
    "format.npy": encode("|S3", [], Buffer.from("csc")),
    "shape.npy": integers(Int32Array.of(rows, cols)),
    "data.npy": npy(values),
  };
  return zipSync(files, { level: 0 });
}
