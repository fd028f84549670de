import { describe, expect, it } from "vitest";
import { isResident, withArena } from "../../solver/linalg/heap";
import { dense, type DenseMatrix, entryCount, identity, type LinearMap } from "../../solver/model/matrix";
import type { Problem } from "../../solver/model/problem";
import { toSparse } from "../../solver/model/sparse-matrix";
import { applyParts, memorySource, objectiveAt, problemOf } from "./helpers";

const A = dense(
  40,
  50,
  Float64Array.from({ length: 2000 }, (_, k) => Math.sin(k)),
);
const data = memorySource({ A, S: toSparse(identity(3000)) });

function mapOf(declarations: string, expression: string) {
  const text = `data A = load("A")\ndata S = load("S")\n${declarations}\nsubject to\n${expression} == 0`;
  return problemOf(text, { data }).constraints[0].parts[0];
}

/** The numbers that all of the problem's maps store, column starts included. */
function storedNumbers({ constraints, objective }: Problem): number {
  const stored = (map: LinearMap) =>
    map.kind === "identity" ? 1 : entryCount(map) + (map.kind === "sparse" ? map.cols : 0);
  const affines = [
    ...constraints,
    ...constraints.flatMap(({ right }) => right ?? []),
    ...objective.terms.map((term) => term.argument),
  ];
  return affines.flatMap(({ parts }) => parts).reduce((total, { map }) => total + stored(map), 0);
}

describe("structure stays structure", () => {
  it.each([
    ["var x[100000]", "eye(100000) * x", "identity", 100000],
    ["var x[100000]", "x[1:100000] + x", "identity", 100000],
    ["var x[100000]", "diag(1:100000) * x", "sparse", 100000],
    ["var x[100000]", "(2 * eye(100000) - diag(1:100000)') * x", "sparse", 100000],
    ["var x[100000]", "x[5:9]", "sparse", 5],
    ["var x[1000000]", "diff(x)", "sparse", 1999998],
    ["var X[200, 3]", "X * ones(3)", "sparse", 600],
    ["var X[200, 300]", "X'", "sparse", 60000],
    ["var X[200, 300]", "X''", "identity", 60000],
    ["var X[200, 200]", "trace(randn(200, 200, seed = 1) * X)", "dense", 40000],
    ["var X[50, 200]", "sum(A * X)", "dense", 10000],
    ["var x[3000]", "(S' * S + 3 * abs(S) .* S)[1:2000, :] * x", "sparse", 2000],
    ["var x[6000]", "[S, zeros(3000, 3000); S, -S] * x", "sparse", 9000],
  ])("%s: %s", (declarations, expression, kind, entries) => {
    const { map } = mapOf(declarations, expression);
    expect([map.kind, entryCount(map)]).toEqual([kind, entries]);
  });

  it("keeps products with a matrix block as their factors", () => {
    expect(mapOf("var X[50, 300]", "A * X").map).toEqual({
      kind: "kronecker",
      rows: 12000,
      cols: 15000,
      left: A,
      right: identity(300),
    });
    expect(mapOf("var X[50, 40]", "A * X * A").map).toMatchObject({ kind: "kronecker", left: A, right: A });
    expect(mapOf("var X[50, 300]", "A' * (A * X) + X").map).toMatchObject({
      kind: "kronecker",
      left: { kind: "dense", rows: 50 },
    });
  });

  it.each([
    ["A * x", 1],
    ["1 - A * x", -1],
    ["-A * x / 4", -0.25],
    ["2 * A * (3 * x) + A * x", 7],
    ["(x' * A')'", 1],
  ])("copies no matrix for %s", (expression, scale) => {
    const part = mapOf("var x[50]", expression);
    expect(part.map).toBe(A);
    expect(part.scale).toBe(scale);
  });

  it("takes columns as views", () => {
    const { values } = mapOf("var t", "A[:, 3] * t").map as DenseMatrix;
    expect(values.buffer).toBe(A.values.buffer);
    expect([values.byteOffset, values.length]).toEqual([8 * 80, 40]);
  });

  it("puts large computed constants in the arena", () => {
    withArena((arena) => {
      const { constraints } = problemOf("var x[100]\nsubject to\ncenter(randn(100, 100, seed = 1)) * x == 0", {
        arena,
      });
      expect(isResident((constraints[0].parts[0].map as DenseMatrix).values)).toBe(true);
    });
  });
});

describe("many small pieces cost what their entries cost", () => {
  const n = 3000;
  const point = Array.from({ length: 2 * n }, (_, k) => Math.cos(k));
  const steps = Array.from({ length: n }, (_, k) => k);

  it("scalar blocks in a sum", () => {
    const problem = problemOf(
      `var x{k in 1:${n}}\nminimize sum{k in 1:${n}}(abs(x{k}))\nsubject to\nsum{k in 1:${n}}([1, k] * x{k}) == 1`,
    );
    expect(storedNumbers(problem)).toBe(3 * n);
  });

  it.each([
    ["a family", `c{k in 1:${n}}: x[k] <= k * x[k + ${n}] + 1`, "c{7}"],
    ["rows of a sparse matrix", `c{k in 1:${n}}: load("S")[k, :] * x[1:${n}] <= k * x[k + ${n}] + 1`, "c{7}"],
    ["entries of one expression", `c{k in 1:${n}}: (load("S") * x[1:${n}] - 1)[k] <= k * x[k + ${n}]`, "c{7}"],
    ["separate lines", steps.map((k) => `x[${k + 1}] <= ${k + 1} * x[${k + 1 + n}] + 1`).join("\n"), "line 9"],
  ])("scalar constraints on one vector, as %s", (_, constraints, seventh) => {
    const problem = problemOf(`var x[${2 * n}]\nsubject to\n${constraints}`, { data });
    const [{ parts, members, upper }] = problem.constraints;
    expect(storedNumbers(problem)).toBeLessThan(10 * n);
    expect(members![6].name).toBe(seventh);
    expect(applyParts(problem, parts, n, point)).toEqual(steps.map((k) => point[k] - (k + 1) * point[k + n]));
    expect([...upper]).toEqual(steps.map(() => 1));
  });

  it("vector constraints on the columns of one matrix", () => {
    const problem = problemOf(
      `var X[2, ${n}]\nsubject to\nd{t in 2:${n}}: X[:, t] - [0, 1; 1, 0] * X[:, t - 1] == [t, 0]`,
    );
    const [{ parts, members, lower }] = problem.constraints;
    expect(storedNumbers(problem)).toBeLessThan(10 * n);
    expect(members![3]).toMatchObject({ name: "d{3}[2]", whole: { name: "d{3}", shape: [2] } });
    expect(applyParts(problem, parts, 2 * n - 2, point).slice(2, 4)).toEqual([
      point[4] - point[3],
      point[5] - point[2],
    ]);
    expect([...lower.subarray(2, 4)]).toEqual([3, 0]);
  });

  it.each<[string, (a: number, b: number, k: number) => number]>([
    ["k * abs(X[1, k] - X[2, k])", (a, b, k) => k * Math.abs(a - b)],
    ["k * norm2(X[:, k])", (a, b, k) => k * Math.hypot(a, b)],
    ["k * sum_squares(X[:, k] - 1)", (a, b, k) => k * ((a - 1) ** 2 + (b - 1) ** 2)],
    ["k * quad_form(X[:, k], [2, 1; 1, 2])", (a, b, k) => 2 * k * (a * a + a * b + b * b)],
  ])("the terms %s", (term, formula) => {
    const problem = problemOf(`var X[2, ${n}]\nminimize sum{k in 1:${n}}(${term})`);
    expect(storedNumbers(problem)).toBeLessThan(10 * n);
    const expected = steps.reduce((total, k) => total + formula(point[2 * k], point[2 * k + 1], k + 1), 0);
    expect(objectiveAt(problem, point) / expected).toBeCloseTo(1, 10);
  });
});
