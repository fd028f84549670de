import type { ModelDocument } from "../document";
import type { Declaration } from "../names";
import type { Sentence } from "../syntax/split-statements";
import * as T from "../syntax/tokens";
import { endOf, is, type Token } from "../syntax/tokens";
import type { Name, Span, Statement } from "../syntax/tree";

/** Where a cursor stands. It is worked out from tokens, so it holds in a statement that does not parse. */
export interface Cursor {
  offset: number;
  /** The statement that the cursor is in, or that typing there would continue. */
  statement?: Statement;
  /** That statement's tokens, or none. */
  tokens: Token[];
  /** Those of them that start before the cursor. */
  before: Token[];
  section: Sentence["section"];
}

export interface OpenCall {
  name: Token;
  /** The tokens of each argument so far. The cursor is in the last. */
  arguments: Token[][];
}

/** A cursor at either end counts as inside. */
function touches({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function cursorAt({ statements, sentences, lines }: ModelDocument, offset: number): Cursor {
  const index = statements.findLastIndex(({ start }) => start <= offset);
  if (index < 0) return { offset, tokens: [], before: [], section: "declarations" };
  const [statement, { tokens, section, isHeader }] = [statements[index], sentences[index]];
  const isUnfinished = !isHeader && T.asksForMore(tokens.at(-1));
  const isInside = isUnfinished || lines.lineAt(offset) <= lines.lineAt(statement.end);
  if (!isInside) return { offset, tokens: [], before: [], section };
  return { offset, statement, tokens, before: tokens.filter((token) => token.startOffset < offset), section };
}

/** The innermost call whose bracket is open at the cursor. */
export function openCallAt({ before }: Cursor): OpenCall | undefined {
  const open: (OpenCall | undefined)[] = [];
  before.forEach((token, at) => {
    if (is(token, T.Closer)) open.pop();
    const call = open.findLast((entry) => entry !== undefined);
    if (is(token, T.Comma) && call === open.at(-1)) call?.arguments.push([]);
    else call?.arguments.at(-1)?.push(token);
    const isCall = is(token, T.OpenRound) && is(before[at - 1], T.Identifier);
    if (is(token, T.Opener)) open.push(isCall ? { name: before[at - 1], arguments: [[]] } : undefined);
  });
  return open.findLast((entry) => entry !== undefined);
}

/** The name of an argument that is written `name = …`. */
export function argumentName(tokens: readonly Token[]): string | undefined {
  return is(tokens[1], T.Equals) ? tokens[0].image : undefined;
}

/** The word or number that the cursor touches. */
export function wordAt({ tokens, offset }: Cursor): Token | undefined {
  return tokens.find(
    (token) =>
      is(token, T.Identifier, T.Reserved, T.LetWord, T.Numeral) &&
      token.startOffset <= offset &&
      offset <= endOf(token),
  );
}

/** The declared name, or use of one, that the cursor touches. */
export function occurrenceAt(
  { meanings }: ModelDocument,
  offset: number,
): { name: Name; declaration: Declaration } | undefined {
  for (const [name, declaration] of meanings) if (touches(name, offset)) return { name, declaration };
  return undefined;
}

/** The inside of the string that the cursor is in, if this token is one, and the quote that it still lacks. */
export function stringAround(
  token: Token | undefined,
  offset: number,
): { start: number; end: number; closer: string } | undefined {
  if (!token) return undefined;
  if (is(token, T.Text) && offset < endOf(token))
    return { start: token.startOffset + 1, end: endOf(token) - 1, closer: "" };
  // An unclosed string runs to the end of its line, so only what is before the cursor is sure to belong to it.
  return is(token, T.UnclosedText) && offset <= endOf(token)
    ? { start: token.startOffset + 1, end: offset, closer: '"' }
    : undefined;
}
