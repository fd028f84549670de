import { Fault } from "../program/findings";
import { asBound, type LimitNumber } from "../program/program";
import { quote } from "../wording";
import type { ExpressionReader, LinearExpression, SignedNumber } from "./lp-expression";
import { rangeBetween, type Comparison, type Token } from "./lp-scanner";

export interface Limits {
  lower?: number;
  upper?: number;
  numbers: LimitNumber[];
}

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
  const [{ terms, constant, constantRange }, { lower = -Infinity, upper = Infinity, numbers }] = readRelation(reader);
  requireEndOfConstraint(reader);
  const range = rangeBetween(start, scanner.previous);
  if (!Number.isFinite(constant) || Number.isNaN(lower) || Number.isNaN(upper)) {
    throw new Fault("bad-number", "Infinity can only stand alone, as one side of a constraint.", range);
  }
  if (constant !== 0 && constantRange) {
    const message = "This constant is moved to the other side. Some readers ignore it or refuse it.";
    findings.warn("constant-moved", message, constantRange);
  }
  const name = label ? uniqueName(label, names, reader) : `line ${start.range.line}`;
  const row = program.addRow(name, range, asBound(asBound(lower) - constant), asBound(asBound(upper) - constant));
  row.numbers = numbers;
  for (const [column, value] of terms) if (value !== 0) program.coefficients.add(row.index, column.index, value);
}

function readRelation(reader: ExpressionReader): [LinearExpression, Limits] {
  const { scanner } = reader;
  const start = scanner.current;
  const left = reader.expression();
  const leftNumber = { value: left.constant, range: rangeBetween(start, scanner.previous) };
  const comparison = reader.comparison();
  if (!comparison) throw scanner.unexpected('"+", "-" or a comparison such as "<="');
  if (left.terms.size > 0 || atLoneNumber(reader)) return [left, limitsOf(comparison, rightSide(reader))];
  const middle = reader.expression();
  if (middle.terms.size === 0 || !left.constantRange) throw scanner.unexpected("a variable");
  return [middle, limitsAround(reader, leftNumber, comparison)];
}

/** Whether the rest of the line is one number, as in the row `0 >= -3` that has no variables. */
function atLoneNumber({ scanner }: ExpressionReader): boolean {
  const { offset } = scanner.current;
  return /^[+-]? *[\d.]+(?:e[+-]?\d+)?[ \t]*(?:[\r\n\\]|$)/i.test(scanner.text.slice(offset, offset + 80));
}

function rightSide(reader: ExpressionReader): SignedNumber {
  const { current } = reader.scanner;
  if (current.kind === "name" && !current.startsLine) throw variableOnRight(current);
  return reader.signedNumber();
}

/** Without this, `x >= 2 y` would end at the 2, and y would quietly join the next constraint. */
function requireEndOfConstraint({ scanner, atLabel }: ExpressionReader): void {
  const { current, following } = scanner;
  if (current.startsLine || current.kind === "end" || atLabel) return;
  if (current.kind === "->")
    throw new Fault("unsupported-content", "Indicator constraints are not supported.", current.range);
  const name = [current, following].find((token) => token.kind === "name" && !token.startsLine);
  throw name && current.kind !== "unknown" ? variableOnRight(name) : scanner.unexpected("the end of the constraint");
}

function variableOnRight({ text, range }: Token): Fault {
  return new Fault("lp-syntax", `The right side must be one number. Move ${quote(text)} to the left.`, range);
}

function uniqueName({ text, range }: Token, names: Set<string>, { findings }: ExpressionReader): string {
  if (names.has(text)) findings.error("duplicate-name", `There is already a constraint named ${quote(text)}.`, range);
  names.add(text);
  return text;
}
