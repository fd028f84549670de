import { describe, expect, it } from "vitest";
import { Grammar } from "../../solver/language/syntax/grammar";
import { applyEdits, compile, errorsOf, problemOf } from "./helpers";

const HEAD = "data A = [1, 2, 3; 4, 5, 6]\nparam lambda = 1\nvar x[3]\nvar z{k in 1:2}\n";

it("has a grammar that passes Chevrotain's own checks", () => {
  expect(() => new Grammar(true)).not.toThrow();
});

describe("one mistake gives one error, on its own range", () => {
  it.each([
    ["minimize norm1(x", "syntax-error: ("],
    ["minimize norm1(x))", "syntax-error: )"],
    ["minimize norm1(x]", "syntax-error: ]"],
    ["minimize norm1(x) +\nsubject to\nx >= 0", "syntax-error: +"],
    ["minimize norm1(x)\n + sum(x)", "syntax-error: +"],
    ["minimize norm1(x) @ 2", "syntax-error: @"],
    ["minimize norm1(x) 😀", "syntax-error: 😀"],
    ["minimize", "syntax-error: minimize"],
    ['data B = load("a.csv)\nminimize sum(B * x)', 'syntax-error: "a.csv)'],
    ["data B = ones(2\nvar y[rows(B)]\nminimize sum(B .* y)", "syntax-error: ("],
    ["data B = 1:2:9", "syntax-error: :"],
    ["data B = []", "syntax-error: ]"],
    ["param p = 1,5", "syntax-error: ,"],
    ["var y integer", "syntax-error: integer"],
    ["var y == 1", "syntax-error: =="],
    ["var y in [1, 2, 3]", "syntax-error: [1, 2, 3]"],
    ["subject to\na: sum(x <= 1\nb: x >= 0", "syntax-error: ("],
    ["subject to\na: x +\nb: x >= 0", "syntax-error: +"],
    ["subject to\na: sum(x)", "syntax-error: a: sum(x)"],
    ["subject to\n0 <= x >= 1", "syntax-error: >="],
    ["subject to\n0 == x == 1", "syntax-error: =="],
    ["options\nrho =\nalpha = 1", "syntax-error: ="],
    ["options\nrho == 1\nalpha = 1", "syntax-error: =="],
    ["var y in [lambda -1, 2]", "missing-comma: [lambda -1, 2]"],
    ["minimize sum(x[2:])", "syntax-error: :"],
    ["subject to\nx >= 0 and x <= 1", "syntax-error: and"],
    ["var data[2]", "reserved-word: data"],
    ["param in = 1", "reserved-word: in"],
    ["subject to\ndata: x == 0", "reserved-word: data"],
    ["var y[n]\nparam n = 2\nminimize sum(y)", "unknown-name: n"],
    ["minimize sum{k in 1:2}(z{k}) + k", "unknown-name: k"],
    ["data B = B + 1", "unknown-name: B"],
    ["minimize x(1)", "unknown-function: x"],
    ["minimize max{k in 1:2}(z{k})", "unknown-function: max"],
    ["data x = 1", "duplicate-name: x"],
    ["subject to\nc: x >= 0\nc: x <= 1", "duplicate-name: c"],
    ["var y{k in [1, 1]}", "duplicate-name: var y{k in [1, 1]}"],
    ["var y >= 0 >= 1", "duplicate-attribute: >= 1"],
    ["minimize 0\nmaximize 0", "duplicate-objective: maximize"],
    ["options\nrho = 1\nrho = 2", "duplicate-setting: rho"],
    ["minimize sum(A' * x)", "shape-mismatch: A' * x"],
    ["minimize sum(x + [1, 2] + 1)", "shape-mismatch: x + [1, 2]"],
    ["minimize sum(x + x')", "shape-mismatch: x + x'"],
    ["minimize sum(x / [1, 2, 3])", "shape-mismatch: x / [1, 2, 3]"],
    ["minimize sum(x^2)", "shape-mismatch: x^2"],
    ["minimize trace(A)", "shape-mismatch: A"],
    ["minimize A[2]", "shape-mismatch: A[2]"],
    ["minimize quad_form(x, eye(2))", "shape-mismatch: quad_form(x, eye(2))"],
    ["minimize group_norm(x, size = 2)", "shape-mismatch: 2"],
    ["data B = [1, 2; 3]", "shape-mismatch: 3"],
    ["var y[2] >= [1, 2, 3]\nminimize sum(y)", "shape-mismatch: [1, 2, 3]"],
    ["var Y[2, 3] psd", "shape-mismatch: psd"],
    ["var Y[2, 3, 4]", "shape-mismatch: 4"],
    ["subject to\nc: A * x == x", "shape-mismatch: A * x == x"],
    ["minimize x[0]", "index-out-of-range: 0"],
    ["minimize A[1, 2:4] * x", "index-out-of-range: 2:4"],
    ["minimize z{3}", "index-out-of-range: z{3}"],
    ["subject to\nc{k in 1:100}: x[k] >= 0", "index-out-of-range: k"],
    ["var y{k in 1:100} >= A[1, k]\nminimize y{100}", "index-out-of-range: k"],
    ["minimize z", "needs-member: z"],
    ["minimize x[1.5]", "bad-argument: 1.5"],
    ["var y[0]", "bad-argument: 0"],
    ["minimize norm1(x, 2)", "bad-argument: 2"],
    ["minimize sum(huber(x))", "bad-argument: huber(x)"],
    ["minimize sum(huber(x, 0))", "bad-argument: 0"],
    ["minimize group_norm(x)", "bad-argument: group_norm(x)"],
    ["data B = rand(3)", "bad-argument: rand(3)"],
    ["data B = load(A)", "bad-argument: A"],
    ['data B = 1 + "2"', 'bad-argument: "2"'],
    ["data B = A * x", "not-constant: A * x"],
    ["var y >= x[1]", "not-constant: x[1]"],
    ["minimize sum(sin(x))", "not-constant: sin(x)"],
    ["minimize quad_form(z{2}, z{1})", "not-constant: z{1}"],
    ["subject to\n1 + norm2(x) == 3", "not-affine: norm2(x)"],
    ["minimize inf * z{1}", "not-finite: inf * z{1}"],
    ["minimize z{1} + inf", "not-finite: inf"],
    ["minimize [1, inf, 1]' * x", "not-finite: [1, inf, 1]' * x"],
    ["minimize 1e200 * (1e200 * z{1})", "not-finite: 1e200 * (1e200 * z{1})"],
    ["var y start inf", "not-finite: inf"],
    ["var y >= inf", "not-finite: inf"],
    ["subject to\nx == 1e20", "not-finite: 1e20"],
    ["subject to\nx <= z{1} + inf", "not-finite: z{1} + inf"],
    ["options\ntolerance = 2", "bad-setting: 2"],
    ["options\nmax_iterations = 2.5", "bad-setting: 2.5"],
    ["options\nrho = fast", "bad-setting: fast"],
    ["options\nfinish = 1", "bad-setting: 1"],
    ['data B = load("none.csv")\nvar y[cols(B)]\nminimize norm1(B * y)', 'file-not-found: "none.csv"'],
  ])("%s", (text, expected) => {
    expect(errorsOf(HEAD + text)).toEqual([expected]);
    expect(compile(HEAD + text).problem).toBeUndefined();
  });
});

it("reports errors of every kind at once, in the order of the text", () => {
  const text = `${HEAD}data c = [1 2]\nminimize -norm1(x) + lamda + sum(A * A) + sum(c)\nsubject to\na: x + * 2 == 0\nb: x[4] + x[5] <= q\noptions\nrho = -1`;
  expect(errorsOf(text)).toEqual([
    "missing-comma: [1 2]",
    "not-convex: norm1(x)",
    "unknown-name: lamda",
    "shape-mismatch: A * A",
    "syntax-error: *",
    "index-out-of-range: 4",
    "index-out-of-range: 5",
    "unknown-name: q",
    "bad-setting: -1",
  ]);
});

it("shows both shapes of a mismatch, and the step of a family that fails", () => {
  const messageOf = (text: string) => compile(HEAD + text).diagnostics[0].message;
  expect(messageOf("minimize sum(A + x)")).toContain("a 2 x 3 matrix and a vector of 3");
  expect(messageOf("subject to\nc{k in 1:9}: x[k] >= 0")).toBe("Index 4 is out of range: x has 3 entries (for k = 4).");
});

it("refuses a model with no variables, and warns of a range that counts down", () => {
  expect(errorsOf("# nothing yet\n")).toEqual(["no-variables: "]);
  expect(compile("var x[3]\nminimize sum(x[3:1])")).toMatchObject({
    problem: {},
    diagnostics: [{ severity: "warning", code: "empty-range" }],
  });
});

describe("a fix", () => {
  it.each([
    ["minimize lamda * norm1(x)", "minimize lambda * norm1(x)"],
    ["minimize norm1(X)", "minimize norm1(x)"],
    ["minimize nrom1(x)", "minimize norm1(x)"],
    ["minimize group_norm(x, sizes = 1)", "minimize group_norm(x, size = 1)"],
    ["minimise norm1(x)", "minimize norm1(x)"],
    ["data b = [1 2]", "data b = [1, 2]"],
    ["data b = [1 -2  lambda +4]", "data b = [1, -2,  lambda, +4]"],
    ["data B = [1 2; 3 4]", "data B = [1, 2; 3, 4]"],
    ["data B = [1 2 # first\n -3 4]", "data B = [1, 2; # first\n -3, 4]"],
    ["data B = ones(2 3)", "data B = ones(2, 3)"],
    ["var y{k = 1:2}", "var y{k in 1:2}"],
    ["var y in [0 1]", "var y in [0, 1]"],
    ["var Y[2, 2] symetric", "var Y[2, 2] symmetric"],
    ["minimize 2x[1]", "minimize 2 * x[1]"],
    ["minimize x[1]**2", "minimize x[1]^2"],
    ["minimize x[1]²", "minimize x[1]^2"],
    ["minimize x{1}", "minimize x[1]"],
    ["minimize abs(x)", "minimize sum(abs(x))"],
    ["b = 2\nminimize b * x[1]", "data b = 2\nminimize b * x[1]"],
    ["param p = 1;", "param p = 1"],
    ["a: x >= 0\nb: x <= 1", "subject to\n  a: x >= 0\nb: x <= 1"],
    ["subjet to\na: x >= 0", "subject to\na: x >= 0"],
    ["subject\na: x >= 0", "subject to\na: x >= 0"],
    ["subject to\na: x = 0", "subject to\na: x == 0"],
    ["subject to\na: x < 0", "subject to\na: x <= 0"],
    ["subject to\nx >= 0\noption\nrho = 1\nalpha = 1", "subject to\nx >= 0\noptions\nrho = 1\nalpha = 1"],
    ["options\nmax_iter = 5", "options\nmax_iterations = 5"],
    ["options\nmethod = gauss-seidel", "options\nmethod = gauss_seidel"],
  ])("mends %s", (broken, mended) => {
    const { diagnostics } = compile(HEAD + broken);
    expect(diagnostics).toHaveLength(1);
    const edits = diagnostics[0].fixes!.filter((fix) => fix.kind === "edit");
    expect(applyEdits(HEAD + broken, edits)).toBe(HEAD + mended);
    problemOf(HEAD + mended);
  });
});
