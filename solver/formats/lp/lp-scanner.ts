import { pollCancellation } from "../../model/cancellation";
import type { SourceRange } from "../../model/diagnostic";
import { MINUS_SIGNS } from "../number-text";
import { Fault } from "../program/findings";
import { quote } from "../wording";

export type Comparison = "<=" | ">=" | "=";
type Punctuation = "+" | "-" | "*" | "/" | "^" | "²" | "[" | "]" | ":" | "->";

export interface Token {
  kind: "name" | "number" | "unknown" | "end" | Comparison | Punctuation;
  text: string;
  offset: number;
  startsLine: boolean;
  range: SourceRange;
}

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+\-\u2212]?\d+)?|∞/y;
const NAME_START = "\\p{L}!\"#$%&()?@_`'{}|~";
const NAME_PART = `[${NAME_START}\\p{M}\\p{Nd}₀-₉/,.]`;
/** CPLEX's characters, any letter, and the bracketed indices that Gurobi writes. A name has a bounded length. */
const NAME = new RegExp(`[${NAME_START}](?:;?${NAME_PART}|\\[[^\\s[\\]\\\\]{0,255}\\]){0,1000}`, "uy");
const CONSTANT_COMMENT = /\\\* constant term = \S{1,40} \*\\/y;
const SYMBOL = /[<>=]=|=[<>]|->|[^]/uy;

const SPELLINGS: [Token["kind"], string][] = [
  ["<=", "<= =< < ≤ ≦ ⩽"],
  [">=", ">= => > ≥ ≧ ⩾"],
  ["=", "= =="],
  ["*", "* × · ⋅ ∗"],
  ...(["+", "-", "/", "^", "²", "[", "]", ":", "->"] as const).map((kind): [Punctuation, string] => [kind, kind]),
];
const SYMBOL_KINDS = new Map(SPELLINGS.flatMap(([kind, texts]) => texts.split(" ").map((text) => [text, kind])));

export function rangeBetween({ range: first }: Token, { range: last }: Token): SourceRange {
  return { line: first.line, column: first.column, endLine: last.endLine, endColumn: last.endColumn };
}

/** The tokens of an LP file, made as they are needed, with one of look-ahead. */
export class LpScanner {
  current: Token;
  following: Token;
  previous: Token;
  /** Where glpsol has left the objective's constant, which it writes as a comment. */
  constantComment?: Pick<Token, "text" | "range">;
  private statementStart?: Token;
  private offset = 0;
  private line = 1;
  private lineOffset = 0;
  private lastTokenLine = 0;
  private tokenCount = 0;

  constructor(readonly text: string) {
    this.previous = this.current = this.scan();
    this.following = this.scan();
  }

  beginStatement(): Token {
    return (this.statementStart = this.current);
  }

  advance(): Token {
    this.previous = this.current;
    this.current = this.following;
    this.following = this.scan();
    return this.previous;
  }

  at(kind: Token["kind"]): boolean {
    return this.current.kind === kind;
  }

  accept(kind: Token["kind"]): Token | undefined {
    return this.at(kind) ? this.advance() : undefined;
  }

  expect(kind: Token["kind"], description: string): Token {
    if (!this.at(kind)) throw this.unexpected(description);
    return this.advance();
  }

  /** What is missing at the end of a line is reported there, not on the next line. */
  unexpected(description: string): Fault {
    const { current, previous } = this;
    if (
      current.kind === "end" ||
      (current.startsLine && current.kind !== "unknown" && current !== this.statementStart)
    ) {
      return new Fault("lp-syntax", `Expected ${description} after ${quote(previous.text)}.`, previous.range);
    }
    return new Fault(
      "lp-syntax",
      `Expected ${description}, not ${quote(current.text)}.${hintFor(current)}`,
      current.range,
    );
  }

  private scan(): Token {
    if (++this.tokenCount % 4096 === 0) pollCancellation();
    this.skipBlanks();
    const { offset, line } = this;
    const [kind, text] = this.classify();
    const range = this.rangeHere(text);
    const startsLine = line > this.lastTokenLine;
    this.lastTokenLine = line;
    this.offset += text.length;
    return { kind, text, offset, startsLine, range };
  }

  private classify(): [Token["kind"], string] {
    const number = this.match(NUMBER);
    if (number) return ["number", number];
    const name = this.match(NAME);
    if (name) return [/^inf(inity)?$/i.test(name) ? "number" : "name", name];
    const symbol = this.match(SYMBOL);
    if (!symbol) return ["end", ""];
    return [SYMBOL_KINDS.get(symbol) ?? SYMBOL_KINDS.get(symbol.replace(MINUS_SIGNS, "-")) ?? "unknown", symbol];
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? this.text.slice(this.offset, pattern.lastIndex) : undefined;
  }

  private skipBlanks(): void {
    const { text } = this;
    for (let inComment = false; this.offset < text.length; this.offset++) {
      const character = text[this.offset];
      if (character === "\n" || character === "\r") {
        if (character === "\n" || text[this.offset + 1] !== "\n") this.line++;
        this.lineOffset = this.offset + 1;
        inComment = false;
      } else if (character === "\\") {
        inComment = true;
        const comment = this.match(CONSTANT_COMMENT);
        if (comment) this.constantComment ??= { text: comment.split(" ")[4], range: this.rangeHere(comment) };
      } else if (!inComment && character !== " " && !/[\s\u200b]/.test(character)) return;
    }
  }

  private rangeHere({ length }: string): SourceRange {
    const { line } = this;
    const column = this.offset - this.lineOffset + 1;
    return { line, column, endLine: line, endColumn: column + length };
  }
}

function hintFor({ text }: Token): string {
  if (text === ";") return " Statements end in semicolons in lp_solve's dialect, and only the CPLEX dialect is read.";
  if (text === "\ufffd")
    return " A letter was lost here because the file was opened in the wrong encoding. Reopen it in its own, such as Windows-1252.";
  return text === "," ? " Write numbers with a decimal point and no separators." : "";
}
