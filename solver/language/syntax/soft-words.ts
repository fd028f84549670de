import * as T from "./tokens";
import { endOf, is, retag, type Token } from "./tokens";

/** After these words a name is expected, although they are spelt like values. */
const LEADING_WORDS = new Set(["start", "to"]);

/**
 * `let`, `and`, `or` and `not` are not reserved. Each counts as a word of the language only where a name could not
 * stand, so a model may still call its own data by them.
 */
export function markSoftWords(tokens: readonly Token[], text: string): void {
  const shareLine = (first: Token | undefined, second: Token | undefined): boolean =>
    first !== undefined && second !== undefined && !/[\r\n]/.test(text.slice(endOf(first), second.startOffset));
  let depth = 0;
  tokens.forEach((token, at) => {
    if (token.tokenType !== T.Identifier) {
      if (is(token, T.Starter)) depth = 0;
      else if (is(token, T.Opener)) depth++;
      else if (is(token, T.Closer)) depth--;
      return;
    }
    const [previous, next] = [tokens[at - 1] as Token | undefined, tokens.at(at + 1)];
    if (token.image === "let") {
      const isNamed = is(next, T.Identifier, T.Reserved) && shareLine(token, next);
      if (!isNamed || shareLine(previous, token)) return;
      retag(token, T.LetWord);
      depth = 0;
    } else if (token.image === "and" || token.image === "or") {
      const leads = depth <= 0 && LEADING_WORDS.has(previous?.image ?? "") && !is(tokens[at - 2], T.Dot, T.Connective);
      if (T.endsOperand(previous) && !leads && (depth > 0 || shareLine(previous, token))) retag(token, T.Junction);
    } else if (token.image === "not") {
      const isInCondition = depth > 0 || is(previous, T.Equals, T.Junction, T.NotWord);
      const precedesValue = T.startsOperand(next) && !is(next, T.OpenSquare) && shareLine(token, next);
      if (isInCondition && precedesValue && !is(previous, T.Dot)) retag(token, T.NotWord);
    }
  });
}
