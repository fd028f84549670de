import type { SourceRange } from "../../model/diagnostic";
import { parseNumber } from "../number-text";
import { Fault, type Findings } from "../program/findings";
import type { Column, Program } from "../program/program";
import { QuadraticPart } from "../program/quadratic-part";
import { quote } from "../wording";
import { rangeBetween, type Comparison, type LpScanner, type Token } from "./lp-scanner";
import { headingAt, isObjective, type Heading, type Section } from "./lp-sections";

/** A number with its signs, and where they stand. */
export interface SignedNumber {
  value: number;
  range: SourceRange;
}

export interface Expression {
  terms: Map<Column, number>;
  constant: number;
  constantRange?: SourceRange;
  quadratic?: QuadraticPart;
}

/** The pieces that objectives, constraints and bounds are made of. */
export class ExpressionReader {
  section?: Section;

  constructor(
    readonly scanner: LpScanner,
    readonly program: Program,
    readonly findings: Findings,
  ) {}

  /** The heading that comes next, between two statements. Within a line, a variable's name is never one. */
  get heading(): Heading | undefined {
    const { current } = this.scanner;
    const heading = headingAt(this.scanner, this.section);
    const isOneWord = heading?.end === current.offset + current.text.length;
    return current.startsLine || !isOneWord || !this.program.columns.has(current.text) ? heading : undefined;
  }

  get atSectionEnd(): boolean {
    return this.scanner.at("end") || this.heading !== undefined;
  }

  /** The same where a variable could come next, as `gen` does in `3 gen`, and `st` in `3 st + x` but not in `3 st x`. */
  get atSectionEndInTerm(): boolean {
    const { current, following } = this.scanner;
    if (current.startsLine || current.kind === "end") return this.atSectionEnd;
    if (!this.section || !isObjective(this.section) || this.heading?.section !== "constraints") return false;
    return !following.startsLine && (following.kind === "name" || following.kind === "number");
  }

  get atLabel(): boolean {
    const { current, following } = this.scanner;
    return following.kind === ":" && (current.kind === "name" || current.kind === "number");
  }

  label(): Token | undefined {
    if (!this.atLabel) return undefined;
    const label = this.scanner.advance();
    this.scanner.advance();
    return label;
  }

  comparison(): Comparison | undefined {
    const { kind } = this.scanner.current;
    if (kind !== "<=" && kind !== ">=" && kind !== "=") return undefined;
    this.scanner.advance();
    return kind;
  }

  /** May be infinite. */
  signedNumber(): SignedNumber {
    const start = this.scanner.current;
    const sign = this.sign() ?? 1;
    const number = this.scanner.expect("number", "a number");
    return { value: sign * parseNumber(number.text), range: rangeBetween(start, number) };
  }

  variable(): Column {
    if (this.atLabel || this.atSectionEndInTerm) throw this.scanner.unexpected("a variable");
    const { text, range } = this.scanner.expect("name", "a variable");
    if (!this.program.columns.has(text) && /\/[\d.]+$/.test(text)) {
      const message = `${quote(text)} is read as one name, because a name may hold a slash. Put any factor in front.`;
      this.findings.warn("slash-in-name", message, range);
    }
    return this.program.column(text, range);
  }

  /** Reads terms for as long as signs join them. There may be none. */
  expression(): Expression {
    const result: Expression = { terms: new Map(), constant: 0 };
    const { scanner } = this;
    const startsTerm = scanner.at("number") || scanner.at("[") || this.atVariable;
    for (let sign = this.sign() ?? (startsTerm ? 1 : undefined); sign !== undefined; sign = this.sign()) {
      if (scanner.at("[")) this.readBracket(sign, result);
      else this.readTerm(sign, result);
    }
    return result;
  }

  private get atVariable(): boolean {
    return this.scanner.at("name") && !this.atLabel && !this.atSectionEndInTerm;
  }

  /** Writers put `+ -3 x`, so signs may come in a row. */
  private sign(): number | undefined {
    let sign: number | undefined;
    while (this.scanner.at("+") || this.scanner.at("-"))
      sign = (sign ?? 1) * (this.scanner.advance().kind === "-" ? -1 : 1);
    return sign;
  }

  private readTerm(sign: number, into: Expression): void {
    const { scanner } = this;
    const number = scanner.accept("number");
    if (number && !scanner.accept("*") && !this.atVariable) {
      into.constant += sign * parseNumber(number.text);
      into.constantRange ??= number.range;
      return;
    }
    const column = this.variable();
    const total = (into.terms.get(column) ?? 0) + sign * (number ? parseNumber(number.text) : 1);
    into.terms.set(column, finite(total, number ?? scanner.previous));
    if (!scanner.at("^") && !scanner.at("²") && !scanner.at("*")) return;
    if (scanner.following.kind === "number" && scanner.at("*"))
      throw scanner.unexpected("the coefficient in front of its variable");
    const example = `[ 2 x^2 + 4 x * y ]${this.section === "constraints" ? "" : " / 2"}`;
    throw new Fault("lp-syntax", `Squares and products go in brackets, as in ${example}.`, scanner.current.range);
  }

  /** The objective holds ½x'Qx and a row x'Qx, so either way a bracket gives its Q. */
  private readBracket(outerSign: number, into: Expression): void {
    const { scanner } = this;
    const opening = scanner.advance();
    const part = new QuadraticPart(opening.range);
    for (let sign = this.sign() ?? (scanner.at("]") ? undefined : 1); sign !== undefined; sign = this.sign()) {
      this.readQuadraticTerm(outerSign * sign, part);
    }
    const closing = scanner.expect("]", '"+", "-" or "]"');
    const isInObjective = this.section !== undefined && isObjective(this.section);
    const isDivided = scanner.accept("/") !== undefined;
    if (isDivided ? Number(scanner.accept("number")?.text) !== 2 : isInObjective) {
      const message = isInObjective
        ? 'The bracket must be followed by "/ 2". Readers differ on whether to halve it otherwise.'
        : "A bracket can only be divided by 2.";
      throw new Fault("lp-syntax", message, rangeBetween(closing, scanner.previous));
    }
    part.range = rangeBetween(opening, scanner.previous);
    const scale = isDivided && !isInObjective ? 0.5 : 1;
    if (into.quadratic || scale !== 1) (into.quadratic ??= new QuadraticPart(part.range)).addPart(part, scale);
    else into.quadratic = part;
  }

  private readQuadraticTerm(sign: number, into: QuadraticPart): void {
    const { scanner } = this;
    const number = scanner.accept("number");
    if (number) scanner.accept("*");
    const value = sign * (number ? finite(parseNumber(number.text), number) : 1);
    const first = this.variable();
    const second = scanner.accept("*") ? this.variable() : this.squared(first);
    // a·x·y is x'Qx with a/2 on each side of the diagonal.
    into.addPair(first.index, second.index, first === second ? value : value / 2);
  }

  private squared(column: Column): Column {
    const { scanner } = this;
    if (scanner.accept("²")) return column;
    scanner.expect("^", '"^ 2" or "*" and a variable');
    if (Number(scanner.current.text) !== 2) throw scanner.unexpected("the exponent 2");
    scanner.advance();
    return column;
  }
}

function finite(value: number, token: Token): number {
  if (Number.isFinite(value)) return value;
  throw new Fault("bad-number", "A coefficient must be finite.", token.range);
}
