import { createToken, type CustomPatternMatcherFunc, type IToken, Lexer, type TokenType } from "chevrotain";
import type { Name, Span } from "./tree";

export type Token = IToken;

function category(name: string): TokenType {
  return createToken({ name, pattern: Lexer.NA });
}

function token(name: string, label: string, pattern: RegExp | string, ...categories: TokenType[]): TokenType {
  return createToken({ name, label, pattern, categories });
}

/** Chevrotain drops a pattern's Unicode flag, so such patterns are run by hand. */
function matcher(pattern: RegExp): CustomPatternMatcherFunc {
  return (text, offset) => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
}

function custom(name: string, label: string, pattern: CustomPatternMatcherFunc, ...categories: TokenType[]): TokenType {
  return createToken({ name, label, pattern, categories, line_breaks: false });
}

export const Operator = category("Operator");
export const Sign = category("Sign");
export const Comparison = category("Comparison");
/** What joins the parts of a condition: a comparison, `and` or `or`. */
export const Connective = category("Connective");
export const Opener = category("Opener");
export const Closer = category("Closer");
export const Reserved = category("Reserved");
/** A word that starts a statement or a section. */
export const Starter = category("Starter");
export const Text = category("Text");

const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*/uy;
export const Identifier = custom("Identifier", "a name", matcher(NAME));

/** Every word is first read as an identifier, and then looked up here. */
const KEYWORDS = new Map<string, TokenType>();

function keyword(words: string[], ...categories: TokenType[]): TokenType {
  const type = token(words[0], `"${words[0]}"`, Lexer.NA, Reserved, ...categories);
  for (const word of words) KEYWORDS.set(word, type);
  return type;
}

export const ConstantWord = keyword(["param", "data"], Starter);
export const VarWord = keyword(["var"], Starter);
export const SenseWord = keyword(["minimize", "maximize"], Starter);
export const SubjectWord = keyword(["subject"], Starter);
export const OptionsWord = keyword(["options"], Starter);
export const InWord = keyword(["in", "∈"]);
export const InfWord = keyword(["inf", "∞"]);
export const BooleanWord = keyword(["true", "false"]);

/** These three are names until `markSoftWords` finds them where no name could stand. */
export const LetWord = token("LetWord", '"let"', Lexer.NA, Starter);
export const Junction = token("Junction", '"and" or "or"', Lexer.NA, Connective);
export const NotWord = token("NotWord", '"not"', Lexer.NA);

export const Dot = token("Dot", '"."', ".");
export const Comma = token("Comma", '","', ",");
export const Semicolon = token("Semicolon", '";"', ";");
export const Colon = token("Colon", '":"', ":", Operator);
export const Equals = token("Equals", '"="', "=");
export const Prime = token("Prime", `"'"`, "'");
export const OpenRound = token("OpenRound", '"("', "(", Opener);
export const CloseRound = token("CloseRound", '")"', ")", Closer);
export const OpenSquare = token("OpenSquare", '"["', "[", Opener);
export const CloseSquare = token("CloseSquare", '"]"', "]", Closer);
export const OpenCurly = token("OpenCurly", '"{"', "{", Opener);
export const CloseCurly = token("CloseCurly", '"}"', "}", Closer);
export const Relation = token("Relation", '"==", "<=" or ">="', /==|<=|>=|≤|≥|<<|>>|[⪯⪰≼≽]/, Comparison, Connective);
/** Comparisons that no constraint takes. The first two are read only to be explained. */
export const OtherRelation = token("OtherRelation", "a comparison", /=<|=>|[!~]=|[<>≠]/, Comparison, Connective);
/** The dot of `2.*x` belongs to the operator. */
export const Numeral = token("Numeral", "a number", /(?:\d+(?:\.(?![*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?/);
export const UnclosedText = token("UnclosedText", "a string", /["“”„‟″][^\r\n]*/);
export const Stray = custom("Stray", "a character", matcher(/./suy));
const Comment = createToken({ name: "Comment", pattern: /#[^\r\n]*/, group: "comments" });

const matchSingleQuoted = matcher(/'[^'\r\n]*'/y);
/** A `'` opens a string only where there is nothing before it to transpose. */
const SingleQuoted = custom(
  "SingleQuoted",
  "a string",
  (text, offset, tokens, groups) =>
    text[offset] === "'" && is(tokens.at(-1), Opener, Comma, Equals, Comparison)
      ? matchSingleQuoted(text, offset, tokens, groups)
      : null,
  Text,
);

/** In the order in which they are tried. */
export const VOCABULARY = [
  createToken({ name: "Space", pattern: /[ \t\r\n]+/, group: Lexer.SKIPPED }),
  ...[Numeral, Comma, Identifier, OpenRound, CloseRound, OpenSquare, CloseSquare, OpenCurly, CloseCurly],
  token("PlusOrMinus", "a sign", /[+-]/, Operator, Sign),
  token("Multiplicative", "an operator", /\.?[*/^]/, Operator),
  ...[Dot, Colon, Semicolon, Relation, OtherRelation, Equals, SingleQuoted, Prime, Comment],
  token("DoubleQuoted", "a string", /"[^"\r\n]*"|["“”„‟″][^"“”„‟″\r\n]*["“”„‟″]/, Text),
  ...[UnclosedText, Stray, LetWord, Junction, NotWord, ...new Set(KEYWORDS.values())],
  ...[Operator, Sign, Comparison, Connective, Opener, Closer, Reserved, Starter, Text],
];

/** What papers, word processors and web pages put for a character. Each is one UTF-16 unit, so offsets are kept. */
const LOOK_ALIKES: [RegExp, string][] = [
  [/[\u2212\u2010-\u2014\uFE63]/g, "-"],
  [/[×·⋅∗∙]/g, "*"],
  [/[÷∕]/g, "/"],
  [/[‘’′]/g, "'"],
  [/[⩽≦]/g, "≤"],
  [/[⩾≧]/g, "≥"],
  [/[^\S\r\n]|[\u0085\u200B\u200E\u200F\u2060]/g, " "],
];

/** East Asian keyboards type a full-width copy of printable ASCII, this far up. */
const FULL_WIDTH = { characters: /[\uFF01-\uFF5E]/g, shift: 0xfee0 };

function toPlainCharacters(text: string): string {
  const narrow = text.replace(FULL_WIDTH.characters, (wide) =>
    String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH.shift),
  );
  return LOOK_ALIKES.reduce((result, [from, to]) => result.replace(from, to), narrow);
}

let lexer: Lexer | undefined;

/** Never fails: a character that the language lacks becomes a `Stray` token. */
export function tokenize(text: string): { tokens: Token[]; comments: Span[] } {
  // Safe mode skips the analysis of every pattern, which costs more at start-up than it saves on a model.
  lexer ??= new Lexer(VOCABULARY, { positionTracking: "onlyOffset", safeMode: true, skipValidations: true });
  const isPlain = !/[^ -~\t\r\n]/.test(text);

  const { tokens, groups } = lexer.tokenize(isPlain ? text : toPlainCharacters(text));
  let columnAt = -1;
  for (const found of tokens) {
    // A column may be called by a reserved word, as in `T.data`.
    const isKeyword = found.tokenType !== Numeral && found.startOffset !== columnAt;
    const reserved = isKeyword ? KEYWORDS.get(found.image) : undefined;
    if (found.tokenType === Dot) columnAt = endOf(found);
    if (reserved) retag(found, reserved);
    // A file or column name keeps its own dashes and spaces.
    else if (!isPlain && is(found, Text, UnclosedText)) found.image = text.slice(found.startOffset, endOf(found));
  }
  return { tokens, comments: groups.comments.map(spanOf) };
}

export function retag(found: Token, tokenType: TokenType): void {
  Object.assign(found, { tokenType, tokenTypeIdx: tokenType.tokenTypeIdx });
}

export function is(found: Token | undefined, ...types: TokenType[]): boolean {
  if (!found) return false;
  for (const type of types) if (found.tokenType === type || found.tokenType.CATEGORIES?.includes(type)) return true;
  return false;
}

export function endOf(found: Token): number {
  return found.startOffset + found.image.length;
}

export function spanOf(found: Token): Span {
  return { start: found.startOffset, end: endOf(found) };
}

/** An accent may be typed as part of its letter or after it; both spell the same name. */
export function nameOf(found: Token): Name {
  return { kind: "name", text: found.image.normalize(), start: found.startOffset, end: endOf(found) };
}

export function isReservedWord(word: string): boolean {
  return KEYWORDS.has(word);
}

export function isWellFormedName(word: string): boolean {
  NAME.lastIndex = 0;
  return NAME.exec(word)?.[0] === word;
}

/** Whether an expression can end with this token. */
export function endsOperand(found: Token | undefined): boolean {
  return is(found, Identifier, Numeral, Closer, Prime, Text, InfWord, BooleanWord);
}

/** Whether an expression can start with this token, signs apart. */
export function startsOperand(found: Token | undefined): boolean {
  return is(found, Identifier, Numeral, OpenRound, OpenSquare, Text, InfWord, BooleanWord);
}

/** Whether a line that ends with this token goes on in the next. */
export function asksForMore(found: Token | undefined): boolean {
  return is(found, Operator, Connective, Equals, InWord, SenseWord, Comma, Opener);
}
