import { pollCancellation } from "../../model/cancellation";
import type { SourceRange } from "../../model/diagnostic";
import { Ascii } from "../files/ascii";
import { parseNumber } from "../number-text";
import { Fault } from "../program/findings";
import { countOf, formatCount, quote } from "../wording";

export interface Dialect {
  /** The code of its syntax errors. */
  code: string;
  /** Characters that count as spaces. */
  punctuation: string;
  /** Characters that start a comment, where a field would start. */
  commentMarks: string;
}

const enum Kind {
  Letter,
  Space,
  CommentMark,
  LineEnd,
}

/** Steps through a text field by field, and knows which fields share a line. A line may be of any length. */
export class FieldLines {
  line = 1;
  /** Told of each comment, from its mark to the end of its line. */
  onComment?: (comment: string, range: SourceRange) => void;
  private readonly kinds = new Uint8Array(128).fill(Kind.Space, 0, Ascii.Space + 1);
  private lineStart = 0;
  /** Of the field that was read last. */
  private start = 0;
  private end = 0;
  private fieldLine = 1;
  private fieldLineStart = 0;
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {
    for (const mark of dialect.punctuation) this.kinds[mark.charCodeAt(0)] = Kind.Space;
    for (const mark of dialect.commentMarks) this.kinds[mark.charCodeAt(0)] = Kind.CommentMark;
    this.kinds[Ascii.LineFeed] = this.kinds[Ascii.Return] = Kind.LineEnd;
  }

  /** The field that was read last. */
  get field(): string {
    return this.text.slice(this.start, this.end);
  }

  get range(): SourceRange {
    const { fieldLine: line, fieldLineStart: lineStart } = this;
    return { line, column: this.start - lineStart + 1, endLine: line, endColumn: this.end - lineStart + 1 };
  }

  /** From the start of the line to the end of the field that was read last. */
  get lineRange(): SourceRange {
    return { ...this.range, column: 1 };
  }

  /** Moves to the next field, on this line or a later one. False at the end of the text. */
  skipToField(): boolean {
    const { text } = this;
    while (!this.hasField()) {
      if (this.at >= text.length) return false;
      if (this.kindAt(this.at) === Kind.CommentMark) {
        const start = this.at;
        this.skipLine();
        const { line, lineStart } = this;
        const range = { line, column: start - lineStart + 1, endLine: line, endColumn: this.at - lineStart + 1 };
        this.onComment?.(text.slice(start, this.at), range);
        continue;
      }
      this.at += text.charCodeAt(this.at) === Ascii.Return && text.charCodeAt(this.at + 1) === Ascii.LineFeed ? 2 : 1;
      this.lineStart = this.at;
      if (++this.line % 4096 === 0) pollCancellation();
    }
    return true;
  }

  /** As `skipToField`, where the text must go on. */
  expectField(what: string): this {
    if (this.skipToField()) return this;
    throw this.fault(`The file ends where ${what} should come, so it may be cut short.`, "missing-end");
  }

  /** Whether this line has another field. */
  hasField(): boolean {
    while (this.kindAt(this.at) === Kind.Space) this.at++;
    return this.kindAt(this.at) === Kind.Letter;
  }

  skipLine(): void {
    while (this.kindAt(this.at) !== Kind.LineEnd) this.at++;
  }

  endLine(): void {
    if (this.hasField()) throw this.fault(`Expected the end of the line, not ${quote(this.word(""))}.`);
  }

  word(what: string): string {
    this.read(what);
    return this.field;
  }

  /** Finite. */
  number(what: string): number {
    this.read(what);
    const whole = this.digits();
    const value = whole >= 0 ? whole : parseNumber(this.field);
    if (Number.isFinite(value)) return value;
    throw this.fault(`Expected a finite number for ${what}, not ${quote(this.field)}.`, "bad-number");
  }

  integer(what: string, least: number, most: number): number {
    const value = this.number(what);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    if (most < least) throw this.fault(`This gives ${what}, but the file declares none.`);
    throw this.fault(`Expected ${what} from ${formatCount(least)} to ${formatCount(most)}, not ${quote(this.field)}.`);
  }

  /** How many fields follow. It is checked against what is left of the text, so memory can be set aside for them. */
  count(what: string, most: number): number {
    const count = this.integer(`the number of ${what}s`, 0, most);
    if (2 * count <= this.text.length - this.at) return count;
    throw this.fault(`The file is too short to hold ${countOf(count, what)}, so it may be cut short.`, "missing-end");
  }

  /** At the field that was read last. */
  fault(message: string, code = this.dialect.code): Fault {
    return new Fault(code, message, this.range);
  }

  private read(what: string): void {
    if (!this.hasField()) throw this.fault(`Expected ${what} after ${quote(this.field)}.`);
    this.fieldLine = this.line;
    this.fieldLineStart = this.lineStart;
    this.start = this.at;
    for (let kind = Kind.Letter; kind === Kind.Letter || kind === Kind.CommentMark;) kind = this.kindAt(++this.at);
    this.end = this.at;
  }

  /** The field's value if it is a few digits, as most are, and else -1. */
  private digits(): number {
    if (this.end - this.start > 9) return -1;
    let value = 0;
    for (let at = this.start; at < this.end; at++) {
      const digit = this.text.charCodeAt(at) - Ascii.Zero;
      if (digit < 0 || digit > 9) return -1;
      value = 10 * value + digit;
    }
    return value;
  }

  private kindAt(at: number): Kind {
    if (at >= this.text.length) return Kind.LineEnd;
    const code = this.text.charCodeAt(at);
    return code < 128 ? this.kinds[code] : /\s/.test(this.text[at]) ? Kind.Space : Kind.Letter;
  }
}
