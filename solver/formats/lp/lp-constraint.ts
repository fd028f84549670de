import { Fault } from "../program/findings";
import { asBound } from "../program/program";
import type { LimitNumber } from "../program/written-limits";
import { quote } from "../wording";
import type { ExpressionReader, Expression, SignedNumber } from "./lp-expression";
import { rangeBetween, type Comparison, type Token } from "./lp-scanner";
import { headingAt } from "./lp-sections";

export interface Limits {
  lower?: number;
  upper?: number;
  numbers: LimitNumber[];
}

const NEXT_COMPARISON = /[^\r\n\\:<>=≤≥]*[<>=≤≥]/y;
/** A number, and the spaces and comments after it. */
const LONE_NUMBER = /[+-]? *[\d.]+(?:e[+-]?\d+)?((?:\s|\\[^\r\n]*){0,1000})/iy;
const MIRRORED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

/** What `expression COMPARISON value` asks of the expression. */
export function limitsOf(comparison: Comparison, { value, range }: SignedNumber): Limits {
  const end = ({ "<=": "upper", ">=": "lower", "=": "both" } as const)[comparison];
  const numbers = [{ value, end, literal: { range } }];
  return { ...(end !== "upper" && { lower: value }), ...(end !== "lower" && { upper: value }), numbers };
}

/** What `near COMPARISON expression` asks, with the far end of `a <= … <= b` if one follows. */
export function limitsAround(reader: ExpressionReader, near: SignedNumber, first: Comparison): Limits {
  const limits = limitsOf(MIRRORED[first], near);
  const second = reader.comparison();
  if (!second) return limits;
  if (second !== first || first === "=")
    throw new Fault("lp-syntax", "A range needs two <= or two >=.", reader.scanner.previous.range);
  const far = limitsOf(second, reader.signedNumber());
  return { ...limits, ...far, numbers: [...limits.numbers, ...far.numbers] };
}

/** Reads `name: terms <= number`, with the number on either side or on both. */
export function readConstraint(reader: ExpressionReader, names: Set<string>): void {
  const { scanner, program, findings } = reader;
  const start = scanner.current;
  const label = reader.label();
  const [{ terms, constant, constantRange, quadratic }, { lower = -Infinity, upper = Infinity, numbers }] =
    readRelation(reader);
  requireEndOfConstraint(reader);
  const range = rangeBetween(start, scanner.previous);
  if (!Number.isFinite(constant) || Number.isNaN(lower) || Number.isNaN(upper)) {
    throw new Fault("bad-number", "Infinity can only stand alone, as one side of a constraint.", range);
  }
  if (constant !== 0 && constantRange) {
    const message = "This constant is moved to the other side. Some readers ignore it or refuse it.";
    findings.warn("constant-moved", message, constantRange);
  }
  const name = label ? uniqueName(label, names, reader) : nameByLine(start, reader);
  const row = program.addRow(name, range, asBound(asBound(lower) - constant), asBound(asBound(upper) - constant));
  for (const number of numbers) program.rowLimits.note(row.index, number);
  if (quadratic) program.addQuadraticRow(row, quadratic);
  for (const [column, value] of terms) if (value !== 0) program.coefficients.add(row.index, column.index, value);
}

function readRelation(reader: ExpressionReader): [Expression, Limits] {
  const { scanner } = reader;
  const start = scanner.current;
  const left = reader.expression();
  const leftNumber = { value: left.constant, range: rangeBetween(start, scanner.previous) };
  const comparison = reader.comparison();
  if (!comparison) throw scanner.unexpected('"+", "-" or a comparison such as "<="');
  if (left.terms.size > 0 || left.quadratic || atLoneNumber(reader, left.constant))
    return [left, limitsOf(comparison, rightSide(reader))];
  const middle = reader.expression();
  if ((middle.terms.size === 0 && !middle.quadratic) || !left.constantRange) throw scanner.unexpected("a variable");
  return [middle, limitsAround(reader, leftNumber, comparison)];
}

/**
 * Whether the right side is one number, as in the row `0 >= -3` that has no variables. The line's end can only settle
 * that after a 0: in `20 <= 2`, the 2 is more likely the coefficient of a variable on the next line.
 */
function atLoneNumber({ scanner, section }: ExpressionReader, left: number): boolean {
  const { text, current } = scanner;
  LONE_NUMBER.lastIndex = current.offset;
  const gap = LONE_NUMBER.exec(text)?.[1];
  if (gap === undefined) return false;
  const next = { ...current, kind: "name", offset: LONE_NUMBER.lastIndex } as const;
  const rest = text.slice(next.offset, next.offset + 300);
  if (rest === "" || /^[^\s:<>=+-]+\s*:/.test(rest) || headingAt({ text, current: next }, section)) return true;
  return /[\r\n]/.test(gap) && (left === 0 || /^[\d.+-]/.test(rest));
}

function rightSide(reader: ExpressionReader): SignedNumber {
  const { current } = reader.scanner;
  if (current.kind === "name" && !current.startsLine) throw variableOnRight(current);
  return reader.signedNumber();
}

/**
 * Another constraint may follow on the same line, if it has a label or its comparison is on that line too. Otherwise
 * `x >= 2 y` would end at the 2, and y would quietly join the next line's constraint.
 */
function requireEndOfConstraint({ scanner, findings, atLabel, atSectionEnd }: ExpressionReader): void {
  const { current, following, previous } = scanner;
  if (current.startsLine || atSectionEnd || atLabel) return;
  NEXT_COMPARISON.lastIndex = current.offset;
  const isApart = current.offset > previous.offset + previous.text.length;
  if (isApart && ["name", "number", "+", "-", "["].includes(current.kind) && NEXT_COMPARISON.test(scanner.text)) {
    const message = `A new constraint is read from here on. If ${quote(previous.text)} was meant to multiply ${quote(current.text)}, move that term to the left.`;
    if (current.kind === "name" && ["<=", ">=", "="].includes(following.kind))
      findings.warn("shared-line", message, current.range);
    return;
  }
  if (current.kind === "->")
    throw new Fault("unsupported-content", "Indicator constraints are not supported.", current.range);
  const name = [current, following].find((token) => token.kind === "name" && !token.startsLine);
  throw name && current.kind !== "unknown" ? variableOnRight(name) : scanner.unexpected("the end of the constraint");
}

function variableOnRight({ text, range }: Token): Fault {
  return new Fault("lp-syntax", `The right side must be one number. Move ${quote(text)} to the left.`, range);
}

/** A second unnamed constraint on a line is told apart by where it starts. */
function nameByLine({ range: { line, column } }: Token, { program }: ExpressionReader): string {
  return program.rows.at(-1)?.range.line === line ? `line ${line}:${column}` : `line ${line}`;
}

function uniqueName({ text, range }: Token, names: Set<string>, { findings }: ExpressionReader): string {
  if (names.has(text)) findings.error("duplicate-name", `There is already a constraint named ${quote(text)}.`, range);
  names.add(text);
  return text;
}
