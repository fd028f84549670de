import { constants, isUtf8 } from "node:buffer";
import { DataError } from "../../model/data-source";
import { tooLarge } from "./too-large";

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** Bytes 0x80 to 0x9F of Windows-1252. Several Node releases decode that code page as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const MARKS: [WideEncoding, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Told by the byte-order mark or, since digits and line ends are ASCII, by where the zero bytes fall. */
export function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const marked = MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte));
  if (marked) return marked[0];
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0, 0, 0];
  sample.forEach((byte, at) => (zeros[at % 4] += byte === 0 ? 1 : 0));
  const pattern = zeros.map((count) => (count > sample.length / 16 ? "0" : "x")).join("");
  return ({ x000: "utf-32le", "000x": "utf-32be", x0x0: "utf-16le", "0x0x": "utf-16be" } as const)[pattern];
}

function decodeWide(bytes: Buffer, encoding: WideEncoding): string {
  const width = encoding.startsWith("utf-16") ? 2 : 4;
  if (bytes.length % width !== 0) {
    throw new DataError("file-damaged", `It is ${encoding.toUpperCase()} text that ends in the middle of a character.`);
  }
  if (width === 2) return (encoding === "utf-16le" ? bytes : Buffer.from(bytes).swap16()).toString("utf16le");
  const units = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const point = encoding === "utf-32le" ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    length += units.write(point <= 0x10ffff ? String.fromCodePoint(point) : "\ufffd", length, "utf16le");
  }
  return units.toString("utf16le", 0, length);
}

/** UTF-8 if the bytes are valid as that, else Windows-1252. */
export function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

export function byteOrderMarkLength(bytes: Uint8Array): number {
  let length = 0;
  while (bytes[length] === 0xef && bytes[length + 1] === 0xbb && bytes[length + 2] === 0xbf) length += 3;
  return length;
}

/** The text of a file, without its byte-order mark or the end-of-file mark of DOS. */
export function decodeText(bytes: Buffer): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw tooLarge("Its text", bytes.length, constants.MAX_STRING_LENGTH);
  const wide = wideEncoding(bytes);
  const text = wide ? decodeWide(bytes, wide) : decodeNarrow(bytes.subarray(byteOrderMarkLength(bytes)));
  if (text.includes("\0")) throw new DataError("not-text", "It holds binary data, not text.");
  return text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
}
