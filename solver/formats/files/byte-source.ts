import { pollCancellation } from "../../model/cancellation";
import { inflate } from "./inflate";

/** Bytes that can be read piece by piece, so that a large file never has to be in memory whole. */
export interface ByteSource {
  readonly size: number;
  /** Fills `target` from `position` on, and returns how many bytes there were. */
  readInto(target: Uint8Array, position: number): number;
}

export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    readInto(target, position) {
      pollCancellation();
      const piece = bytes.subarray(position, position + target.length);
      target.set(piece);
      return piece.length;
    },
  };
}

/** At most `length` bytes from `start` on. */
export function partOf(source: ByteSource, start: number, length = source.size): ByteSource {
  const size = Math.max(0, Math.min(length, source.size - start));
  return {
    size,
    readInto: (target, position) => source.readInto(target.subarray(0, Math.max(0, size - position)), start + position),
  };
}

/** At most `length` bytes: fewer at the end of the source. The result is aligned for any typed array. */
export function readBytes(source: ByteSource, position = 0, length = source.size): Buffer {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, source.size - position)));
  return bytes.length === 0 ? bytes : bytes.subarray(0, source.readInto(bytes, position));
}

/** Visits the source in pieces. The buffer is reused. */
export function forEachChunk(source: ByteSource, visit: (chunk: Buffer) => void): void {
  const buffer = Buffer.allocUnsafeSlow(Math.min(source.size, 1 << 20));
  for (let position = 0; position < source.size; position += buffer.length) {
    visit(buffer.subarray(0, source.readInto(buffer, position)));
  }
}

export function isGzip(source: ByteSource): boolean {
  const [first, second] = readBytes(source, 0, 2);
  return first === 0x1f && second === 0x8b;
}

/** The source itself, or its content if it is gzipped. The bytes decide, since browsers unzip without renaming. */
export function unzipped(source: ByteSource, limit: number): ByteSource {
  return isGzip(source) ? sourceOfBytes(inflate(readBytes(source), { wrapper: "gzip", limit })) : source;
}
