import { DataError } from "../../model/data-source";
import type { DataFile } from "../data-file";
import { partOf, readBytes, type ByteSource } from "../files/byte-source";
import { damaged } from "../files/inflate";
import { quote } from "../wording";
import { isNumberType, readDense, StoredNumbers } from "./stored-numbers";

const LONGEST_HEADER = 1 << 16;

const OTHER_KINDS = new Map([
  ["c", "complex numbers"],
  ["O", "pickled Python objects, which are never run"],
  ["S", "text"],
  ["U", "text"],
  ["M", "dates"],
]);

export interface NpyArray {
  /** Such as `<f8`. */
  descriptor: string;
  shape: number[];
  isFortranOrder: boolean;
  data: ByteSource;
}

/** Reads only the header, which is a Python literal. The npy libraries would need the whole array in memory first. */
export function openNpy(source: ByteSource): NpyArray {
  const start = readBytes(source, 0, 12);
  if (start.length < 12 || start.toString("latin1", 0, 6) !== "\x93NUMPY")
    throw damaged("an array has no NumPy header");
  const [offset, length] = start[6] === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  const header = readBytes(source, offset, Math.min(length, LONGEST_HEADER)).toString("latin1");
  if (/'descr':\s*\[/.test(header)) throw unsupported("records with named fields");
  const descriptor = /['"]descr['"]:\s*['"]([^'"]*)['"]/.exec(header)?.[1];
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header)?.[1];
  const sides = /['"]shape['"]:\s*\(([\d\sL,]*)\)/.exec(header)?.[1];
  if (!descriptor || !order || sides === undefined) throw damaged("an array's NumPy header is not understood");
  const shape = (sides.match(/\d+/g) ?? []).map(Number);
  return { descriptor, shape, isFortranOrder: order === "True", data: partOf(source, offset + length) };
}

export function numbersOf({ descriptor, data }: NpyArray): StoredNumbers {
  const type = descriptor.replace(/^[<>|=]/, "");
  if (isNumberType(type)) return new StoredNumbers(data, type, descriptor.startsWith(">"));
  throw unsupported(OTHER_KINDS.get(type[0]) ?? `values of the type ${quote(descriptor)}`);
}

export function npyFile(source: ByteSource): DataFile {
  return {
    read({ columns }, context) {
      const array = openNpy(source);
      const numbers = numbersOf(array);
      if (array.shape.length > 2) {
        throw new DataError(
          "unsupported-data",
          `The array has ${array.shape.length} dimensions. Reshape it to one or two.`,
        );
      }
      const [rows = 1, cols = 1] = array.shape;
      return readDense({ numbers, rows, cols, order: array.isFortranOrder ? "columns" : "rows" }, columns, context);
    },
  };
}

function unsupported(content: string): DataError {
  return new DataError("unsupported-data", `The array holds ${content}. Save it as real numbers, with astype(float).`);
}
