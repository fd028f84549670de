import type { Finding } from "../finding";
import { closestWord, withSuggestion } from "../spelling";
import { excerpt } from "../wording";
import type { ListWithGaps } from "./expression-grammar";
import { labelLength, type Sentence } from "./split-statements";
import * as T from "./tokens";
import { endOf, is, spanOf, type Token } from "./tokens";
import type { Span } from "./tree";

const STARTING_WORDS = ["param", "data", "var", "minimize", "maximize", "subject", "options"];
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const RELATION_MEANT: Record<string, string> = { "=": "==", "<": "<=", ">": ">=", "=<": "<=", "=>": ">=" };

/** What to write in place of a habit from another notation. */
const HABITS = new Map([
  ["%", "A comment starts with #."],
  ["|", "Write abs(e) for an absolute value, and norm2(e) for a norm. Conditions are joined with or."],
  ["‖", "Write norm1(e), norm2(e) or norm_inf(e)."],
  ["@", "The matrix product is *."],
  ["&", "Conditions are joined with and."],
  ["!", "A condition is negated with not."],
  ["\\", "To continue a statement, end its line in an operator."],
  ["and", "Write each constraint on a line of its own."],
  ["for", "A family is written name{k in 1:K}: …, and a sum as sum{k in 1:K}(…)."],
  ["forall", "A family is written name{k in 1:K}: …."],
  ["in", "An index is bound in braces, as in sum{k in 1:K}(…), and a range constraint is lo <= e <= hi."],
]);

function syntaxError(message: string, span: Span, fix?: { title: string; text: string; span?: Span }): Finding {
  return { code: "syntax-error", message, span, fix: fix && { span, ...fix } };
}

function quoted(token: Token): string {
  const text = excerpt(token.image, { start: 0, end: token.image.length });
  return is(token, T.Text) ? text : `"${text}"`;
}

function explainStray(found: Token): Finding {
  const code = `U+${(found.image.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /\p{C}/u.test(found.image) ? code : `"${found.image}" (${code})`;
  const message = `The character ${shown} has no meaning in a model.`;
  if (found.image === "²") return syntaxError(`${message} Write ^2.`, spanOf(found), { title: "Write ^2", text: "^2" });
  return syntaxError(`${message} ${HABITS.get(found.image) ?? ""}`.trimEnd(), spanOf(found));
}

function explainRelation(found: Token): Finding {
  const meant = RELATION_MEANT[found.image] as string | undefined;
  const message = `${quoted(found)} is not a comparison here: a constraint or bound takes ==, <= or >=.`;
  return syntaxError(message, spanOf(found), meant ? { title: `Change to ${meant}`, text: meant } : undefined);
}

/** The innermost bracket that is open just before the token at `at`. */
function openBracket(tokens: readonly Token[], at: number): Token | undefined {
  for (let depth = 0, back = at - 1; back >= 0; back--) {
    if (is(tokens[back], T.Closer)) depth++;
    else if (is(tokens[back], T.Opener) && depth-- === 0) return tokens[back];
  }
  return undefined;
}

function explainEarlyEnd(tokens: readonly Token[], expected: string): Finding {
  const last = tokens[tokens.length - 1];
  const opener = openBracket(tokens, tokens.length);
  if (opener && !is(last, T.Operator)) {
    return syntaxError(`This ${quoted(opener)} is never closed. Add "${CLOSERS[opener.image]}".`, spanOf(opener));
  }
  if (expected !== T.Relation.LABEL) return syntaxError(`Expected ${expected} after ${quoted(last)}.`, spanOf(last));
  const span = { start: tokens[0].startOffset, end: endOf(last) };
  return syntaxError(
    "A constraint needs ==, <= or >=. To continue it on the next line, end this one in an operator.",
    span,
  );
}

function explainAdjacentValues(previous: Token, found: Token, opener: Token | undefined): Finding {
  const gap = { start: endOf(previous), end: endOf(previous) };
  const between = `between ${quoted(previous)} and ${quoted(found)}`;
  if (opener && gap.end < found.startOffset) {
    const fix = { title: "Insert a comma", span: gap, text: "," };
    return {
      code: "missing-comma",
      message: `A comma or an operator is missing ${between}.`,
      span: spanOf(found),
      fix,
    };
  }
  const fix = { title: "Insert *", span: gap, text: gap.end < found.startOffset ? " *" : " * " };
  return syntaxError(`An operator is missing ${between}. A product needs *.`, spanOf(found), fix);
}

/** Words the parser's complaint. `at` is the index of the token that it stopped on, or -1 at the statement's end. */
export function explainSyntaxError(tokens: readonly Token[], at: number, expected: string): Finding {
  const dot = at < 0 ? tokens[tokens.length - 1] : tokens[at - 1];
  if (is(dot, T.Dot)) {
    const advice = at > 0 && is(tokens[at], T.Prime) ? "A transpose is written A'." : "Write T.cost for a column.";
    return syntaxError(`A column's name must follow this dot. ${advice}`, spanOf(dot));
  }
  if (at < 0) return explainEarlyEnd(tokens, expected);
  const [found, previous, span] = [tokens[at], tokens[at - 1], spanOf(tokens[at])];
  const opener = openBracket(tokens, at);
  if (is(found, T.Stray)) return explainStray(found);
  if (is(found, T.UnclosedText)) return syntaxError("This string has no closing quote on its line.", span);
  if (is(found, T.OtherRelation) || (is(found, T.Equals) && expected === T.Relation.LABEL)) {
    return explainRelation(found);
  }
  if (is(found, T.Equals) && opener?.image === "[") {
    return syntaxError("A condition compares with ==.", span, { title: "Change to ==", text: "==" });
  }
  if (is(previous, T.Identifier) && /^\.\d+$/.test(found.image) && endOf(previous) === span.start) {
    const text = `[:, "${found.image.slice(1)}"]`;
    return syntaxError(`A column whose name starts with a digit is written ${previous.image}${text}.`, span, {
      title: `Change to ${text}`,
      text,
    });
  }
  if (is(found, T.Reserved) && (expected === T.Identifier.LABEL || (is(found, T.Starter) && expected === "a value"))) {
    return { code: "reserved-word", message: `${found.image} is a reserved word. Choose another name.`, span };
  }
  if (is(found, T.Closer) && !opener) return syntaxError(`This ${quoted(found)} closes nothing.`, span);
  if (is(found, T.Semicolon) && !opener) {
    return syntaxError("A statement ends with its line, not with a semicolon.", span, {
      title: "Remove the semicolon",
      text: at === tokens.length - 1 ? "" : "\n",
    });
  }
  if (is(found, T.Comparison) && opener && expected === `"${CLOSERS[opener.image]}"`) {
    return syntaxError(`This ${quoted(opener)} is not closed before ${quoted(found)}.`, spanOf(opener));
  }
  if (found.image === "*" && at > 0 && previous.image === "*") {
    return syntaxError(
      "A power is written with ^.",
      { ...span, start: previous.startOffset },
      { title: "Write ^", text: "^" },
    );
  }
  if (is(found, T.InWord) && opener?.image === "[")
    return syntaxError(
      'A condition has no in. Join comparisons with or, as in T.mode == "rail" or T.mode == "sea".',
      span,
    );
  const habit = HABITS.get(found.image);
  if (habit) return syntaxError(`${quoted(found)} cannot stand here. ${habit}`, span);
  if (is(found, T.Equals) && expected === T.InWord.LABEL) {
    return syntaxError("An index is bound with in, as in {k in 1:K}.", span, {
      title: "Change to in",
      span: { start: endOf(previous), end: tokens.at(at + 1)?.startOffset ?? span.end },
      text: " in ",
    });
  }
  if (is(previous, T.Colon) && is(found, T.CloseSquare, T.Comma)) {
    return syntaxError("A range needs both ends, as in 2:rows(x).", spanOf(previous));
  }
  const wantsPunctuation = [T.Equals, T.InWord, T.OpenRound].some((type) => type.LABEL === expected);
  if (!wantsPunctuation && T.endsOperand(previous) && T.startsOperand(found)) {
    return explainAdjacentValues(previous, found, opener);
  }
  return syntaxError(`Expected ${expected}, but found ${quoted(found)}.`, span);
}

export function explainListGaps({ list, gaps }: ListWithGaps, text: string): Finding {
  const crossesLine = (gap: Span): boolean => /[\r\n]/.test(text.slice(gap.start, gap.end));
  const pieces = gaps.map(
    (gap, at) => (crossesLine(gap) ? ";" : ",") + text.slice(gap.start, gaps.at(at + 1)?.start ?? list.end),
  );
  return {
    code: "missing-comma",
    message: "Separate entries with commas and rows with semicolons, as in [1, -2; 3, 4]. To subtract, write a - b.",
    span: list,
    fix: {
      title: gaps.every(crossesLine) ? "Insert the missing semicolons" : "Insert the missing commas",
      span: { start: gaps[0].start, end: list.end },
      text: pieces.join(""),
    },
  };
}

/** The keyword that a statement's first word is a slip for, as `minimise` is. */
export function misspeltKeyword([first, second]: readonly Token[]): string | undefined {
  if (!is(first, T.Identifier) || is(second, T.Equals, T.Colon, T.Comparison, T.OpenCurly)) return undefined;
  const isSpacedApart = second === undefined || endOf(first) < second.startOffset;
  const abbreviated = STARTING_WORDS.find((word) => first.image.length > 2 && word.startsWith(first.image));
  return isSpacedApart ? (abbreviated ?? closestWord(first.image, STARTING_WORDS)) : undefined;
}

export function looksLikeConstraint(tokens: readonly Token[]): boolean {
  return labelLength(tokens) > 0 || tokens.some((token) => is(token, T.Relation));
}

/** For a line that starts with no keyword and is no entry of its section. */
export function explainUnknownStatement({ tokens }: Sentence): Finding {
  const [first, second] = tokens;
  const span = spanOf(first);
  const before = { start: span.start, end: span.start };
  if (is(first, T.Stray)) return explainStray(first);
  if (is(first, T.Operator, T.Comparison)) {
    return syntaxError(
      `A statement ends with its line. To continue one, put ${quoted(first)} at the end of the line above.`,
      span,
    );
  }
  const keyword = misspeltKeyword(tokens);
  if (!keyword && looksLikeConstraint(tokens)) {
    const fix = { title: 'Insert "subject to"', span: before, text: "subject to\n  " };
    return syntaxError('A constraint belongs under "subject to".', span, fix);
  }
  if (is(first, T.Identifier) && is(second, T.Equals)) {
    const message = 'A definition starts with "data", "param" or "let", and a setting belongs under "options".';
    return syntaxError(message, span, { title: 'Insert "data"', span: before, text: "data " });
  }
  const advice = "A statement starts with param, data, var, let, minimize, maximize, subject to or options.";
  return withSuggestion(syntaxError(`${quoted(first)} does not start a statement.`, span), keyword, advice);
}

export function explainHeader({ tokens, section }: Sentence): Finding | undefined {
  if (section !== "constraints" || tokens[1]?.image === "to") return undefined;
  const span = { start: tokens[0].startOffset, end: endOf(is(tokens[1], T.Identifier) ? tokens[1] : tokens[0]) };
  const message = 'Constraints start with "subject to", and subject is a reserved word.';
  return syntaxError(message, span, { title: "Change to subject to", text: "subject to" });
}
