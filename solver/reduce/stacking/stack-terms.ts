import { sizeOf, type Term, type TermFunction } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { isAll, picksOf } from "../../atoms/joint/picks";
import type { Layout } from "./layout";
import { concatenate } from "./runs";

/** Terms with the same key can be one term. Without a key, the term is no sum over its rows or groups of them. */
export function likenessOf(term: Term, layout: Layout): string | undefined {
  const { function: fn, argument, weight } = term;
  // Terms that can join a variable's own function must not be stacked with those that cannot.
  const picks = argument.parts.length === 1 && picksOf(argument) !== undefined;
  const place = `${layout.homesOf([argument]).join()} ${picks}`;
  switch (fn.kind) {
    case "sum_squares":
    case "quad_form":
    case "norm1":
    case "pos":
      return `${fn.kind} ${place}`;
    case "norm2":
    case "group_norm":
      return `groups ${place} ${isAll(argument.constant, 0)}`;
    case "logistic":
      return `logistic ${place} ${weight}`;
    case "huber":
      return `huber ${place} ${weight} ${fn.threshold}`;
    default:
      return undefined;
  }
}

/** The sum of like terms as one term of the new variables. It has the first one's weight and range. */
export function stackTerms(terms: Term[], layout: Layout): Term {
  const [first] = terms;
  const stack = terms.map((term) => term.argument);
  if (terms.length === 1) return { ...first, argument: { ...first.argument, parts: layout.stackParts(stack) } };

  const shares = terms.map((term) => term.weight / first.weight);
  const factors = shares.map((share) => rowFactor(first.function.kind, share));
  const constant = concatenate(
    stack.map((rows, k) => (factors[k] === 1 ? rows.constant : rows.constant.map((entry) => factors[k] * entry))),
  );
  const argument = { shape: [constant.length] as const, parts: layout.stackParts(stack, factors), constant };
  return { ...first, function: stackFunctions(terms, shares, constant.length), argument };
}

/** What multiplies a term's rows so that it counts `share` times. The other kinds carry the share in their function. */
function rowFactor(kind: TermFunction["kind"], share: number): number {
  if (kind === "sum_squares") return Math.sqrt(share);
  return kind === "norm1" || kind === "pos" ? share : 1;
}

function stackFunctions(terms: Term[], shares: number[], size: number): TermFunction {
  const [{ function: first }] = terms;
  if (first.kind === "quad_form") return stackQuadForms(terms, shares, size);
  return first.kind === "norm2" || first.kind === "group_norm" ? stackGroups(terms, shares, size) : first;
}

function stackQuadForms(terms: Term[], shares: number[], size: number): TermFunction {
  const builder = new SparseBuilder(size);
  let corner = 0;
  terms.forEach(({ function: fn, argument }, k) => {
    if (fn.kind === "quad_form") builder.addBlock(corner, corner, fn.matrix, shares[k]);
    corner += sizeOf(argument.shape);
  });
  return { kind: "quad_form", matrix: builder.build(size, size) };
}

function stackGroups(terms: Term[], shares: number[], size: number): TermFunction {
  const groupOf = new Int32Array(size);
  const weights: number[] = [];
  let row = 0;
  terms.forEach(({ function: fn, argument }, k) => {
    const labels = fn.kind === "group_norm" ? fn : undefined;
    for (let i = 0; i < sizeOf(argument.shape); i++) groupOf[row++] = weights.length + (labels?.groupOf[i] ?? 0);
    for (const weight of labels?.weights ?? [1]) weights.push(shares[k] * weight);
  });
  return { kind: "group_norm", groupOf, weights: Float64Array.from(weights) };
}
