import { isAscii } from "node:buffer";
import { Ascii } from "../files/ascii";
import { decodeNarrow } from "../files/decode-text";

export const EMPTY = -1;
/** The hash, start, end and code of an entry. */
const FIELDS = 4;

/**
 * Numbers the distinct texts of a column. A cell of a file is looked up by its bytes, so that no cell costs a
 * string.
 */
export class TextDictionary {
  private textCount = 0;
  /** Open addressing, at most half full. A slot holds the offset of an entry plus one, or zero if it is free. */
  private slots = new Int32Array(64);
  private entries = new Int32Array(32 * FIELDS);
  private entriesUsed = 0;
  /** The bytes of every entry, one after another. */
  private pool = Buffer.allocUnsafeSlow(256);
  private poolUsed = 0;
  private readonly byText = new Map<string, number>();

  /** `reserve` is told of each new text, and throws if there is too much. */
  constructor(private readonly reserve: (characters: number) => void) {}

  /** Spaces at the ends, the kind of a space and the way an accent is stored do not tell texts apart. */
  codeOfText(text: string): number {
    let code = this.byText.get(text);
    if (code === undefined) {
      const bytes = Buffer.from(
        text
          .normalize("NFC")
          .replace(/\p{Zs}/gu, " ")
          .trim(),
      );
      code = this.lookUp(bytes, 0, bytes.length, "tidy");
      // Only a short cut, for the columns of a few categories that are most common.
      if (this.byText.size < 10_000) this.byText.set(text, code);
    }
    return code;
  }

  /** The bytes are those of a cell without its quotes. */
  codeOfBytes(bytes: Buffer, start: number, end: number): number {
    return this.lookUp(bytes, start, end, "as-written");
  }

  /** By code. The first entry with a code is its tidy UTF-8, and any later one is another way to write it. */
  texts(): string[] {
    const { entries, pool } = this;
    // Cutting up one string is several times as fast as decoding each text by itself.
    const all = isAscii(pool.subarray(0, this.poolUsed)) ? pool.toString("latin1", 0, this.poolUsed) : undefined;
    const texts = new Array<string>(this.textCount);
    for (let entry = 0, code = 0; entry < this.entriesUsed; entry += FIELDS) {
      if (entries[entry + 3] !== code) continue;
      const [start, end] = [entries[entry + 1], entries[entry + 2]];
      texts[code++] = all?.slice(start, end) ?? pool.toString("utf8", start, end);
    }
    return texts;
  }

  private lookUp(bytes: Buffer, start: number, end: number, form: "tidy" | "as-written"): number {
    if (start === end) return EMPTY;
    let hash = 0x811c9dc5 | 0;
    let allBits = 0;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at], 0x01000193);
      allBits |= bytes[at];
    }
    hash ^= hash >>> 15;
    const known = this.find(hash, bytes, start, end);
    if (known >= 0) return this.entries[known + 3];

    this.reserve(end - start);
    if (form === "tidy" || (allBits < 128 && bytes[start] > Ascii.Space && bytes[end - 1] > Ascii.Space))
      return this.add(hash, bytes, start, end, this.textCount++);
    const code = this.codeOfText(decodeNarrow(bytes.subarray(start, end)));
    return this.find(hash, bytes, start, end) >= 0 ? code : this.add(hash, bytes, start, end, code);
  }

  /** The offset of the entry with these bytes, or -1. */
  private find(hash: number, bytes: Buffer, start: number, end: number): number {
    const { slots, entries, pool } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const entry = slots[slot] - 1;
      if (entries[entry] !== hash || entries[entry + 2] - entries[entry + 1] !== end - start) continue;
      let at = start;
      for (let from = entries[entry + 1]; at < end && pool[from] === bytes[at]; from++) at++;
      if (at === end) return entry;
    }
    return -1;
  }

  private add(hash: number, bytes: Buffer, start: number, end: number, code: number): number {
    if (this.entriesUsed === this.entries.length) this.growEntries();
    if (this.poolUsed + end - start > this.pool.length) {
      const { pool } = this;
      pool.copy((this.pool = Buffer.allocUnsafeSlow(2 * (this.poolUsed + end - start))));
    }
    const { entries, entriesUsed: entry, pool } = this;
    entries[entry] = hash;
    entries[entry + 1] = this.poolUsed;
    for (let at = start; at < end; at++) pool[this.poolUsed++] = bytes[at];
    entries[entry + 2] = this.poolUsed;
    entries[entry + 3] = code;
    this.place(entry);
    this.entriesUsed += FIELDS;
    return code;
  }

  private growEntries(): void {
    const { entries } = this;
    (this.entries = new Int32Array(2 * entries.length)).set(entries);
    this.slots = new Int32Array(2 * this.slots.length);
    for (let entry = 0; entry < this.entriesUsed; entry += FIELDS) this.place(entry);
  }

  private place(entry: number): void {
    const mask = this.slots.length - 1;
    let slot = this.entries[entry] & mask;
    while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
    this.slots[slot] = entry + 1;
  }
}
