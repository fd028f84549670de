import { describe, expect, onTestFinished, test } from "vitest";
import { MemoryStore } from "../../../solver/methods/working-set/memory";
import { asLasso } from "../../../solver/methods/working-set/problem";
import { toComposite } from "../../../solver/reduce/to-composite";
import { freeBytes, withArena } from "../../../solver/linalg/heap";
import { withThreads } from "../../../solver/linalg/parallel/threads";
import { dense, type DenseMatrix, identity } from "../../../solver/model/matrix";
import type { Problem } from "../../../solver/model/problem";
import { runSolve } from "../../../solver/run/solve";
import { denseRegression, sparseRegression } from "../../bench/data";
import {
  affine,
  diagonal,
  filled,
  groupsOf,
  problemOf,
  randomDense,
  seededNormal,
  selection,
  sparse,
  term,
  variable,
  whole,
} from "../../atoms/models";
import { expectOptimal, lasso, observe, solveLasso } from "./harness";

const normal = seededNormal(12);
const gaussian = (rows: number, cols: number, correlation = 0) => denseRegression(rows, cols, correlation, 0).A;
const changed = ({ rows, cols, values }: DenseMatrix, entry: (value: number, i: number, j: number) => number) =>
  dense(
    rows,
    cols,
    values.map((value, at) => entry(value, at % rows, Math.floor(at / rows))),
  );
function blur(size: number) {
  const entries = Array.from({ length: size }, (_, j) =>
    Array.from({ length: 13 }, (_, k) => [j + k, j, Math.exp(-((k - 6) ** 2) / 9)]),
  );
  return sparse(size + 12, size, entries.flat());
}
const ones = (rows: number) =>
  dense(
    rows,
    1,
    filled(rows, () => 1),
  );
const [wide, tall, long] = [gaussian(61, 301), gaussian(203, 45, 0.9), gaussian(2101, 71, 0.95)];
const withLinear = (problem: Problem, cost: number) => {
  problem.objective.linear.fill(cost);
  return problem;
};

function withIntercept(A: DenseMatrix) {
  const fit = affine(
    { 0: A, 1: ones(A.rows) },
    observe(A).b.map((entry) => 50 - entry),
  );
  return problemOf(
    [variable([A.cols]), variable([])],
    [term("sum_squares", 0.5, fit), term("norm1", 3, whole([A.cols]))],
  );
}

const CASES: Record<string, () => Problem> = {
  wide: () => lasso(wide, 0.05),
  "tall and correlated": () => lasso(tall, 0.001),
  "long enough for a rounded Gram matrix": () => lasso(long, 0.001),
  "too nearly dependent for a rounded Gram matrix": () => lasso(gaussian(1200, 30, 1 - 1e-9), 1e-9, { scale: 1e-3 }),
  "one entry": () => lasso(gaussian(5, 1), 0.5),
  "one row": () => lasso(gaussian(1, 40), 0.1),
  "wide with λ near zero": () => lasso(wide, 1e-6),
  "tall with λ near zero": () => lasso(tall, 1e-14),
  "duplicate columns": () =>
    lasso(
      changed(wide, (_, i, j) => wide.values[i + (j % 40) * wide.rows]),
      0.01,
    ),
  "zero columns": () =>
    lasso(
      changed(tall, (value, _, j) => (j % 3 === 1 ? 0 : value)),
      0.01,
    ),
  "columns of very different sizes": () =>
    lasso(
      changed(tall, (value, _, j) => value * 10 ** ((j % 9) - 4)),
      1e-9,
    ),
  "tiny data": () =>
    lasso(
      changed(wide, (value) => 1e-30 * value),
      0.05,
      { scale: 1e-30 },
    ),
  "huge data": () =>
    lasso(
      changed(wide, (value) => 1e30 * value),
      0.05,
      { scale: 1e30 },
    ),
  nonnegative: () => lasso(wide, 0.01, { lower: 0 }),
  "a tight box": () => lasso(wide, 0.01, { lower: -0.1, upper: 0.2 }),
  "a box without zero": () => lasso(tall, 0.01, { lower: 0.05, upper: 1 }),
  "a linear cost": () => withLinear(lasso(wide, 0.1), 3),
  "an intercept": () => withIntercept(wide),
  "an intercept beside uncentred columns": () => withIntercept(changed(long, (value) => value + 300)),
  "weights and several kinks": () =>
    lasso(tall, 0.01, {
      terms: [
        term("norm1", 5, affine({ 0: diagonal(filled(45, normal)) })),
        term("pos", 40, affine({ 0: identity(45) }, -0.25)),
      ],
    }),
  "two ridge terms": () =>
    lasso(wide, 0.02, {
      terms: [
        term("sum_squares", 2, whole([301])),
        term("sum_squares", 1, affine({ 0: selection(301, [0, 5, 5], 3) }, 1)),
      ],
    }),
  "a second, sparse piece": () =>
    lasso(tall, 0.01, { terms: [term("sum_squares", 3, affine({ 0: sparseRegression(20, 45, 2, 0).A }, 1))] }),
  "a slack for outliers": () =>
    problemOf(
      [variable([45]), variable([203])],
      [
        term("sum_squares", 1, affine({ 0: tall, 1: identity(203) }, observe(tall, 9).b)),
        term("norm1", 1, whole([203], 1, 1)),
      ],
    ),
  "a matrix variable": () => {
    const map = { kind: "kronecker", rows: 3 * 203, cols: 3 * 45, left: tall, right: identity(3) } as const;
    return lasso(map, 0.01);
  },
  "no matrix at all": () => lasso(identity(900), 0.1),
  groups: () =>
    problemOf([variable([301])], [lasso(wide, 1).objective.terms[0], term(groupsOf(301, 4), 20, whole([301]))]),
  "sparse groups in a box": () =>
    lasso(wide, 0.01, {
      lower: -0.3,
      upper: 0.4,
      terms: [
        term(
          groupsOf(301, 5, (g) => g % 4),
          8,
          whole([301]),
        ),
      ],
    }),
};

test.each(Object.entries(CASES))("%s: the answer meets the optimality conditions", (_name, make) => {
  const problem = make();
  const free = freeBytes();
  const { status, x } = solveLasso(problem);
  expect(status).toBe("solved");
  expectOptimal(problem, x);
  expect(freeBytes()).toBe(free);
});

test.each([
  ["dense Cholesky factorisation,", () => lasso(wide, 0.05)],
  ["smaller side", () => lasso(gaussian(30, 900), 0.001, { terms: [term("sum_squares", 30, whole([900]))] })],
  ["sparse LDL", () => lasso(blur(1500), 0.001)],
  ["conjugate gradients", () => lasso(sparseRegression(3000, 6000, 6, 0).A, 0.02)],
])("solves by the %s where that is cheapest, and verifies once", (method, make) => {
  const problem = make();
  const { splitting, x, verifications } = solveLasso(problem);
  expect(splitting).toContain(method);
  expect(verifications).toBe(1);
  expectOptimal(problem, x);
});

test("above the largest λ, the answer is zero at once", () => {
  expect(solveLasso(lasso(wide, 1.001))).toMatchObject({ status: "solved", iterations: 1, x: new Float64Array(301) });
});

test("data whose squares overflow ends with an error, not an answer", () => {
  const { status, diagnostics } = solveLasso(
    lasso(
      changed(tall, (value, _, j) => (j === 1 ? 1e200 : value)),
      1e-200,
    ),
  );
  expect([status, diagnostics[0].code]).toEqual(["diverged", "overflow"]);
});

test("limits and Cancel stop it at a finite point", () => {
  const limited = solveLasso(lasso(wide, 0.01), { settings: { max_iterations: 2 } });
  expect(limited).toMatchObject({ status: "iteration_limit", iterations: 2 });
  expect(limited.x.every(Number.isFinite)).toBe(true);
  expect(solveLasso(lasso(wide, 0.01), { isCancelled: () => true }).status).toBe("cancelled");
});

test.each([1e-12, 1e9])("a ρ of %d is only the start", (rho) => {
  const problem = lasso(wide, 0.05);
  expect(solveLasso(problem, { settings: { rho, max_iterations: 1 } }).rho! / rho).toBeCloseTo(1, 9);
  expectOptimal(problem, solveLasso(problem, { settings: { rho } }).x);
});

describe("with a residual variable", () => {
  const text = `data A = randn(40, 90, seed = 1)
var x[90]
var r[40]
minimize sum_squares(r) + 3 * norm1(x)
subject to
  fit: A * x + r == randn(40, seed = 2)
`;

  test.each([1, 2, 3, 5, 6])("a run stopped after %d iterations shows the constraint as violated", (max_iterations) => {
    const { status, iterations, diagnostics } = runSolve({ file: "m.admm", text, settings: { max_iterations } });
    expect([status, iterations]).toEqual(["iteration_limit", max_iterations]);
    expect(diagnostics).toContainEqual(expect.objectContaining({ code: "constraint-violated", line: 6 }));
  });

  test("the panel gets each block's step and the constraint's violation", () => {
    const { history } = runSolve({ file: "m.admm", text, detailed: true });
    expect(history.curves.map(({ label }) => label)).toEqual(expect.arrayContaining(["x", "r", "fit"]));
  });
});

test("the answer does not depend on the number of threads", () => {
  const problem = lasso(gaussian(4001, 500, 0.5), 0.002);
  const [one, two] = [1, 2].map((threads) => withThreads(threads, () => solveLasso(problem).x));
  expect(two).toEqual(one);
});

describe("along a sweep", () => {
  const sweep = (problems: Problem[]) =>
    withArena(() => {
      const store = new MemoryStore();
      onTestFinished(() => store.clear());
      let start: Float64Array | undefined;
      for (const problem of problems) {
        const { x, verifications } = solveLasso(problem, { store, start });
        expectOptimal(problem, x);
        expect(verifications).toBe(1);
        start = x;
      }
    });

  test("each λ is solved, down and up again", () =>
    sweep([0.9, 0.5, 0.45, 0.1, 0.01, 0.3, 2, 0.2].map((share) => lasso(wide, share))));

  test("nothing is reused when the matrix changes", () =>
    sweep([wide, randomDense(61, 301, normal), changed(wide, (value) => 2 * value)].map((A) => lasso(A, 0.1))));

  test("the right side may change under the same matrix", () =>
    sweep([1, 30, 0].map((scale) => lasso(tall, 0.05, { scale }))));
});

function withEquation(): Problem {
  const problem = problemOf([variable([45])], lasso(tall, 0.1).objective.terms, [{ name: "c", left: whole([45]) }]);
  return { ...problem, constraints: problem.constraints.map((row) => ({ ...row, upper: row.lower })) };
}

test.each<[string, Problem]>([
  ["an equation", withEquation()],
  ["a coupled term", lasso(tall, 0.1, { terms: [term("norm1", 1, affine({ 0: tall }))] })],
  ["no shrinkage", problemOf([variable([45])], lasso(tall, 0.1).objective.terms.slice(0, 1))],
  ["a cost that may be unbounded", withLinear(lasso(wide, 0.001), 1e3)],
  ["an empty box", lasso(tall, 0.1, { lower: 1, upper: 0 })],
])("declines a model with %s", (_name, problem) => {
  expect(withArena((arena) => asLasso(toComposite(problem, arena)))).toBeUndefined();
});
