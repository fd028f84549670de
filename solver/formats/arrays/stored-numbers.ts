import { firstNotFinite } from "../../linalg/bulk";
import type { DenseMatrix } from "../../model/matrix";
import { checkSize, notFinite, type ReadContext, type Selection } from "../data-file";
import type { ByteSource } from "../files/byte-source";
import { damaged } from "../files/inflate";
import { resolveColumns } from "../select-columns";

type Decoder = (buffer: ArrayBuffer, count: number) => ArrayLike<number>;

/** By NumPy's codes: a letter for the kind, then the size in bytes. */
const DECODERS = new Map<string, Decoder>([
  ["f8", (buffer, count) => new Float64Array(buffer, 0, count)],
  ["f4", (buffer, count) => new Float32Array(buffer, 0, count)],
  ["f2", (buffer, count) => Float64Array.from(new Uint16Array(buffer, 0, count), halfPrecision)],
  ["i8", (buffer, count) => joinHalves(new Int32Array(buffer, 0, 2 * count))],
  ["u8", (buffer, count) => joinHalves(new Uint32Array(buffer, 0, 2 * count))],
  ["i4", (buffer, count) => new Int32Array(buffer, 0, count)],
  ["u4", (buffer, count) => new Uint32Array(buffer, 0, count)],
  ["i2", (buffer, count) => new Int16Array(buffer, 0, count)],
  ["u2", (buffer, count) => new Uint16Array(buffer, 0, count)],
  ["i1", (buffer, count) => new Int8Array(buffer, 0, count)],
  ["u1", (buffer, count) => new Uint8Array(buffer, 0, count)],
  ["b1", (buffer, count) => new Uint8Array(buffer, 0, count)],
]);

export const ENTRIES_A_CHUNK = 1 << 18;

function halfPrecision(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

function joinHalves(halves: Int32Array | Uint32Array): Float64Array {
  const values = new Float64Array(halves.length / 2);
  for (let at = 0; at < values.length; at++) values[at] = halves[2 * at + 1] * 2 ** 32 + (halves[2 * at] >>> 0);
  return values;
}

export function isNumberType(type: string): boolean {
  return DECODERS.has(type);
}

/** Binary numbers of one type, one after another in a file. */
export class StoredNumbers {
  readonly length: number;
  private readonly width: number;
  private buffer = new ArrayBuffer(0);

  constructor(
    private readonly source: ByteSource,
    private readonly type: string,
    private readonly isBigEndian: boolean,
  ) {
    this.width = Number(type.slice(1));
    this.length = Math.floor(source.size / this.width);
  }

  /** Doubles in the machine's own byte order go from the file to the target with no copy between. */
  copyTo(target: Float64Array, start: number): void {
    if (this.type === "f8" && !this.isBigEndian) {
      return this.fill(new Uint8Array(target.buffer, target.byteOffset, target.byteLength), start);
    }
    for (let at = 0; at < target.length; at += ENTRIES_A_CHUNK) {
      target.set(this.read(start + at, Math.min(ENTRIES_A_CHUNK, target.length - at)), at);
    }
  }

  /** The result is valid until the next call. */
  read(start = 0, count = this.length): ArrayLike<number> {
    const { width } = this;
    const decode = DECODERS.get(this.type);
    if (!decode || start + count > this.length) throw damaged("an array has fewer numbers than its header says");
    if (this.buffer.byteLength < count * width) this.buffer = new ArrayBuffer(count * width);
    const bytes = Buffer.from(this.buffer, 0, count * width);
    this.fill(bytes, start);
    if (this.isBigEndian && width > 1) bytes[width === 2 ? "swap16" : width === 4 ? "swap32" : "swap64"]();
    return decode(this.buffer, count);
  }

  private fill(bytes: Uint8Array, start: number): void {
    if (this.source.readInto(bytes, start * this.width) < bytes.length) throw damaged("it ends inside an array");
  }
}

export interface StoredMatrix {
  numbers: StoredNumbers;
  rows: number;
  cols: number;
  order: "rows" | "columns";
}

/** Copies the selected columns into place a chunk at a time, so that the data is in memory only once. */
export function readDense(
  { numbers, rows, cols, order }: StoredMatrix,
  columns: Selection["columns"],
  context: ReadContext,
): DenseMatrix {
  checkSize(rows, cols, rows * (columns?.length ?? cols));
  if (numbers.length !== rows * cols) throw damaged(`a ${rows} x ${cols} array has ${numbers.length} numbers`);
  const picked = resolveColumns(columns, cols);
  const result = context.allocate(rows, picked.length);
  const { values } = result;
  if (order === "rows" && rows > 1 && cols > 1) transposeInto(result, numbers, cols, picked);
  else if (!columns) numbers.copyTo(values, 0);
  else picked.forEach((column, j) => numbers.copyTo(values.subarray(j * rows, (j + 1) * rows), column * rows));
  const bad = firstNotFinite(values);
  if (bad >= 0) throw notFinite(bad % rows, picked[Math.floor(bad / rows)], values[bad]);
  return result;
}

function transposeInto({ rows, values }: DenseMatrix, numbers: StoredNumbers, cols: number, picked: number[]): void {
  const rowsABand = Math.ceil(ENTRIES_A_CHUNK / cols);
  for (let top = 0; top < rows; top += rowsABand) {
    const count = Math.min(rowsABand, rows - top);
    const band = numbers.read(top * cols, count * cols);
    picked.forEach((column, j) => {
      for (let i = 0, from = column, to = j * rows + top; i < count; i++, from += cols) values[to + i] = band[from];
    });
  }
}
