import { LIMITS } from "../../model/limits";
import { EMPTY, type TextDictionary } from "../columns/text-dictionary";
import { errorAt } from "../data-file";
import { Ascii } from "../files/ascii";
import type { ByteSource } from "../files/byte-source";
import { decodeNarrow } from "../files/decode-text";
import { formatBytes } from "../files/too-large";
import { formatCount } from "../wording";
import type { CellNumber } from "./cell-number";
import type { RowCursor, Separator } from "./table";

const FIRST_BUFFER_BYTES = 1 << 17;
/** A scan ran into the end of the buffer, and must be done again with more of the file. */
const NEEDS_MORE = -1;
const NOT_QUOTED = -2;

/**
 * Splits delimited text into cells, a buffer at a time and without making strings, which is what keeps a 200 MB table
 * quick and out of memory. Quoting follows RFC 4180, except that a quote which is never properly closed is just a
 * character: it must not swallow the rows after it.
 */
export class TextRows implements RowCursor {
  line = 0;
  count = 0;
  emptyRowsAbove = 0;
  firstEmptyRow = 0;
  /** The text in hand, followed by a line feed that stops every scan. */
  private bytes: Buffer;
  private filled = 0;
  private filePosition = 0;
  private atFileEnd = false;
  private rowStart = 0;
  private nextRowStart = 0;
  private nextLine = 1;
  private breaksInQuotes = 0;
  /** The start and the end of each cell in turn. */
  private bounds = new Int32Array(256);
  private readonly delimiter: number;
  private readonly splitsAtBlanks: boolean;

  constructor(
    private readonly source: ByteSource,
    separator: Separator,
  ) {
    this.bytes = Buffer.alloc(Math.min(FIRST_BUFFER_BYTES, source.size + 2), Ascii.LineFeed);
    this.splitsAtBlanks = separator === " ";
    this.delimiter = separator === "" ? Ascii.LineFeed : separator.charCodeAt(0);
  }

  next(): boolean {
    this.emptyRowsAbove = 0;
    while (!this.atFileEnd || this.nextRowStart < this.filled) {
      const end = this.splitRow();
      // One more byte is needed to tell a lone carriage return from the start of a pair.
      if (end === NEEDS_MORE || (end + 1 >= this.filled && !this.atFileEnd)) {
        this.refill();
        continue;
      }
      this.rowStart = this.nextRowStart;
      this.nextRowStart = end + (this.bytes[end] === Ascii.Return && this.bytes[end + 1] === Ascii.LineFeed ? 2 : 1);
      this.line = this.nextLine;
      this.nextLine += 1 + this.breaksInQuotes;
      if (!this.isBlank()) return true;
      if (this.count > 1 && this.emptyRowsAbove++ === 0) this.firstEmptyRow = this.line;
    }
    return false;
  }

  text(cell: number): string {
    if (cell >= this.count) return "";
    const [start, end] = [this.bounds[2 * cell], this.bounds[2 * cell + 1]];
    const text = decodeNarrow(this.bytes.subarray(start, end));
    return (this.isQuoted(start, end) ? text.slice(1, -1).replaceAll('""', '"') : text).trim();
  }

  isEmpty(cell: number): boolean {
    if (cell >= this.count || this.bounds[2 * cell] === this.bounds[2 * cell + 1]) return true;
    const first = this.bytes[this.bounds[2 * cell]];
    return (first === Ascii.Quote || first > 127) && this.text(cell) === "";
  }

  readNumber(cell: number, into: CellNumber): void {
    if (cell < this.count) {
      const start = this.bounds[2 * cell];
      const end = this.bounds[2 * cell + 1];
      const margin = this.isQuoted(start, end) ? 1 : 0;
      if (into.readBytes(this.bytes, start + margin, end - margin)) return;
    }
    into.readText(this.text(cell));
  }

  /** Reads a cell such as 3:0.5. False if it has no colon. */
  readPair(cell: number, left: CellNumber, right: CellNumber): boolean {
    const { bytes } = this;
    const [start, end] = [this.bounds[2 * cell], this.bounds[2 * cell + 1]];
    let colon = start;
    while (colon < end && bytes[colon] !== Ascii.Colon) colon++;
    if (colon === end) return false;
    if (!left.readBytes(bytes, start, colon)) left.value = NaN;
    if (!right.readBytes(bytes, colon + 1, end)) right.readText(decodeNarrow(bytes.subarray(colon + 1, end)));
    return true;
  }

  code(cell: number, dictionary: TextDictionary): number {
    if (cell >= this.count) return EMPTY;
    const { bytes } = this;
    const start = this.bounds[2 * cell];
    const end = this.bounds[2 * cell + 1];
    if (!this.isQuoted(start, end)) return dictionary.codeOfBytes(bytes, start, end);
    let quote = start + 1;
    while (bytes[quote] !== Ascii.Quote) quote++;
    return quote === end - 1 ? dictionary.codeOfBytes(bytes, start + 1, quote) : dictionary.codeOfText(this.text(cell));
  }

  startsLikeComment(): boolean {
    const first = this.bytes[this.bounds[0]];
    return first === Ascii.Hash || first === Ascii.Percent;
  }

  position(cell: number): number {
    const offset = cell < this.count ? this.bounds[2 * cell] : this.bounds[2 * this.count - 1];
    return decodeNarrow(this.bytes.subarray(this.rowStart, offset)).length + 1;
  }

  private isQuoted(start: number, end: number): boolean {
    return this.bytes[start] === Ascii.Quote && end - start >= 2 && this.bytes[end - 1] === Ascii.Quote;
  }

  private isBlank(): boolean {
    // Writers mark a missing value in a single column with "", so that it is not taken for an empty row.
    if (this.count === 1 && this.bytes[this.bounds[0]] === Ascii.Quote) return false;
    for (let cell = 0; cell < this.count; cell++) if (!this.isEmpty(cell)) return false;
    return true;
  }

  /** Notes the cells of the next row, and gives the offset of its line end. */
  private splitRow(): number {
    const { bytes, delimiter, splitsAtBlanks } = this;
    const otherDelimiter = splitsAtBlanks ? Ascii.Tab : delimiter;

    this.count = this.breaksInQuotes = 0;
    for (let at = this.nextRowStart; ; at++) {
      while (bytes[at] === Ascii.Space || (bytes[at] === Ascii.Tab && delimiter !== Ascii.Tab)) at++;
      const start = at;
      if (bytes[at] === Ascii.Quote) {
        const afterQuotes = this.skipQuoted(at);
        if (afterQuotes === NEEDS_MORE) return NEEDS_MORE;
        if (afterQuotes !== NOT_QUOTED) at = afterQuotes;
      }
      let byte = bytes[at];
      while (
        byte !== delimiter &&
        (byte > Ascii.Return || (byte !== otherDelimiter && byte !== Ascii.LineFeed && byte !== Ascii.Return))
      ) {
        byte = bytes[++at];
      }
      let end = at;
      while (end > start && (bytes[end - 1] === Ascii.Space || bytes[end - 1] === Ascii.Tab)) end--;
      if (end > start || !splitsAtBlanks) this.addCell(start, end);
      if (byte === Ascii.LineFeed || byte === Ascii.Return) return at;
    }
  }

  /** The offset after the quote that closes the one at `opening`. */
  private skipQuoted(opening: number): number {
    const { bytes, filled } = this;
    let breaks = 0;
    let at = opening + 1;
    for (; at < filled && (bytes[at] !== Ascii.Quote || bytes[at + 1] === Ascii.Quote); at++) {
      if (bytes[at] === Ascii.Quote) at++;
      else if (bytes[at] === Ascii.LineFeed || (bytes[at] === Ascii.Return && bytes[at + 1] !== Ascii.LineFeed))
        breaks++;
    }
    if (at + 1 >= filled && !this.atFileEnd) return NEEDS_MORE;
    const endsCell = bytes[at + 1] === this.delimiter || bytes[at + 1] <= Ascii.Space;
    if (at >= filled || (breaks > 0 && !endsCell)) return NOT_QUOTED;
    this.breaksInQuotes += breaks;
    return at + 1;
  }

  private addCell(start: number, end: number): void {
    if (this.count === LIMITS.rowCells) throw this.rowTooLong(`${formatCount(LIMITS.rowCells)} cells`);
    if (2 * this.count === this.bounds.length) {
      const { bounds } = this;
      (this.bounds = new Int32Array(2 * bounds.length)).set(bounds);
    }
    this.bounds[2 * this.count] = start;
    this.bounds[2 * this.count++ + 1] = end;
  }

  private refill(): void {
    const kept = this.bytes.subarray(this.nextRowStart, this.filled);
    if (kept.length > LIMITS.rowBytes) throw this.rowTooLong(formatBytes(LIMITS.rowBytes));
    // A row that is cut off is split twice, so the buffer should hold many rows.
    if (8 * kept.length > this.bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(Math.min(4 * this.bytes.length, LIMITS.rowBytes + FIRST_BUFFER_BYTES));
    }
    kept.copy(this.bytes);
    const room = this.bytes.subarray(kept.length, -1);
    const added = this.source.readInto(room, this.filePosition);
    this.filePosition += added;
    this.filled = kept.length + added;
    this.atFileEnd = added < room.length;
    this.nextRowStart = 0;
    if (this.atFileEnd && this.bytes[this.filled - 1] === Ascii.DosEndOfFile) this.filled--;
    this.bytes[this.filled] = Ascii.LineFeed;
  }

  private rowTooLong(limit: string): Error {
    return errorAt("data-too-large", `Row ${this.nextLine} is longer than the limit of ${limit}.`, this.nextLine);
  }
}
