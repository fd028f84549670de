import { addBlocksAsMatrix } from "../../model/algebra/add-blocks";
import { diagonalMatrix } from "../../model/algebra/sparse-patterns";
import { dense } from "../../model/matrix";
import { sizeOf, type Term, type TermFunction } from "../../model/problem";
import type { Budget } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { termValue } from "../functions/terms";
import type { Span } from "../syntax/tree";
import { assemble, emptyColumns, MANY_EMPTY_COLUMNS } from "../values/assemble";
import { applyMap, scaleLinear, selectEntries } from "../values/linear";
import { colsOf, constantOf, isScalar, type Linear, type Part, rowsOf, type TermSource } from "../values/value";

export interface WeightedTerm {
  source: TermSource;
  /** One for each entry of the term's result. None is negative. */
  weights: Float64Array;
}

/** weight · function(argument) */
interface Summand {
  function: TermFunction;
  weight: number;
  argument: Linear;
  span: Span;
}

/** w · f(t) = f(w^(1/p) · t) for a sum over entries of degree p, so weights that differ can move into the argument. */
const DEGREES: Partial<Record<TermFunction["kind"], number>> = { norm1: 1, pos: 1, sum_squares: 2 };
/** f(a) + f(b) is one term of the stacked argument; for norm2, it is a group norm. */
const STACKABLE = new Set<TermFunction["kind"]>(["norm1", "pos", "sum_squares", "logistic", "huber", "norm2"]);

/** Gives each summand a single weight. Entries with a weight of zero are left out. */
function splitByWeight({ source, weights }: WeightedTerm, budget: Budget): Summand[] {
  const { function: fn, argument, span } = source;
  const first = weights[0];
  if (weights.every((weight) => weight === first))
    return first > 0 ? [{ function: fn, weight: first, argument, span }] : [];
  const degree = DEGREES[fn.kind];
  const entriesByWeight = new Map<number, number[]>();
  weights.forEach((weight, entry) => {
    if (weight === 0) return;
    const key = degree ? 1 : weight;
    if (!entriesByWeight.get(key)?.push(entry)) {
      budget.reserveRecord();
      entriesByWeight.set(key, [entry]);
    }
  });
  return Array.from(entriesByWeight, ([weight, entries]) => {
    const kept =
      entries.length < weights.length ? selectEntries(argument, entries, [entries.length], budget) : argument;
    if (!degree) return { function: fn, weight, argument: kept, span };
    const factors = Float64Array.from(entries, (entry) => weights[entry] ** (1 / degree));
    return {
      function: fn,
      weight,
      argument: applyMap(diagonalMatrix(factors, budget), kept, kept.shape, budget),
      span,
    };
  });
}

/** Equal for summands that can be one term. Those of different variables stay apart, and keep each block's own prox. */
function likeness({ function: fn, weight }: Summand, parts: Part[]): string {
  const variables = parts.map(({ source }) => (source.kind === "variable" ? source.index : -1));
  const fixedWeight = fn.kind === "logistic" || fn.kind === "huber" ? weight : "";
  const distinct = variables.length > 1 ? [...new Set(variables)].sort().join() : variables[0];
  return `${fn.kind} ${fn.kind === "huber" ? fn.threshold : ""} ${fixedWeight} ${distinct}`;
}

/**
 * The steps of one sum are stacked where they take slices or single rows of the same variables. When separate maps would
 * waste much, slices of the same variables are stacked wherever they are written and whatever else they involve.
 */
function findStacks(summands: Summand[]): Summand[][] {
  const isWasteful = summands.reduce((total, { argument }) => total + emptyColumns(argument), 0) > MANY_EMPTY_COLUMNS;
  const keyOf = (summand: Summand): string | Summand => {
    const { function: fn, argument, span } = summand;
    const slices = argument.parts.filter((part) => part.columns);
    if (isWasteful && slices.length > 0 && (STACKABLE.has(fn.kind) || fn.kind === "quad_form"))
      return likeness(summand, slices);
    const isSmall =
      slices.length > 0 || (isScalar(argument) && !argument.parts.every(({ source }) => isScalar(source)));
    return isSmall && STACKABLE.has(fn.kind)
      ? `${span.start} ${span.end} ${likeness(summand, argument.parts)}`
      : summand;
  };
  const stacks = new Map<string | Summand, Summand[]>();
  for (const summand of summands) {
    const key = keyOf(summand);
    if (!stacks.get(key)?.push(summand)) stacks.set(key, [summand]);
  }
  return [...stacks.values()];
}

function asGroupNorm(stack: Summand[], budget: Budget): TermFunction {
  const groupOf = budget.indices(stack.reduce((total, { argument }) => total + sizeOf(argument.shape), 0));
  let at = 0;
  stack.forEach(({ argument }, group) => groupOf.fill(group, at, (at += sizeOf(argument.shape))));
  return { kind: "group_norm", groupOf, weights: Float64Array.from(stack, (summand) => summand.weight) };
}

function asBlockDiagonalForm(stack: Summand[], budget: Budget): TermFunction {
  let size = 0;
  const blocks = stack.flatMap(({ function: fn, weight }) => {
    if (fn.kind !== "quad_form") return [];
    const row = size;
    size += fn.matrix.rows;
    return { scale: weight, map: fn.matrix, row, columns: budget.indices(fn.matrix.rows).map((_, j) => row + j) };
  });
  return { kind: "quad_form", matrix: addBlocksAsMatrix(blocks, size, size, budget) };
}

function joinStack(stack: Summand[], budget: Budget): { function: TermFunction; weight: number; arguments: Linear[] } {
  const [{ function: fn, weight }] = stack;
  const plain = stack.map((summand) => summand.argument);
  if (stack.length === 1) return { function: fn, weight, arguments: plain };
  if (fn.kind === "norm2") return { function: asGroupNorm(stack, budget), weight: 1, arguments: plain };
  if (fn.kind === "quad_form") return { function: asBlockDiagonalForm(stack, budget), weight: 1, arguments: plain };
  const degree = DEGREES[fn.kind];
  if (!degree || stack.every((summand) => summand.weight === weight)) return { function: fn, weight, arguments: plain };
  const scaled = stack.map((summand) => scaleLinear(summand.argument, summand.weight ** (1 / degree), budget));
  return { function: fn, weight: 1, arguments: scaled };
}

/** The problem's terms, and the value of those whose variables cancel. */
export function gatherTerms(
  weighted: readonly WeightedTerm[],
  evaluator: Evaluator,
): { terms: Term[]; constant: number } {
  const { budget, document } = evaluator;
  const terms: Term[] = [];
  let constant = 0;
  const summands = weighted.flatMap((term) => evaluator.located(term.source.span, () => splitByWeight(term, budget)));
  for (const stack of findStacks(summands)) {
    const { span } = stack[0];
    evaluator.located(span, () => {
      const { function: fn, weight, arguments: pieces } = joinStack(stack, budget);
      const argument = assemble(pieces, budget);
      if (argument.parts.length > 0)
        terms.push({ function: fn, weight, argument, range: document.lines.rangeOf(span) });
      else
        constant +=
          weight * termValue(fn, constantOf(dense(rowsOf(argument), colsOf(argument), argument.constant)), budget);
    });
  }
  return { terms, constant };
}
