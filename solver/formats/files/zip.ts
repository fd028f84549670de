import zlib from "node:zlib";
import { DataError } from "../../model/data-source";
import { quote } from "../wording";
import { forEachChunk, partOf, readBytes, sourceOfBytes, type ByteSource } from "./byte-source";
import { damaged, inflate } from "./inflate";

const END_RECORD = { signature: "PK\x05\x06", size: 22 };
const DIRECTORY_RECORD = { signature: 0x02014b50, size: 46 };
const LOCAL_RECORD = { signature: 0x04034b50, size: 30 };
const LONGEST_COMMENT = 0xffff;
/** In a 32-bit field, it says that the real value is in the Zip64 extra field. */
const SEE_ZIP64 = 0xffffffff;

interface Entry {
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

/**
 * The entries of a zip file, as `.npz` and `.xlsx` files are. The synchronous zip libraries need the whole archive
 * in memory and skip the checksums, so a damaged array would be read as other numbers.
 */
export class ZipArchive {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly source: ByteSource) {
    const directory = readDirectory(source);
    for (let at = 0; at + DIRECTORY_RECORD.size <= directory.length;) {
      if (directory.readUInt32LE(at) !== DIRECTORY_RECORD.signature) throw damaged("its zip directory is broken");
      const nameEnd = at + DIRECTORY_RECORD.size + directory.readUInt16LE(at + 28);
      const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
      const name = directory.toString("utf8", at + DIRECTORY_RECORD.size, nameEnd).replaceAll("\\", "/");
      this.entries.set(name, entryOf(directory.subarray(at), directory.subarray(nameEnd, extraEnd)));
      at = extraEnd + directory.readUInt16LE(at + 32);
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  open(name: string): ByteSource {
    const entry = this.entries.get(name);
    if (!entry) throw damaged(`it lacks the part ${quote(name)}`);
    const { isEncrypted, method, checksum, size, packedSize, offset } = entry;
    if (isEncrypted || (method !== 0 && method !== 8)) {
      throw new DataError("unsupported-data", "The file is encrypted, or compressed by a method other than deflate.");
    }
    const header = readBytes(this.source, offset, LOCAL_RECORD.size);
    if (header.length < LOCAL_RECORD.size || header.readUInt32LE(0) !== LOCAL_RECORD.signature) {
      throw damaged(`the part ${quote(name)} is not where its directory says`);
    }
    const packed = partOf(
      this.source,
      offset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28),
      packedSize,
    );
    const content =
      method === 0 ? packed : sourceOfBytes(inflate(readBytes(packed), { wrapper: "raw", declaredSize: size }));
    if (content.size !== size || !matchesChecksum(content, checksum))
      throw damaged(`the part ${quote(name)} fails its checksum`);
    return content;
  }
}

function readDirectory(source: ByteSource): Buffer {
  const tail = readBytes(source, Math.max(0, source.size - END_RECORD.size - LONGEST_COMMENT));
  const end = tail.lastIndexOf(END_RECORD.signature, -END_RECORD.size, "latin1");
  if (end < 0) throw damaged("it has no zip directory");
  let [size, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  const wideEnd = tail.lastIndexOf("PK\x06\x06", end, "latin1");
  if ((size === SEE_ZIP64 || offset === SEE_ZIP64) && wideEnd >= 0 && wideEnd + 56 <= end) {
    [size, offset] = [40, 48].map((field) => Number(tail.readBigUInt64LE(wideEnd + field)));
  }
  if (offset + size > source.size) throw damaged("its zip directory is broken");
  return readBytes(source, offset, size);
}

function entryOf(record: Buffer, extra: Buffer): Entry {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  const [size, packedSize, offset] = [24, 20, 42].map((field) => {
    const value = record.readUInt32LE(field);
    return value === SEE_ZIP64 && at + 8 <= extra.length ? Number(extra.readBigUInt64LE((at += 8) - 8)) : value;
  });
  const isEncrypted = (record.readUInt16LE(8) & 1) !== 0;
  return { isEncrypted, method: record.readUInt16LE(10), checksum: record.readUInt32LE(16), size, packedSize, offset };
}

function matchesChecksum(content: ByteSource, expected: number): boolean {
  // Node has had crc32 since 20.15.
  if (typeof zlib.crc32 !== "function") return true;
  let checksum = 0;
  forEachChunk(content, (chunk) => (checksum = zlib.crc32(chunk, checksum)));
  return checksum === expected;
}
