import { labelLength, type Sentence } from "./split-statements";
import { misspeltKeyword } from "./syntax-errors";
import * as T from "./tokens";
import { endOf, is, nameOf, type Token } from "./tokens";
import type { BrokenStatement, Span } from "./tree";

/** Finding a scope may read to the statement's end, so a statement of nothing but indices must not do so for each. */
const MOST_INDICES = 32;

function guessIntent({ tokens, section }: Sentence): { intended?: BrokenStatement["intended"]; named?: Token } {
  const keyword = is(tokens[0], T.Starter) ? tokens[0].image : misspeltKeyword(tokens);
  if (keyword === "param" || keyword === "data" || keyword === "var" || keyword === "let")
    return { intended: keyword, named: tokens[1] };
  if (keyword === "minimize" || keyword === "maximize") return { intended: "objective" };
  if (labelLength(tokens) > 0) return { intended: "constraint", named: tokens[0] };
  if (section === "constraints") return { intended: "constraint" };
  if (section === "options") return { intended: "option", named: tokens[0] };
  return is(tokens[1], T.Equals) ? { intended: "data", named: tokens[0] } : {};
}

/** The index of the token that ends the bracket, or the entry of a bracket, in which the token at `from` stands. */
function endOfEnclosure(tokens: readonly Token[], from: number, stopsAtComma: boolean): number {
  let at = from;
  for (let depth = 0; at < tokens.length; at++) {
    if (depth === 0 && (is(tokens[at], T.Closer) || (stopsAtComma && is(tokens[at], T.Comma)))) break;
    if (is(tokens[at], T.Opener)) depth++;
    else if (is(tokens[at], T.Closer)) depth--;
  }
  return at;
}

/** An index lasts from the end of its set to the end of its sum's body, or of the statement if there is no such body. */
function scopeOfIndex(tokens: readonly Token[], at: number): Span {
  const setEnd = endOfEnclosure(tokens, at, true);
  const headerEnd = endOfEnclosure(tokens, setEnd, false);
  const bodyEnd = is(tokens[headerEnd + 1], T.OpenRound) ? endOfEnclosure(tokens, headerEnd + 2, false) : tokens.length;
  return {
    start: tokens.at(setEnd)?.startOffset ?? Infinity,
    end: bodyEnd < tokens.length ? endOf(tokens[bodyEnd]) : Infinity,
  };
}

/** Reads the names of a statement that did not parse from its tokens alone. */
export function salvage(sentence: Sentence): BrokenStatement {
  const { tokens } = sentence;
  const { intended, named } = guessIntent(sentence);
  const span = { start: tokens[0].startOffset, end: endOf(tokens[tokens.length - 1]) };
  const statement: BrokenStatement = { kind: "broken", intended, indices: [], uses: [], ...span };
  tokens.forEach((token, at) => {
    if (!is(token, T.Identifier) || is(tokens[at - 1], T.Dot)) return;
    const [previous, next] = [tokens[at - 1], tokens[at + 1]];
    const isArgumentName = is(next, T.Equals) && is(previous, T.Comma, T.OpenRound);
    const isIndex = is(next, T.InWord) && is(previous, T.OpenCurly, T.Comma) && statement.indices.length < MOST_INDICES;
    if (token === named) statement.name = nameOf(token);
    else if (isIndex) statement.indices.push({ name: nameOf(token), scope: scopeOfIndex(tokens, at) });
    else if (!is(next, T.OpenRound) && !isArgumentName) statement.uses.push(nameOf(token));
  });
  return statement;
}
