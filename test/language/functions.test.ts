import { describe, expect, it } from "vitest";
import { FUNCTION_NAMES } from "../../solver/language/functions/catalog";
import { readFileSync } from "node:fs";
import { expectClose, onFiles } from "./on-files";

const { valueOf, errorsOf, messageOf, mended, problemOf } = onFiles({});

const CONSTANTS = "data x = [0.5, 2, 1.5]\ndata M = [1, -2, 3; 0.5, 4, -1]\ndata S = [2, 0.5; 0.5, 1]\ndata t = 1.5";
const VARIABLES = "var x[3]\nvar M[2, 3]\nvar S[2, 2] symmetric\nvar t";
const POINT = [0.5, 2, 1.5, 1, 0.5, -2, 4, 3, -1, 2, 0.5, 0.5, 1, 1.5];

/** Column by column, from CVXPY where it has the function, and otherwise from NumPy and SciPy. */
const VALUES: [string, number[]][] = [
  ["square(M)", [1, 0.25, 4, 16, 9, 1]],
  ["sqrt(x)", [0.707106781187, 1.41421356237, 1.22474487139]],
  ["exp(M)", [2.71828182846, 1.6487212707, 0.135335283237, 54.5981500331, 20.0855369232, 0.367879441171]],
  ["log(x)", [-0.69314718056, 0.69314718056, 0.405465108108]],
  ["entr(x)", [0.34657359028, -1.38629436112, -0.608197662162]],
  ["inv_pos(x)", [2, 0.5, 0.666666666667]],
  ["neg(M)", [0, 0, 2, 0, 0, 1]],
  ["power(x, 1.5)", [0.353553390593, 2.82842712475, 1.83711730709]],
  ["x .^ -2", [4, 0.25, 0.444444444444]],
  ["t^3", [3.375]],
  ["kl_div(x, t)", [0.450693855666, 0.0753641449036, 0]],
  ["rel_entr(t, x)", [1.647918433, -0.431523108678, 0]],
  ["max(M, x')", [1, 0.5, 2, 4, 3, 1.5]],
  ["min(t, M)", [1, 0.5, -2, 1.5, 1.5, -1]],
  ["max(0, M)", [1, 0.5, 0, 4, 3, 0]],
  ["max(M)", [4]],
  ["min(M, dims = 1)", [0.5, -2, -1]],
  ["max(M, dims = 2)", [3, 4]],
  ["mean(M)", [0.916666666667]],
  ["mean(M, dims = 1)", [0.75, 1, 1]],
  ["sum(M, dims = 2)", [2, 3.5]],
  ["sum(x, dims = 2)", [0.5, 2, 1.5]],
  ["sum(x', dims = 2)", [4]],
  ["norm(x)", [2.5495097568]],
  ["norm(x, 3)", [2.25717871774]],
  ["norm(M, 1, dims = 1)", [1.5, 6, 4]],
  ["norm(M, inf, dims = 2)", [3, 4]],
  ["norm(M, 1.5, dims = 2)", [4.33462287211, 4.43933330477]],
  ["norm2(M, dims = 1)", [1.11803398875, 4.472135955, 3.16227766017]],
  ["sum_squares(M, dims = 2)", [14, 17.25]],
  ["quad_over_lin(M, t)", [20.8333333333]],
  ["geo_mean(x)", [1.14471424255]],
  ["log_sum_exp(M)", [4.37643483944]],
  ["log_sum_exp(M, dims = 1)", [1.47407698418, 4.00247568514, 3.01814992792]],
  ["sum_largest(M, 2)", [7]],
  ["sum_smallest(x, 2)", [2]],
  ["tv(x')", [2]],
  ["tv(M)", [10.8516309411]],
  ["tv([M; x'])", [19.7367957482]],
  ["lambda_max(S)", [2.20710678119]],
  ["lambda_min(S)", [0.792893218813]],
  ["sigma_max(M)", [5.12347538298]],
  ["matrix_frac(x[1:2], S)", [4.14285714286]],
  ["tr_inv(S)", [1.71428571429]],
  ["log_det(S)", [0.559615787935]],
  ["quad_form([1, -2], S)", [4]],
  ["quad_form(x[1:2], [1, 2; 2, 1])", [8.25]],
  ["cumsum(x')", [0.5, 2.5, 4]],
  ["cumsum(M)", [1, 1.5, -2, 2, 3, 2]],
  ["cumsum(M, dims = 2)", [1, 0.5, -1, 4.5, 2, 3.5]],
  ["diff(M, dims = 2)", [-3, 3.5, 5, -5]],
  ["conv([1, -2], x)", [0.5, 1, -2.5, -3]],
  ["conv(x, [1, -2])", [0.5, 1, -2.5, -3]],
  ["kron([1, 2; 0, -1], M)", [1, 0.5, 0, 0, -2, 4, 0, 0, 3, -1, 0, 0, 2, 1, -1, -0.5, -4, 8, 2, -4, 6, -2, -3, 1]],
  ["kron(M, [1, 2; 0, -1])", [1, 0, 0.5, 0, 2, -1, 1, -0.5, -2, 0, 4, 0, -4, 2, 8, -4, 3, 0, -1, 0, 6, -3, -2, 1]],
  ["vec(M)", [1, 0.5, -2, 4, 3, -1]],
  ["reshape(M, 3, 2)", [1, 0.5, -2, 4, 3, -1]],
  ["M + [1, -2]", [2, -1.5, -1, 2, 4, -3]],
  ["x' - M", [-0.5, 0, 4, -2, -1.5, 2.5]],
  ["M .* [1, -2]", [1, -1, -2, -8, 3, 2]],
  ["[1, 2, 4]' .* M", [1, 0.5, -4, 8, 12, -4]],
  ["x' .* [1, 2, 3; 4, 5, 6]", [0.5, 2, 4, 10, 4.5, 9]],
  ["M ./ [1, 2, 4]'", [1, 0.5, -1, 2, 0.75, -0.25]],
  ["x[1:2] + x' * 0 .* M + t + x'", [2.5, 4, 4, 5.5, 3.5, 5]],
  ["inv(S + [0, 1; 0, 0])", [0.8, -0.4, -1.2, 1.6]],
  ["pinv(M)", [0.171428571429, 0.0571428571429, 0.314285714286, 0.133333333333, 0.266666666667, 0.133333333333]],
  [
    "pinv([x, 2 * x])",
    [0.0153846153846, 0.0307692307692, 0.0615384615385, 0.123076923077, 0.0461538461538, 0.0923076923077],
  ],
  ["chol(S)", [1.41421356237, 0, 0.353553390593, 0.935414346693]],
  ["sqrtm(S)", [1.39847020486, 0.210430715716, 0.210430715716, 0.977608773428]],
  ["sin(x)", [0.479425538604, 0.909297426826, 0.997494986604]],
  ["cos(M)", [0.540302305868, 0.87758256189, -0.416146836547, -0.653643620864, -0.9899924966, 0.540302305868]],
  ["sign(M)", [1, 1, -1, 1, 1, -1]],
  ["std(M)", [2.08998936733]],
  ["std(M, dims = 2)", [2.05480466766, 2.094967515]],
  ["median(M)", [0.75]],
  ["median(M, dims = 2)", [1, 0.5]],
  ["median(M, dims = 1)", [0.75, 1, 1]],
  ["cov(M)", [0.0625, -0.75, 0.5, -0.75, 9, -6, 0.5, -6, 4]],
  ["M ./ x'", [2, 1, -1, 2, 2, -0.666666666667]],
  ["S * M", [2.25, 1, -2, 3, 5.5, 0.5]],
  ["t / sum(x)", [0.375]],
  ["2 .^ x", [1.41421356237, 4, 2.82842712475]],
  ["M .^ 3", [1, 0.125, -8, 64, 27, -1]],
  ["sum(M > 0.75)", [3]],
  ["x' * (M' * [1, -2] + 2 * x)", [0.5]],
];

it.each(VALUES)("%s has its value, of constants and of variables", (expression, expected) => {
  const [fixed, varying] = [CONSTANTS, VARIABLES].map((before) => valueOf(expression, { before, point: POINT }));
  expectClose(fixed.entries, expected, 8);
  expectClose(varying.entries, expected, 8);
  expect(varying.shape).toEqual(fixed.shape);
});

it("broadcasts against sparse data without writing it out", () => {
  const { map } = problemOf("data A = eye(100000) .* (1:100000)' ./ (1:100000)\nvar x[100000]\nsubject to\nA * x == 1")
    .constraints[0].parts[0];
  expect(map.kind).toBe("sparse");
});

it("broadcasts in constraints and bounds", () => {
  const { constraints, variables } = problemOf(
    "var X[2, 3] >= [1, 2]\nvar r[3]\nsubject to\nX + [1, 2] <= [10, 20, 30]'\nr' + [1, 2, 3]' <= X",
  );
  expect([...variables[0].lower]).toEqual([1, 2, 1, 2, 1, 2]);
  expect(constraints.map(({ upper }) => [...upper])).toEqual([
    [9, 8, 19, 18, 29, 28],
    [-1, -1, -2, -2, -3, -3],
  ]);
});

it("inverts a matrix whatever its units", () => {
  expectClose(
    valueOf("inv(diag([1e-9, 1e9]) * [2, 1; 1, 1] * diag([1e-9, 1e9])) .* [1e-18, 1; 1, 1e18]").entries,
    [1, -1, -1, 2],
  );
});

describe("an output", () => {
  const at = (expression, point) => valueOf(expression, { before: "var x[2]", point }).entries;

  it("has no value only where it has none", () => {
    expect(at("log(x) + 1", [1, -1])).toEqual([1, NaN]);
    expect(at("x ./ x", [0, 2])).toEqual([NaN, 1]);
    expect(at("trace(inv(diag(x)))", [0, 2])).toEqual([NaN]);
  });

  it("forgives an answer that is a hair outside a domain", () => expect(at("sqrt(x)", [-1e-9, 4])).toEqual([0, 2]));

  it("may rest on a very long chain of others", () => {
    const chain = Array.from({ length: 5000 }, (_, k) => `let a${k + 1} = abs(a${k}) + 1`).join("\n");
    const before = `var a0\n${chain}\nminimize a5000`;
    expect(valueOf("a5000", { before }).entries).toEqual([5001]);
  });
});

it.each([
  ["x + M", "shape-mismatch: x + M"],
  ["x[1:2] + x'", "shape-mismatch: x[1:2] + x'"],
  ["sum(M, dims = 0)", "bad-argument: 0"],
  ["max(M, 1, dims = 1)", "bad-argument: 1"],
  ["norm(x, 0.5)", "bad-argument: 0.5"],
  ["sum_largest(x, 0)", "bad-argument: 0"],
  ["sum_largest(x, t)", "not-constant: t"],
  ["quad_over_lin(x, x)", "shape-mismatch: x"],
  ["matrix_frac(x, S)", "shape-mismatch: x"],
  ["lambda_max(M)", "shape-mismatch: M"],
  ["lambda_max(M[:, 1:2])", "not-symmetric: M[:, 1:2]"],
  ["reshape(M, 4, 2)", "shape-mismatch: reshape(M, 4, 2)"],
  ["conv([1, 2], M)", "shape-mismatch: conv([1, 2], M)"],
  ["kron(x, M)", "not-convex: kron(x, M)"],
  ["mean(x[x0 > 1])", "bad-argument: x[x0 > 1]"],
  ["log_sum_exp(x[x0 > 1])", "bad-argument: x[x0 > 1]"],
  ["inv([1, 2; 2, 4])", "not-finite: [1, 2; 2, 4]"],
  ["inv([0.1, 0.2, 0.3; 0.4, 0.5, 0.6; 0.7, 0.8, 0.9])", "not-finite: [0.1, 0.2, 0.3; 0.4, 0.5, 0.6; 0.7, 0.8, 0.9]"],
  ["chol([1, 2; 2, 1])", "not-finite: [1, 2; 2, 1]"],
  ["sqrtm([1, 2; 2, 1])", "not-finite: [1, 2; 2, 1]"],
  ["entr(-1)", "not-finite: entr(-1)"],
])("%s is an error", (expression, expected) => {
  expect(errorsOf(`${VARIABLES}\ndata x0 = zeros(3)\nlet z = ${expression}`)).toEqual([expected]);
});

it("names the entry that is outside a domain", () => {
  expect(messageOf("data z = log([1, -2])")).toBe("log(-2) has no finite value. It needs entries above zero.");
});

it.each([
  ["sum(M, axis = 0)", ["sum(M, dims = 1)"]],
  ["norm2(M, axis = 1)", ["norm2(M, dims = 2)"]],
  ["max(M, axis = -1)", ["max(M, dims = 2)"]],
  ["sum(M, 2)", ["sum(M, dims = 2)"]],
  ["norm(M, 2)", ["norm2(M)", "sigma_max(M)"]],
  ["norm(M + 1, 1)", ["norm1(M + 1)", "max(norm1(M + 1, dims = 1))"]],
  ["norm(M, inf)", ["norm_inf(M)", "max(norm1(M, dims = 2))"]],
  ["norm(M, 3)", ["norm(vec(M), 3)"]],
  ['norm(M, "nuc")', ["nuclear_norm(M)"]],
  ["x^2", ["x.^2"]],
])("%s, a habit from another tool, is refused with a fix", (written, meant) => {
  const head = `${VARIABLES}\nlet z = `;
  expect(mended(head + written)).toEqual(meant.map((each) => head + each));
});

it("has every function in the manual", () => {
  const manual = ["language", "convex", "tables"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join("");
  expect(FUNCTION_NAMES.filter((name) => !manual.includes("`" + name + "("))).toEqual([]);
});
