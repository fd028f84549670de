import type { LineIndex } from "./line-index";
import * as T from "./tokens";
import { is, type Token } from "./tokens";
import type { Section } from "./tree";

/** The tokens of one statement or section header. */
export interface Sentence {
  tokens: Token[];
  /** The section in force; for a header, the one that it opens. */
  section: Section;
  isHeader: boolean;
}

/** How many tokens the `name:` or `name{…}:` at `from` takes, or 0 if there is none. */
export function labelLength(tokens: readonly Token[], from = 0): number {
  if (!is(tokens[from], T.Identifier)) return 0;
  let at = from + 1;
  if (is(tokens[at], T.OpenCurly)) {
    do at++;
    while (at < tokens.length && !is(tokens[at], T.OpenCurly, T.CloseCurly));
    at++;
  }
  return is(tokens[at], T.Colon) ? at + 1 - from : 0;
}

class Splitter {
  private readonly startsLine: boolean[];
  /** For an opening bracket that is closed before the next keyword starts a line, the index of its partner. */
  private readonly partner = new Map<number, number>();
  private section: Section = "declarations";

  constructor(
    private readonly tokens: Token[],
    lines: LineIndex,
  ) {
    let lineEnd = -1;
    this.startsLine = tokens.map(({ startOffset }) => {
      if (startOffset < lineEnd) return false;
      lineEnd = lines.lineSpan(lines.lineAt(startOffset)).end;
      return true;
    });
    const open: number[] = [];
    tokens.forEach((token, at) => {
      if (this.startsLine[at] && is(token, T.Starter)) open.length = 0;
      if (is(token, T.Opener)) open.push(at);
      const opener = is(token, T.Closer) ? open.pop() : undefined;
      if (opener !== undefined) this.partner.set(opener, at);
    });
  }

  split(): Sentence[] {
    const sentences: Sentence[] = [];
    for (let from = 0, to; from < this.tokens.length; from = to) {
      const headerEnd = this.readHeader(from);
      to = headerEnd ?? this.statementEnd(from);
      sentences.push({ tokens: this.tokens.slice(from, to), section: this.section, isHeader: headerEnd !== undefined });
    }
    return sentences;
  }

  /** A header may carry a colon, and its first entry may follow on the same line. */
  private readHeader(from: number): number | undefined {
    const { tokens, startsLine } = this;
    if (!is(tokens[from], T.SubjectWord, T.OptionsWord)) return undefined;
    this.section = is(tokens[from], T.SubjectWord) ? "constraints" : "options";
    let to = from + 1;
    if (this.section === "constraints" && is(tokens[to], T.Identifier) && !startsLine[to]) to++;
    return is(tokens[to], T.Colon) && !startsLine[to] ? to + 1 : to;
  }

  /** A bracket that is never closed does not hold its statement open, so that one slip spoils one statement. */
  private statementEnd(from: number): number {
    let at = from;
    do at = (this.partner.get(at) ?? at) + 1;
    while (at < this.tokens.length && (!this.startsLine[at] || this.continuesAt(at)));
    return at;
  }

  private continuesAt(at: number): boolean {
    const { tokens, section } = this;
    if (is(tokens[at], T.Starter)) return false;
    if (section === "constraints" && labelLength(tokens, at) > 0) return false;
    if (section === "options" && is(tokens[at + 1], T.Equals)) return false;
    return T.asksForMore(tokens[at - 1]);
  }
}

/** A statement ends with its line, unless a bracket is open or the line ends in a binary operator. */
export function splitStatements(tokens: Token[], lines: LineIndex): Sentence[] {
  return new Splitter(tokens, lines).split();
}
