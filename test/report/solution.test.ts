import { expect, it } from "vitest";
import { BINDING, countNonzeros, greatest } from "../../solver/model/entries";
import { entryName } from "../../solver/model/naming";
import { runSolve } from "../../solver/run/solve";
import { solved } from "../support/solve";

const { none, lower, upper, equation } = BINDING;
const bindings = (items) => Object.fromEntries(items.map(({ name, binding }) => [name, binding && [...binding]]));

it.each(["auto", "jacobi", "proximal"])("counts the five planted coefficients of a LASSO under %s", (method) => {
  const [{ values, noise }] = runSolve({ file: "examples/lasso.admm", settings: { method } }).variables;
  expect(countNonzeros(values, noise)).toBe(5);
});

it("counts none where the penalty leaves only noise", () => {
  const request = { file: "examples/lasso.admm", params: { lambda: 1000 }, settings: { method: "jacobi" } };
  const [{ values, noise }] = runSolve(request).variables;
  expect(countNonzeros(values, noise)).toBe(0);
});

it("does not take a variable in small units for noise", () => {
  const report = solved("var x[3]\nvar t\nminimize sum_squares(1e8 * x - [1, 0, 2]) + (t - 5)^2");
  expect(report.variables.map(({ values, noise }) => countNonzeros(values, noise))).toEqual([2, 1]);
});

it.each(["auto", "gauss_seidel"])("marks the limits that the answer rests on under %s", (method) => {
  // The nearest point to the target is (0, 2, 5, 7), with t = 1 and u = 3.
  const report = solved(
    `var x[4] in [[0, 0, 0, 7], [9, 9, 5, 7]]\nvar t\nvar u\nminimize sum_squares(x - [-1, 2, 8, 0]) + t^2 + (u - 4)^2
subject to\n floor: t >= 1\n band: -1 <= u <= 3\n loose: x[2] + t <= 3.01\n fixed: x[4] == 7`,
    { method },
  );
  expect(bindings(report.variables)).toEqual({ x: [lower, none, upper, equation], t: undefined, u: undefined });
  expect(bindings(report.constraints)).toEqual({ floor: [lower], band: [upper], loose: [none], fixed: [equation] });
});

it.each(["auto", "gauss_seidel", "jacobi"])("marks a priced row when the whole answer is zero, under %s", (method) => {
  const report = solved("var x[2]\nminimize sum_squares(x - [3, 4])\nsubject to\n cap: x <= 0", { method });
  expect(bindings(report.constraints)).toEqual({ cap: [upper, upper] });
});

it("counts no nonzeros in an answer that is zero but for rounding", () => {
  const [{ values, noise }] = solved("var x[2]\nminimize sum_squares(x - [3, 4])\nsubject to\n x <= 0").variables;
  expect(countNonzeros(values, noise)).toBe(0);
});

it("tells a minute's slack from none, far from zero", () => {
  const report = solved("var t\nminimize t\nsubject to\n opens: t >= 1.7e9\n closes: t <= 1.7e9 + 60");
  expect(bindings(report.constraints)).toEqual({ opens: [lower], closes: [none] });
});

it("names an entry by its labels, and by position on an axis without them", () => {
  const matrix = { name: "X", shape: [2, 3], labels: [["OAK", "ELM"], null] };
  expect([0, 5].map((entry) => entryName(matrix, entry))).toEqual(["X[OAK, 1]", "X[ELM, 3]"]);
});

it("finds the greatest few, with ties in their own order", () => {
  const values = [1, 7, 0, 3, 7, 2, NaN];
  expect(greatest(3, values.length, (k) => values[k])).toEqual([1, 4, 3]);
  expect(greatest(9, values.length, (k) => values[k], 2)).toEqual([1, 4, 3]);
});
