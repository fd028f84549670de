import { constants, isAscii, isUtf8 } from "node:buffer";
import { DataError } from "../../model/data-source";
import { partOf, readBytes, sourceOfBytes, type ByteSource } from "./byte-source";
import { tooLarge } from "./too-large";

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** Bytes 0x80 to 0x9F of Windows-1252. Several Node releases decode that code page as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The letters that the DOS code pages 437 and 850 share, from byte 0x80 on. TextDecoder has neither page. */
const DOS_LETTERS = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑ";

const OTHER_CODE_PAGES = [
  ...[1250, 1251, 1253, 1254, 1255, 1256, 1257, 874].map((number) => `windows-${number}`),
  ...["iso-8859-2", "macintosh", "ibm866", "koi8-r", "shift_jis", "gbk", "big5", "euc-kr", "utf-8"],
];

const MARKS: [WideEncoding, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Told by the byte-order mark or, since digits and line ends are ASCII, by where the zero bytes fall. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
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
    throw new DataError(
      "file-damaged",
      `The file is ${encoding.toUpperCase()} text that ends in the middle of a character.`,
    );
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
  // Node keeps a long Latin-1 string outside the JavaScript heap, which all threads of the editor share.
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** What a text that was decoded as Windows-1252 would have been in each other common code page. */
export function otherReadings(text: string): string[] {
  const bytes = Array.from(text, (letter) =>
    WINDOWS_1252.includes(letter) ? 0x80 + WINDOWS_1252.indexOf(letter) : letter.charCodeAt(0),
  );
  if (bytes.every((byte) => byte < 0x80) || bytes.some((byte) => byte > 0xff)) return [];
  const dos = bytes.map((byte) =>
    byte === 0xe1 ? "ß" : byte === 0xe6 ? "µ" : (DOS_LETTERS[byte - 0x80] ?? String.fromCharCode(byte)),
  );
  return [dos.join(""), ...OTHER_CODE_PAGES.map((page) => new TextDecoder(page).decode(Uint8Array.from(bytes)))];
}

function byteOrderMarkLength(bytes: Uint8Array): number {
  let length = 0;
  while (bytes[length] === 0xef && bytes[length + 1] === 0xbb && bytes[length + 2] === 0xbf) length += 3;
  return length;
}

function notText(): DataError {
  return new DataError("not-text", "The file holds NUL bytes, so it is binary or damaged, not text.");
}

/** Whether `decodeText` has to guess the code page. */
export function isLegacyText(bytes: Buffer): boolean {
  return !wideEncoding(bytes) && !isUtf8(bytes);
}

/** The text of a file, without its byte-order mark or the end-of-file mark of DOS. */
export function decodeText(bytes: Buffer): string {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw tooLarge("The text", bytes.length, constants.MAX_STRING_LENGTH);
  const wide = wideEncoding(bytes);
  const text = wide ? decodeWide(bytes, wide) : decodeNarrow(bytes.subarray(byteOrderMarkLength(bytes)));
  if (text.includes("\0")) throw notText();
  return text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
}

/** Text with one byte for each ASCII character and no byte-order mark. Only UTF-16 and UTF-32 need a copy for that. */
export function narrowText(source: ByteSource): ByteSource {
  const start = readBytes(source, 0, 4096);
  if (wideEncoding(start)) return sourceOfBytes(Buffer.from(decodeText(readBytes(source))));
  // A stray control character may sit in a column that is never read.
  if (20 * start.filter((byte) => byte < 9).length > start.length) throw notText();
  return partOf(source, byteOrderMarkLength(start));
}
