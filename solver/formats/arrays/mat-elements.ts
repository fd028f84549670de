import { partOf, readBytes, sourceOfBytes, type ByteSource } from "../files/byte-source";
import { damaged, inflate, inflateStart } from "../files/inflate";
import { StoredNumbers } from "./stored-numbers";

export const MATRIX = 14;
export const COMPRESSED = 15;
const TAG_BYTES = 8;
/** Enough compressed bytes to hold any variable's flags, shape and name. */
const HEAD_BYTES = 1024;

const NUMBER_TYPES = new Map(
  Object.entries({ i1: 1, u1: 2, i2: 3, u2: 4, i4: 5, u4: 6, f4: 7, f8: 9, i8: 12, u8: 13 }).map(([type, code]) => [
    code,
    type,
  ]),
);

export interface Element {
  type: number;
  /** What its tag claims. `data` is shorter if the source is cut off. */
  size: number;
  data: ByteSource;
}

/** Steps through the tagged elements that a level 5 MAT-file is made of, and that each variable is made of in turn. */
export class MatElements {
  private position = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly isBigEndian: boolean,
  ) {}

  get isDone(): boolean {
    return this.position >= this.source.size;
  }

  next(): Element {
    const tag = readBytes(this.source, this.position, TAG_BYTES);
    if (tag.length < TAG_BYTES) throw damaged("it ends inside a variable");
    const [first, second] = [0, 4].map((at) => (this.isBigEndian ? tag.readUInt32BE(at) : tag.readUInt32LE(at)));
    // Up to four bytes of data can share a tag, with their count in the upper half of its first word.
    const isSmall = first > 0xffff;
    const [type, size] = isSmall ? [first & 0xffff, Math.min(4, first >>> 16)] : [first, second];
    const data = partOf(this.source, this.position + (isSmall ? 4 : TAG_BYTES), size);
    this.position += TAG_BYTES + (isSmall ? 0 : type === COMPRESSED ? size : 8 * Math.ceil(size / 8));
    return { type, size, data };
  }

  /** MATLAB stores numbers in the smallest type that holds them, whatever the class of their array. */
  nextNumbers(override?: (element: Element) => string | undefined): StoredNumbers {
    const element = this.next();
    const type = override?.(element) ?? NUMBER_TYPES.get(element.type);
    if (!type || element.data.size < element.size) throw damaged("a variable's numbers are missing");
    return new StoredNumbers(element.data, type, this.isBigEndian);
  }

  /** The parts of a variable. For its `head`, only the start of a compressed one is inflated. */
  partsOf(variable: Element, extent: "head" | "whole"): MatElements {
    const inner = (source: ByteSource): MatElements => new MatElements(source, this.isBigEndian);
    if (variable.type !== COMPRESSED) return inner(variable.data);
    const head = inner(sourceOfBytes(inflateStart(readBytes(variable.data, 0, HEAD_BYTES)))).next();
    if (extent === "head") return inner(head.data);
    const whole = inflate(readBytes(variable.data), {
      wrapper: "zlib",
      declaredSize: TAG_BYTES + 8 * Math.ceil(head.size / 8),
    });
    return inner(inner(sourceOfBytes(whole)).next().data);
  }
}
