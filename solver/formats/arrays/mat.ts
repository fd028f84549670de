import { DataError } from "../../model/data-source";
import type { SparseMatrix } from "../../model/matrix";
import { chooseName, type DataFile, type ReadContext } from "../data-file";
import { partOf, readBytes, type ByteSource } from "../files/byte-source";
import { damaged } from "../files/inflate";
import { selectColumns } from "../select-columns";
import { quote } from "../wording";
import { COMPRESSED, MatElements, MATRIX, type Element } from "./mat-elements";
import { readCompressed } from "./compressed-sparse";
import { readDense } from "./stored-numbers";

const HEADER_BYTES = 128;
const CLASS = { sparse: 5, lastNumeric: 15, opaque: 17 };
const FLAG = { complex: 0x800, logical: 0x200 };
const OTHER_CLASSES = new Map([
  [1, "a cell array"],
  [2, "a struct"],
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
      const choices = names.length === 0 || (name !== undefined && variables.has(name)) ? [...variables.keys()] : names;
      const variable = variables.get(chooseName(choices, name, "array"));
      const fault = variable && faultOf(variable.heading);
      if (!variable || fault) throw new DataError("unsupported-data", `${fault} Save it as a real matrix of its own.`);
      const parts = file.partsOf(variable.element, "whole");
      const heading = readHeading(parts);
      if (heading.arrayClass === CLASS.sparse)
        return selectColumns(readSparse(parts, heading, context), columns, context);
      const [rows, cols] = heading.shape;
      return readDense({ numbers: parts.nextNumbers(), rows, cols, order: "columns" }, columns, context);
    },
  };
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
