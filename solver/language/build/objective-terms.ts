import { stackCalls, stackingKey } from "../../atoms/stack";
import { traitsOf } from "../../atoms/terms";
import { isAll } from "../../linalg/subsets";
import { diagonalMatrix } from "../../model/algebra/sparse-patterns";
import { dense, entryCount } from "../../model/matrix";
import { sizeOf, type Term } from "../../model/problem";
import type { Budget } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { termValue } from "../functions/apply-atom";
import type { Span } from "../syntax/tree";
import { assemble, emptyColumns, MANY_EMPTY_COLUMNS } from "../values/assemble";
import { applyMap, scaleLinear, selectEntries } from "../values/linear";
import { colsOf, constantOf, isScalar, type Linear, type Part, rowsOf, type TermSource } from "../values/value";

export interface WeightedTerm {
  source: TermSource;
  /** One for each entry of the term's result. None is negative. */
  weights: Float64Array;
}

/** A term whose argument is not yet assembled. */
interface Summand extends Omit<Term, "argument" | "range"> {
  argument: Linear;
  span: Span;
}

/** Entries with a weight of zero are left out, and so is a term that has no others. */
function summandOf({ source, weights }: WeightedTerm, budget: Budget): Summand | undefined {
  const { function: call, span } = source;
  let [argument] = source.arguments;
  const first = weights[0];
  if (isAll(weights, first)) return first > 0 ? { function: call, weight: first, argument, span } : undefined;
  if (call.groups) return { function: call, weight: 1, weights, argument, span };
  if (weights.includes(0)) {
    const entries = Array.from(weights.keys()).filter((entry) => weights[entry] > 0);
    argument = selectEntries(argument, entries, [entries.length], budget);
    weights = weights.filter((weight) => weight > 0);
  }
  // w · f(t) = f(w^(1/p) · t) for a function of degree p. With one weight, such a term stays on the fastest paths.
  const { degree } = traitsOf(source);
  if (!degree) return { function: call, weight: 1, weights, argument, span };
  const factors = diagonalMatrix(
    weights.map((weight) => weight ** (1 / degree)),
    budget,
  );
  return { function: call, weight: 1, argument: applyMap(factors, argument, argument.shape, budget), span };
}

/** Equal for summands that can be one term. Those of different variables stay apart, and keep each block's own prox. */
function likeness(key: string, parts: Part[]): string {
  const variables = parts.map(({ source }) => (source.kind === "variable" ? source.index : -1));
  return `${key} ${variables.length > 1 ? [...new Set(variables)].sort().join() : variables[0]}`;
}

/**
 * The steps of one sum are stacked where they take slices or single rows of the same variables. When separate maps would
 * waste much, slices of the same variables are stacked wherever they are written and whatever else they involve.
 */
function findStacks(summands: Summand[]): Summand[][] {
  const isWasteful = summands.reduce((total, { argument }) => total + emptyColumns(argument), 0) > MANY_EMPTY_COLUMNS;
  const keyOf = (summand: Summand): string | Summand => {
    const { function: call, argument, span } = summand;
    const key = stackingKey(call);
    if (!key) return summand;
    const slices = argument.parts.filter((part) => part.columns);
    if (isWasteful && slices.length > 0) return likeness(key, slices);
    const isSmall =
      slices.length > 0 || (isScalar(argument) && !argument.parts.every(({ source }) => isScalar(source)));
    return isSmall && !call.matrix ? `${span.start} ${span.end} ${likeness(key, argument.parts)}` : summand;
  };
  const stacks = new Map<string | Summand, Summand[]>();
  for (const summand of summands) {
    const key = keyOf(summand);
    if (!stacks.get(key)?.push(summand)) stacks.set(key, [summand]);
  }
  return [...stacks.values()];
}

function joinStack(stack: Summand[], budget: Budget): Omit<Term, "range"> {
  if (stack.length === 1) {
    const [{ function: call, weight, weights, argument }] = stack;
    return { function: call, weight, ...(weights && { weights }), argument: assemble([argument], budget) };
  }
  const entries = stack.reduce((total, { function: { matrix } }) => total + (matrix ? entryCount(matrix) : 0), 0);
  budget.reserveSparse(entries, stack.length);
  const { factors, ...stacked } = stackCalls(
    stack.map(({ function: call, weight, weights, argument }) => ({
      function: call,
      weight,
      weights,
      size: sizeOf(argument.shape),
    })),
  );
  const pieces = stack.map(({ argument }, k) =>
    factors[k] === 1 ? argument : scaleLinear(argument, factors[k], budget),
  );
  return { ...stacked, argument: assemble(pieces, budget) };
}

/** The problem's terms, and the value of those whose variables cancel. */
export function gatherTerms(
  weighted: readonly WeightedTerm[],
  evaluator: Evaluator,
): { terms: Term[]; constant: number } {
  const { budget, document } = evaluator;
  const terms: Term[] = [];
  let constant = 0;
  const summands = weighted.flatMap((term) => evaluator.located(term.source.span, () => summandOf(term, budget) ?? []));
  for (const stack of findStacks(summands)) {
    const { span } = stack[0];
    evaluator.located(span, () => {
      const term = joinStack(stack, budget);
      const { argument } = term;
      if (argument.parts.length > 0) terms.push({ ...term, range: document.lines.rangeOf(span) });
      else
        constant += termValue(term, constantOf(dense(rowsOf(argument), colsOf(argument), argument.constant)), budget);
    });
  }
  return { terms, constant };
}
