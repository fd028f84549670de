import { picksOf } from "../../atoms/joint/picks";
import { stackCalls, stackingKey } from "../../atoms/stack";
import { traitsOf } from "../../atoms/terms";
import { isAll } from "../../linalg/subsets";
import { sizeOf, type Term } from "../../model/problem";
import type { Layout } from "./layout";
import { concatenate } from "./runs";

/** Terms with the same key become one term. Those that can join a variable's own function stay apart from the rest. */
export function likenessOf(term: Term, layout: Layout): string | undefined {
  const { function: call, argument } = term;
  const key = stackingKey(call);
  const picks = argument.parts.length === 1 && picksOf(argument) !== undefined;
  const isCentred = traitsOf(term).isEuclideanNorm && isAll(argument.constant, 0);
  return key && `${key} ${layout.homesOf([argument]).join()} ${picks} ${isCentred}`;
}

/** The sum of like terms as one term of the new variables. It has the first one's range. */
export function stackTerms(terms: Term[], layout: Layout): Term {
  const [first] = terms;
  const stack = terms.map((term) => term.argument);
  if (terms.length === 1) return { ...first, argument: { ...first.argument, parts: layout.stackParts(stack) } };

  const { factors, ...stacked } = stackCalls(terms.map((term) => ({ ...term, size: sizeOf(term.argument.shape) })));
  const constant = concatenate(
    stack.map((rows, k) => (factors[k] === 1 ? rows.constant : rows.constant.map((entry) => factors[k] * entry))),
  );
  const argument = { shape: [constant.length] as const, parts: layout.stackParts(stack, factors), constant };
  return { ...stacked, argument, range: first.range };
}
