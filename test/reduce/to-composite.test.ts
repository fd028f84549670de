import { afterEach, expect, test } from "vitest";
import { nameOfTerm } from "../../solver/atoms/terms";
import { toComposite } from "../../solver/reduce/to-composite";
import { Arena } from "../../solver/linalg/heap";
import { identity } from "../../solver/model/matrix";
import type { Term, Variable } from "../../solver/model/problem";
import {
  affine,
  type Call,
  diagonal,
  groupsOf,
  problemOf,
  selection,
  sparse,
  term,
  variable,
  whole,
} from "../atoms/models";

const arena = new Arena();
afterEach(() => arena.dispose());

function sorted(variables: Variable[], ...terms: Term[]) {
  const { smooth, own, coupled } = toComposite(problemOf(variables, terms), arena);
  const kinds = (holders: { terms: Term[] }[]) => holders.map((each) => each.terms.map(nameOfTerm).join());
  return { smooth: kinds(smooth), own: kinds(own), coupled: kinds(coupled) };
}

const square = [3, 3] as const;
const of = (kind: Call, scale = 1) => term(kind, 1, whole(square, scale));

test("smooth terms stand apart even when they have a prox", () => {
  expect(sorted([variable(square)], of("sum_squares"), of("norm1"), of("logistic"))).toEqual({
    smooth: ["sum_squares", "logistic"],
    own: ["norm1"],
    coupled: [],
  });
});

test("shrinkage keeps the variable, and log det and the cone form one piece", () => {
  expect(sorted([variable(square, { psd: true })], of("log_det"), of("norm1"))).toMatchObject({
    own: ["norm1"],
    coupled: ["log_det"],
  });
});

test("bounds keep the variable, and the cone is a piece without terms", () => {
  const model = toComposite(problemOf([variable([2, 2], { psd: true, lower: -5 })], []), arena);
  const out = arena.vector(4);
  model.coupled[0].function.prox(arena.copy([1, 0, 0, -1]), 1, out);
  [1, 0, 0, 0].forEach((entry, i) => expect(out[i]).toBeCloseTo(entry, 12));
  expect(model.coupled[0].terms).toEqual([]);
});

test.each([
  ["nuclear_norm in a box", variable(square, { lower: 0 }), of("nuclear_norm")],
  ["norm_inf in a box", variable(square, { upper: 1 }), of("norm_inf")],
  ["groups of a symmetric matrix", variable(square, { symmetric: true }), of(groupsOf(9, 3))],
  ["log det of a multiple", variable(square, { symmetric: true }), of("log_det", 2)],
  ["nuclear_norm of a reshaped variable", variable([9]), of("nuclear_norm")],
  [
    "a difference",
    variable([2]),
    term(
      "norm1",
      1,
      affine({
        0: sparse(1, 2, [
          [0, 0, -1],
          [0, 1, 1],
        ]),
      }),
    ),
  ],
  ["an unevenly weighted norm2", variable([2]), term("norm2", 1, affine({ 0: diagonal([1, 2]) }))],
  ["a norm2 that repeats an entry", variable([2]), term("norm2", 1, affine({ 0: selection(2, [0, 0, 1]) }))],
  ["a shifted norm2", variable([2]), term("norm2", 1, affine({ 0: identity(2) }, 1))],
])("%s has no joint prox", (_name, x, only) => {
  expect(sorted([x], only)).toMatchObject({ own: [""], coupled: [nameOfTerm(only)] });
});

test("of overlapping groups, the later ones are coupled and leave no trace", () => {
  const slices = [
    [0, 1],
    [2, 1],
    [2, 3],
  ].map((entries) => term("norm2", 1, affine({ 0: selection(4, entries) })));
  const { own, coupled } = toComposite(problemOf([variable([4])], slices), arena);
  expect(coupled.map(({ terms }) => terms)).toEqual([[slices[1]]]);
  expect(own[0].function.value(arena.copy([3, 4, 5, 12]))).toBeCloseTo(18, 12);
});

test("only a free variable without terms is zero", () => {
  const variables = [variable([2]), variable([2], { upper: 1 }), variable([2, 2], { symmetric: true }), variable([2])];
  const terms = [term("norm1", 1, whole([2], 1, 3)), term("norm1", 1, affine({ 0: identity(2), 1: identity(2) }))];
  const { own, coupled } = toComposite(problemOf(variables, terms), arena);
  expect(own.map(({ isZero }) => isZero)).toEqual([true, false, false, false]);
  expect(coupled).toHaveLength(1);
});
