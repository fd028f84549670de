import type { SourceRange } from "../../model/diagnostic";
import type { Span } from "./tree";

/** Lines and columns start at 1, and columns count UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

/** Converts between offsets and positions. LF, CRLF and CR each end a line. */
export class LineIndex {
  private readonly starts = [0];

  constructor(private readonly text: string) {
    for (const lineEnd of text.matchAll(/\r\n?|\n/g)) this.starts.push(lineEnd.index + lineEnd[0].length);
  }

  lineAt(offset: number): number {
    let [low, high] = [1, this.starts.length];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle - 1] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  rangeOf({ start, end }: Span): SourceRange {
    const [line, endLine] = [this.lineAt(start), this.lineAt(end)];
    return { line, column: start - this.starts[line - 1] + 1, endLine, endColumn: end - this.starts[endLine - 1] + 1 };
  }

  /** A position past the end of its line, or of the text, stands for that end. */
  offsetAt({ line, column }: Position): number {
    if (line > this.starts.length) return this.text.length;
    const { start, end } = this.lineSpan(Math.max(1, line));
    return Math.min(end, start + Math.max(0, column - 1));
  }

  /** The line without its line break. */
  lineSpan(line: number): Span {
    const start = this.starts[line - 1];
    let end = this.starts[line] ?? this.text.length;
    while (end > start && "\r\n".includes(this.text[end - 1])) end--;
    return { start, end };
  }
}
