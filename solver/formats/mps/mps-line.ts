import type { SourceRange } from "../../model/diagnostic";
import type { Literal } from "../../model/limit";
import { parseNumber } from "../number-text";
import { Fault } from "../program/findings";
import { quote } from "../wording";
import type { Layout } from "./layout";

/** The fields of the fixed layout, as offsets from the start of the line with exclusive ends. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];

function isSpace(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code <= 32 || (code > 127 && /\s/.test(text[at]));
}

/** One line of an MPS file, cut into its non-empty fields. */
export class MpsLine {
  readonly fields: string[] = [];
  private readonly starts: number[] = [];

  constructor(
    private readonly text: string,
    readonly lineNumber: number,
    private readonly layout: Layout,
  ) {
    if (layout === "fixed") this.cutByColumns();
    else this.cutAtSpaces();
  }

  get isIndented(): boolean {
    return this.starts[0] > 0;
  }

  get startsInThirdField(): boolean {
    return this.starts[0] === FIXED_FIELDS[2][0];
  }

  range(first = 0, last = this.fields.length - 1): SourceRange {
    const { lineNumber: line, starts, fields } = this;
    return { line, column: starts[first] + 1, endLine: line, endColumn: starts[last] + fields[last].length + 1 };
  }

  /** Where another number could be written in place of this field's. In the fixed layout, that is all its columns. */
  literal(field: number): Literal {
    const range = this.range(field, field);
    const columns = this.layout === "fixed" && FIXED_FIELDS.find(([, end]) => this.starts[field] < end);
    if (!columns) return { range };
    const [start, end] = columns;
    return {
      range: { ...range, column: start + 1, endColumn: Math.min(end, this.text.length) + 1 },
      width: end - start,
    };
  }

  /** A fault in one field, or in the whole line. */
  fault(code: string, message: string, field?: number): Fault {
    return new Fault(code, message, this.range(field, field));
  }

  /** May be infinite. */
  bound(field: number): number {
    const text = this.fields[field];
    const value = parseNumber(text);
    if (!Number.isNaN(value)) return value;
    const hint = /\d,\d/.test(text) ? " Write it with a decimal point and no separators." : "";
    throw this.fault("bad-number", `${quote(text)} is not a number.${hint}`, field);
  }

  coefficient(field: number): number {
    const value = this.bound(field);
    if (Number.isFinite(value)) return value;
    throw this.fault("bad-number", `A coefficient must be finite, and ${quote(this.fields[field])} is not.`, field);
  }

  private cutAtSpaces(): void {
    const { text } = this;
    for (let at = 0; at < text.length; at++) {
      if (isSpace(text, at)) continue;
      const start = at;
      while (at < text.length && !isSpace(text, at)) at++;
      this.fields.push(text.slice(start, at));
      this.starts.push(start);
    }
  }

  private cutByColumns(): void {
    for (const [start, end] of FIXED_FIELDS) {
      const field = this.text.slice(start, end).trim();
      if (field === "") continue;
      this.fields.push(field);
      this.starts.push(this.text.indexOf(field, start));
    }
  }
}
