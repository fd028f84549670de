import { expect, test } from "vitest";
import { reduceBy } from "../../solver/reduce/reduction";
import { stacking } from "../../solver/reduce/stacking/stacking";
import { toComposite } from "../../solver/reduce/to-composite";
import { withArena } from "../../solver/linalg/heap";
import { dense, identity } from "../../solver/model/matrix";
import { flatSize, type Problem, type Shape } from "../../solver/model/problem";
import {
  affine,
  diagonal,
  filled,
  groupsOf,
  linearPart,
  problemOf,
  randomDense,
  seededNormal,
  selection,
  term,
  valueOfTerms,
  variable,
  whole,
} from "../atoms/models";

const regroup = (problem: Problem) => withArena((arena) => reduceBy([stacking], problem, arena).reduced);
const normal = seededNormal(5);
const each = <Item>(count: number, make: (k: number) => Item) => Array.from({ length: count }, (_, k) => make(k));
const family = (name: string, count: number, shape: Shape) =>
  each(count, (k) => variable(shape, { name: `${name}{${k + 1}}`, lower: -k, upper: k }));

function flatView({ variables, objective, constraints }: Problem, x: Float64Array) {
  return [
    valueOfTerms(objective.terms, variables, x),
    ...variables.flatMap(({ lower, upper }) => [...lower].flatMap((bound, i) => [bound, upper[i]])),
    ...constraints.flatMap((rows) =>
      [...linearPart(rows, variables, x)].flatMap((value, i) => [value, rows.lower[i], rows.upper[i], rows.offset + i]),
    ),
  ];
}

/** Regroups, and checks that the objective, the bounds and the rows are the same at a random point. */
function regrouped(problem: Problem) {
  const result = regroup(problem);
  const x = filled(flatSize(problem.variables), normal);
  const [before, after] = [flatView(problem, x), flatView(result, x)];
  expect(after).toHaveLength(before.length);
  expect(before.filter((value, i) => value !== after[i] && !(Math.abs(value - after[i]) < 1e-9))).toEqual([]);
  return result;
}

test("a few blocks come back as they are", () => {
  const problem = problemOf(
    family("x", 5, [3]),
    each(5, (k) => term("norm1", 1, whole([3], 1, k))),
  );
  expect(regroup(problem)).toBe(problem);
});

test("blocks with large matrices of their own, and their agreement, come back as they are", () => {
  const map = randomDense(200, 30, normal);
  const rows = each(16, (k) => ({ name: `agree{${k}}`, left: affine({ [k]: identity(30), 16: identity(30) }) }));
  const terms = each(16, (k) => term("sum_squares", 1, affine({ [k]: map })));
  const problem = problemOf([...family("x", 16, [30]), variable([30], { name: "z" })], terms, rows);
  expect(regroup(problem)).toBe(problem);
});

test("scalar columns cut from one matrix become that matrix again, without a copy", () => {
  const { values } = randomDense(7, 40, normal);
  const columns = Object.fromEntries(each(40, (k) => [k, dense(7, 1, values.subarray(7 * k, 7 * k + 7))]));
  const terms = each(40, (k) => term("norm1", 2, whole([], 1, k)));
  const result = regrouped(problemOf(family("x", 40, []), terms, [{ name: "fit", left: affine(columns, 1) }]));
  expect(result.objective.terms.map(({ argument }) => argument.parts[0].map)).toEqual([identity(40)]);
  const [{ map }] = result.constraints[0].parts;
  expect(map.kind === "dense" && map.values.buffer).toBe(values.buffer);
});

test("like terms of every kind are stacked, and shrinkage stays the variable's own", () => {
  const terms = each(20, (k) => {
    const mixed = affine({ [k]: randomDense(2, 3, normal), 20: randomDense(2, 100, normal) }, filled(2, normal));
    return [
      ...["norm1", "pos", "norm2", "sum_squares"].map((kind) => term(kind, 1 + k, whole([3], -2, k))),
      ...["norm1", "sum_squares", "logistic", "norm2"].map((kind) => term(kind, 1 + (k % 2), mixed)),
      term(
        groupsOf(2, 1, (g) => g + k),
        3,
        mixed,
      ),
      term({ atom: "huber", number: 1 + (k % 2) }, 2, mixed),
      term({ atom: "quad_form", matrix: diagonal([1, k]) }, 1 + k, mixed),
    ];
  }).flat();
  const result = regrouped(problemOf([...family("x", 20, [3]), variable([100], { name: "z" })], terms));
  expect(result.variables.map(({ name }) => name)).toEqual(["x{…}", "z"]);
  withArena((arena) => {
    const { own, coupled, smooth } = toComposite(result, arena);
    expect([own[0].terms.length, coupled.length, smooth.length]).toEqual([3, 2, 6]);
  });
});

test("two families tied member by member are tied by an identity", () => {
  const rows = each(30, (k) => ({
    name: `tie{${k}}`,
    left: affine({ [k]: randomDense(2, 2, normal), [30 + k]: identity(2) }, k),
  }));
  const { constraints } = regrouped(problemOf([...family("x", 30, [2]), ...family("r", 30, [2])], [], rows));
  expect(constraints.map(({ parts }) => parts.map(({ map }) => map.kind))).toEqual([["sparse", "identity"]]);
});

test("many rows and terms of one large variable are stacked", () => {
  const rows = each(25, (k) => ({ name: `line ${k}`, left: affine({ 0: randomDense(1, 80, normal) }, k) }));
  const terms = each(25, (k) => term("norm1", 1, affine({ 0: selection(80, [k]) }, k)));
  const { constraints, objective } = regrouped(problemOf([variable([80])], terms, rows));
  expect(constraints.map(({ parts }) => parts[0].map.kind)).toEqual(["dense"]);
  expect(objective.terms).toHaveLength(1);
});

test("a symmetric matrix ends a run of scalars, and starts are kept", () => {
  const scalars = (name: string) => each(15, (k) => variable([], { name: `${name}${k}` }));
  const variables = [...scalars("a"), variable([2, 2], { name: "S", psd: true }), ...scalars("b")];
  variables[3].start = Float64Array.of(7);
  const result = regrouped(problemOf(variables, [term("log_det", 1, affine({ 15: selection(4, [0], 0) }, 1))]));
  expect(result.variables.map(({ name, symmetric }) => [name, symmetric])).toEqual([
    ["a0 … a14", false],
    ["S", true],
    ["b0 … b14", false],
  ]);
  expect(result.variables[0].start).toEqual(filled(15, (i) => (i === 3 ? 7 : 0)));
});

test("variables stay apart when many terms that cannot be stacked would each span them all", () => {
  const terms = each(300, (k) => term("nuclear_norm", 1, affine({ [k]: identity(2), [k + 1]: identity(2) })));
  const problem = problemOf(family("x", 301, [2]), terms);
  expect(regroup(problem)).toBe(problem);
});
