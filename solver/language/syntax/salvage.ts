import { labelLength, type Sentence } from "./split-statements";
import { misspeltKeyword } from "./syntax-errors";
import * as T from "./tokens";
import { endOf, is, nameOf, type Token } from "./tokens";
import type { BrokenStatement } from "./tree";

function guessIntent({ tokens, section }: Sentence): { intended?: BrokenStatement["intended"]; named?: Token } {
  const keyword = is(tokens[0], T.Starter) ? tokens[0].image : misspeltKeyword(tokens);
  if (keyword === "param" || keyword === "data" || keyword === "var") return { intended: keyword, named: tokens[1] };
  if (keyword === "minimize" || keyword === "maximize") return { intended: "objective" };
  if (labelLength(tokens) > 0) return { intended: "constraint", named: tokens[0] };
  if (section === "constraints") return { intended: "constraint" };
  if (section === "options") return { intended: "option", named: tokens[0] };
  return is(tokens[1], T.Equals) ? { intended: "data", named: tokens[0] } : {};
}

/** Reads the names of a statement that did not parse from its tokens alone. */
export function salvage(sentence: Sentence): BrokenStatement {
  const { tokens } = sentence;
  const { intended, named } = guessIntent(sentence);
  const span = { start: tokens[0].startOffset, end: endOf(tokens[tokens.length - 1]) };
  const statement: BrokenStatement = { kind: "broken", intended, indices: [], uses: [], ...span };
  tokens.forEach((token, at) => {
    if (!is(token, T.Identifier)) return;
    const [previous, next] = [tokens[at - 1], tokens[at + 1]];
    const isArgumentName = is(next, T.Equals) && is(previous, T.Comma, T.OpenRound);
    if (token === named) statement.name = nameOf(token);
    else if (is(next, T.InWord) && is(previous, T.OpenCurly, T.Comma)) statement.indices.push(nameOf(token));
    else if (!is(next, T.OpenRound) && !isArgumentName) statement.uses.push(nameOf(token));
  });
  return statement;
}
