import { DataError } from "../../model/data-source";
import type { SparseMatrix } from "../../model/matrix";
import { chooseName, type DataFile, type ReadContext } from "../data-file";
import { partOf, readBytes, type ByteSource } from "../files/byte-source";
import { damaged } from "../files/inflate";
import { selectColumns } from "../select-columns";
import { listOf, quote } from "../wording";
import { COMPRESSED, MatElements, MATRIX, type Element } from "./mat-elements";
import { readCompressed } from "./compressed-sparse";
import { readDense } from "./stored-numbers";

const HEADER_BYTES = 128;
const MOST_NAME_BYTES = 2 ** 20;
const CLASS = { struct: 2, sparse: 5, lastNumeric: 15, opaque: 17 };
const FLAG = { complex: 0x800, logical: 0x200 };
const OTHER_CLASSES = new Map([
  [1, "a cell array"],
  [2, "an array of structs"],
  [4, "text"],
]);

interface Heading {
  name: string;
  arrayClass: number;
  flags: number;
  shape: number[];
}

/** A MATLAB level 5 file. Only the variable that is asked for is inflated. */
export function matFile(source: ByteSource): DataFile {
  const file = new MatElements(partOf(source, HEADER_BYTES), readBytes(source, 126, 2).toString("latin1") === "MI");
  const variables = new Map<string, { element: Element; heading: Heading }>();
  while (!file.isDone) {
    const element = file.next();
    if (element.data.size < element.size) throw damaged("it ends inside a variable");
    if (element.type !== MATRIX && element.type !== COMPRESSED)
      throw damaged("it holds something other than a variable");
    const heading = readHeading(file.partsOf(element, "head"));
    // The data of objects is kept in a last variable without a name.
    if (heading.name !== "") variables.set(heading.name, { element, heading });
  }
  const names = [...variables].filter(([, { heading }]) => !faultOf(heading)).map(([name]) => name);
  return {
    names: () => names,
    read({ name, columns }, context) {
      const [first, ...fields] = name?.split(".") ?? [];
      const choices = names.length === 0 || variables.has(first) ? [...variables.keys()] : names;
      const variable = variables.get(chooseName(choices, first, "array"));
      if (!variable) throw damaged("a variable is missing");
      const { parts, heading } = openArray(file.partsOf(variable.element, "whole"), variable.heading.name, fields);
      if (heading.arrayClass === CLASS.sparse)
        return selectColumns(readSparse(parts, heading, context), columns, context);
      const [rows, cols] = heading.shape;
      return readDense({ numbers: parts.nextNumbers(), rows, cols, order: "columns" }, columns, context);
    },
  };
}

/** Follows `fields` down through structs to a real matrix, and leaves `parts` at its numbers. */
function openArray(
  parts: MatElements,
  path: string,
  [field, ...deeper]: string[],
): { parts: MatElements; heading: Heading } {
  const heading = { ...readHeading(parts), name: path };
  const isStruct = heading.arrayClass === CLASS.struct && heading.shape.every((side) => side === 1);
  if (!isStruct) {
    const fault = faultOf(heading);
    if (fault) throw new DataError("unsupported-data", `${fault} Save it as a real matrix of its own.`);
    if (field !== undefined)
      throw new DataError("unknown-array", `${quote(path)} is not a struct, so it has no fields.`, "name");
    return { parts, heading };
  }
  const paths = fieldNames(parts).map((name) => `${path}.${name}`);
  if (field === undefined && paths.length > 0) {
    const message = `${quote(path)} is a struct with ${listOf(paths)}. Pick one, as in name = ${quote(paths[0])}.`;
    throw new DataError("name-needed", message, "name");
  }
  const chosen = chooseName(paths, `${path}.${field}`, "field");
  for (let skipped = paths.indexOf(chosen); skipped > 0; skipped--) parts.next();
  const element = parts.next();
  if (element.type !== MATRIX) throw damaged("a struct's field is missing");
  if (element.size === 0) throw new DataError("no-data", `${quote(chosen)} is empty.`);
  return openArray(parts.partsOf(element, "whole"), chosen, deeper);
}

/** Every name takes the same number of bytes, padded with zeros. */
function fieldNames(parts: MatElements): string[] {
  const length = parts.nextNumbers().read(0, 1)[0];
  const bytes = readBytes(parts.next().data, 0, MOST_NAME_BYTES);
  if (!(length >= 1 && Number.isInteger(length))) throw damaged("a struct has no proper field names");
  return Array.from(
    { length: Math.floor(bytes.length / length) },
    (_, at) => bytes.toString("utf8", at * length, (at + 1) * length).split("\0")[0],
  );
}

function readHeading(parts: MatElements): Heading {
  const flags = parts.nextNumbers().read(0, 1)[0];
  const arrayClass = flags & 0xff;
  const sides = arrayClass === CLASS.opaque ? undefined : parts.nextNumbers();
  const shape = sides ? Array.from(sides.read(0, Math.min(sides.length, 32))) : [1, 1];
  if (shape.length < 2 || !shape.every((side) => Number.isInteger(side) && side >= 0))
    throw damaged("a variable has no proper shape");
  return { name: readBytes(parts.next().data, 0, 256).toString("utf8"), arrayClass, flags, shape };
}

function faultOf({ name, arrayClass, flags, shape }: Heading): string | undefined {
  if (arrayClass < CLASS.sparse || arrayClass > CLASS.lastNumeric)
    return `${quote(name)} is ${OTHER_CLASSES.get(arrayClass) ?? "an object"}.`;
  if (flags & FLAG.complex) return `${quote(name)} is complex.`;
  return shape.length > 2 ? `${quote(name)} has ${shape.length} dimensions.` : undefined;
}

function readSparse(parts: MatElements, { shape: [rows, cols], flags }: Heading, context: ReadContext): SparseMatrix {
  const indices = parts.nextNumbers();
  const sliceStarts = parts.nextNumbers().read();
  // MATLAB writes the values of a logical sparse matrix as single bytes, but tags them as doubles.
  const isBytes = ({ size }: Element): boolean => (flags & FLAG.logical) !== 0 && size < 2 * sliceStarts[cols];
  const values = parts.nextNumbers((element) => (isBytes(element) ? "u1" : undefined));
  return readCompressed({ rows, cols, order: "columns", sliceStarts, indices, values }, context);
}
