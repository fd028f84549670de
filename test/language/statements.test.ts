import { describe, expect, it } from "vitest";
import { CompileMemo } from "../../solver/language/memo";
import { applyParts, compile, errorsOf, matrixOfRows, memorySource, problemOf } from "./helpers";

/** Each constraint's name, bounds, and rows at x = (1, 10, 100, …). */
function rowsOf(text: string) {
  const problem = problemOf(text);
  return problem.constraints.map(({ name, parts, lower, upper }) => {
    const rows = applyParts(problem, parts, lower.length, [1, 10, 100, 1000]);
    return [name, [...lower], rows, [...upper]];
  });
}

describe("variables", () => {
  it("lays blocks out in order, with shapes and attributes that depend on the index", () => {
    const { variables } = problemOf(
      "var t start -1\nvar x{k in 2:3}[k] start k <= 2 * k >= -[1, 2, 3][1:k]\nvar X[2, 2] psd",
    );
    expect(variables.map(({ name, shape, offset }) => [name, shape, offset])).toEqual([
      ["t", [], 0],
      ["x{2}", [2], 1],
      ["x{3}", [3], 3],
      ["X", [2, 2], 6],
    ]);
    const { lower, upper, start } = variables[2];
    expect([[...lower], [...upper], [...start!]]).toEqual([
      [-1, -2, -3],
      [6, 6, 6],
      [3, 3, 3],
    ]);
    expect(variables[3]).toMatchObject({ cone: { kind: "semidefinite" }, symmetric: true });
    expect([...variables[0].lower, ...variables[0].upper, ...variables[0].start!]).toEqual([-Infinity, Infinity, -1]);
  });

  it("names the members of a family with two indices", () => {
    expect(problemOf("var x{i in 1:2, j in i:2}\nminimize x{1, 2}").variables.map(({ name }) => name)).toEqual([
      "x{1,1}",
      "x{1,2}",
      "x{2,2}",
    ]);
  });

  it("reads 1e20 and inf as no bound, and leaves crossed bounds to the solver", () => {
    const [x, y] = problemOf("data hi = [inf, 1e20, 9e19]\nvar x[3] in [-1e30, hi]\nvar y in [2, 1]").variables;
    expect([[...x.lower], [...x.upper]]).toEqual([
      [-Infinity, -Infinity, -Infinity],
      [Infinity, Infinity, 9e19],
    ]);
    expect([y.lower[0], y.upper[0]]).toEqual([2, 1]);
  });

  it("gives mirrored entries of a symmetric block the tighter bound", () => {
    const [{ lower, upper }] = problemOf("var S[2, 2] in [[0, 1; 2, 3], [9, 7; inf, 9]] symmetric").variables;
    expect([[...lower], [...upper]]).toEqual([
      [0, 2, 2, 3],
      [9, 7, 7, 9],
    ]);
  });

  it("reserves no more words than it must", () => {
    const text =
      "data cov = 2\ndata to = 1\nvar start start cov\nvar psd[cov] >= to\nvar sum{k in 1:2}\nminimize sum(psd) + sum{1} + sum{k in 1:2}(sum{k})";
    expect([...problemOf(text).objective.linear]).toEqual([0, 1, 1, 2, 1]);
  });

  it("treats the names of JavaScript's own properties like any other", () => {
    const text = "param __proto__ = 1\nvar constructor >= __proto__\nsubject to\ntoString: constructor <= 5";
    const problem = problemOf(text, { params: JSON.parse('{"__proto__": 3}') });
    expect([problem.variables[0].name, problem.variables[0].lower[0], problem.constraints[0].name]).toEqual([
      "constructor",
      3,
      "toString",
    ]);
    expect(errorsOf("var x\nminimize constructor(x) + valueOf\noptions\n__proto__ = 1")).toEqual([
      "unknown-function: constructor",
      "unknown-name: valueOf",
      "bad-setting: __proto__",
    ]);
  });
});

describe("constraints", () => {
  const head = "var x[2]\nvar y\nsubject to\n";

  it.each([
    ["c: x + 1 == 2 * y - [3, 4]", [["c", [-4, -5], [-199, -190], [-4, -5]]]],
    ["x[1] <= 3", [["line 4", [-Infinity], [1], [3]]]],
    ["c: 3 <= y + 1", [["c", [-Infinity], [-100], [-2]]]],
    ["c: y >= [1, -inf]", [["c", [1, -Infinity], [100, 100], [Infinity, Infinity]]]],
    ["c: 1e20 >= y - 1e19", [["c", [-Infinity], [-100], [Infinity]]]],
    ["c: y + 1e19 <= 1e20", [["c", [-Infinity], [100], [Infinity]]]],
    ["c: y - 1e30 <= 0", [["c", [-Infinity], [100], [Infinity]]]],
    ["c: 0 <= x + 1 <= [2, inf]", [["c", [-1, -1], [1, 10], [1, Infinity]]]],
    ["c: 5 >= y >= 2", [["c", [2], [100], [5]]]],
    ["c: 5 <= y <= 2", [["c", [5], [100], [2]]]],
    ["c: 1 <= 2", [["c", [-Infinity], [0], [1]]]],
    ["y: y - y == 0", [["y", [0], [0], [0]]]],
    [
      "c{k in 1:2}: x[k] == k",
      [
        ["c{1}", [1], [1], [1]],
        ["c{2}", [2], [10], [2]],
      ],
    ],
    ["c{k in 1:2}: x[1 : k - 1] == 0", [["c{2}", [0], [1], [0]]]],
    [
      "c: -y <= x[2] <= y",
      [
        ["c (lower)", [0], [110], [Infinity]],
        ["c (upper)", [-Infinity], [-90], [0]],
      ],
    ],
  ])("%s", (constraint, expected) => {
    expect(rowsOf(head + constraint)).toEqual(expected);
  });

  it("keeps the right side as written when it is more than the bound", () => {
    const problem = problemOf(`${head}x <= 1\nx + 1 <= 2 * y + 3`);
    const [plain, { right }] = problem.constraints;
    expect(plain.right).toBeUndefined();
    expect([applyParts(problem, right!.parts, 2, [0, 0, 5]), [...right!.constant]]).toEqual([
      [10, 10],
      [3, 3],
    ]);
  });

  it("gives each its own range and place among the rows", () => {
    expect(problemOf(`${head}  a: x == 0 # note\n  b: y <=\n    1`).constraints).toMatchObject([
      { offset: 0, range: { line: 4, column: 3, endLine: 4, endColumn: 12 } },
      { offset: 2, range: { line: 5, column: 3, endLine: 6, endColumn: 6 } },
    ]);
  });
});

describe("options and params", () => {
  it("reads words and constant expressions, and remembers where", () => {
    const text =
      "param rho = 2\ndata auto = 3\nvar x\noptions\n  rho = rho / 4\n  alpha = auto\n  method = jacobi\n  finish = false";
    const { options, optionRanges } = problemOf(text);
    expect(options).toEqual({ rho: 0.5, alpha: "auto", method: "jacobi", finish: false });
    expect(optionRanges.alpha).toEqual({ line: 6, column: 3, endLine: 6, endColumn: 15 });
  });

  it("lets an override flow into what follows", () => {
    const problem = problemOf("param n = 2\nparam m = 2 * n\nvar x[m]", { params: { n: 3 } });
    expect(problem.parameters.map(({ value }) => value)).toEqual([3, 6]);
    expect(problem.variables[0].shape).toEqual([6]);
  });

  it.each([
    [{ lamda: 1 }, "unknown-param", /Did you mean lambda/],
    [{ other: 1 }, "unknown-param", /Its params are lambda/],
    [{ A: 1 }, "unknown-param", /instead of data/],
    [{ lambda: NaN }, "not-finite", /NaN/],
  ])("refuses the override %o", (params, code, message) => {
    const { problem, diagnostics } = compile("param lambda = 1\ndata A = 2\nvar x", { params });
    expect(problem).toBeUndefined();
    expect(diagnostics).toMatchObject([{ code, message: expect.stringMatching(message) }]);
  });
});

it("returns what it learnt of each name, even from a model with errors", () => {
  const { symbols } = compile(
    "param n = 2\ndata bad = nope\nvar x{k in 1:3}[n]\nvar y{k in 1:2}[k]\nsubject to\nn{k in 1:2}: x{k} == 0",
  );
  expect(symbols).toEqual([
    { name: "n", shape: [], value: 2 },
    { name: "x", shape: [2], members: 3 },
    { name: "y", members: 2 },
    { name: "n", shape: [2], members: 2, isConstraint: true },
  ]);
});

describe("a memo", () => {
  const text = `param p = 1
    data A = center(load("a"))
    data B = p * A
    var x[2]
    subject to
      same: A * x == 0
      flipped{k in 1:2}: randn(2, 3000, seed = k)' * x == 0
      scaled: B * x == sum{k in 1:2}(k * p)`;

  it("brings back the very arrays that do not depend on a changed param, and computes the rest anew", () => {
    let loads = 0;
    const load = () => (
      loads++,
      {
        matrix: matrixOfRows([
          [1, 0],
          [3, 4],
        ]),
        warnings: [{ code: "odd", message: "Odd." }],
      }
    );
    const memo = new CompileMemo();
    const read = (p: number, model = text) =>
      compile(model, { data: { ...memorySource(), load }, memo, params: { p } });
    const [first, second, third] = [read(1), read(5), read(1)];
    for (const k of [0, 1, 2])
      expect(second.problem!.constraints[k].parts[0].map).toBe(first.problem!.constraints[k].parts[0].map);
    expect(second.problem!.constraints[1].parts[0].map).not.toBe(second.problem!.constraints[2].parts[0].map);
    expect(second.problem!.constraints[3]).toMatchObject({
      lower: Float64Array.of(15, 15),
      parts: [{ map: { values: Float64Array.of(-5, 5, -10, 10) } }],
    });
    expect(third).toEqual({ ...first, problem: { ...first.problem, written: expect.any(Function) } });
    expect(second.diagnostics).toEqual(first.diagnostics);
    expect(loads).toBe(1);
    read(1, `${text}\n`);
    expect(loads).toBe(2);
  });

  const reaching = `param n = 3
    param p = 1
    param q = 2 * p
    param r = 1
    var x[n] in [-r, r]
    var y{k in 1:n} >= 0
    var z[2]
    minimize sum_squares(z - q) + norm1(x) + sum{k in 1:n}(y{k})
    subject to
      sliced: x[1:2] + z == p
      nested: norm2(z) + abs(x[1] - r) <= 9
      fixed{k in 1:2}: y{k} >= z[k]`;
  const problemAt = (params, memo?) => ({ ...compile(reaching, { memo, params }).problem, written: undefined });

  it("gives the problem of a first reading, whichever params have changed", () => {
    const memo = new CompileMemo();
    for (const params of [{}, { p: 4 }, { p: 4, r: 2 }, { q: 7, r: 2 }, { n: 5 }, { n: 5, r: 0 }, {}])
      expect(problemAt(params, memo)).toEqual(problemAt(params));
  });

  it("keeps the statements that a change does not reach, and the matrices of those that it does", () => {
    const memo = new CompileMemo();
    const [first, second] = [
      { p: 1, r: 1 },
      { p: 2, r: 3 },
    ].map((params) => problemAt(params, memo).constraints);
    expect(second[2]).toBe(first[2]);
    expect([...second[0].lower]).toEqual([2, 2]);
    expect(second[0].parts[0].map).toBe(first[0].parts[0].map);
  });
});
