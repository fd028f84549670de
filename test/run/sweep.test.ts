import { expect, it } from "vitest";
import { freeBytes } from "../../solver/linalg/heap";
import { runSolve } from "../../solver/run/solve";
import { runSweep } from "../../solver/run/sweep";
import { expectNear, solveText, valuesOf } from "../support/solve";

const SHRINK =
  "param lambda = 1\nvar x[3]\nvar r[3]\nminimize sum_squares(r) / 2 + lambda * norm1(x)\nsubject to\n x + r == [3, -2, 0.5]";
const sweep = (text, name, values, settings = {}, hooks = {}) =>
  runSweep({ file: "model.admm", text, settings }, { name, values }, hooks);

it.each(["auto", "gauss_seidel"])("follows the soft-thresholding path under %s", (method) => {
  const { runs } = sweep(SHRINK, "lambda", [2.5, 1, 0.25, 0], { method });
  expect(runs.map(({ report }) => report.status)).toEqual(Array(4).fill("solved"));
  expectNear(
    runs.flatMap(({ report }) => valuesOf(report, "x")),
    [0.5, 0, 0, 2, -1, 0, 2.75, -1.75, 0.25, 3, -2, 0.5],
  );
});

it("starts each solve from the last answer", () => {
  const text = "param w = 2\nvar x[60]\nminimize sum_squares(x - randn(60, seed = 1)) + w * norm1(diff(x))";
  const [cold, warm] = sweep(text, "w", [2, 2]).runs.map(({ report }) => report.iterations);
  expect(warm).toBeLessThan(cold / 2);
});

it.each([
  ["rho", 100, "auto"],
  ["rho", 3, "gauss_seidel"],
  ["tolerance", 1e-7, "auto"],
  ["threads", 1, "auto"],
])("starts afresh for each value of %s, as a solve with %d does under %s", (name, value, method) => {
  const file = "examples/lasso.admm";
  const alone = runSolve({ file, settings: { method, [name]: value } });
  const { runs } = runSweep({ file, settings: { method } }, { name, values: [value, value, value] });
  expect(runs.map(({ report }) => report.iterations)).toEqual(Array(3).fill(alone.iterations));
});

it("says why a value has no answer, and goes on", () => {
  const { points } = sweep(SHRINK, "lambda", [1, -1, 0]);
  expect(points.map(({ status, reason }) => [status, reason])).toEqual([
    ["solved", undefined],
    ["invalid", expect.stringMatching(/negative weight -1/)],
    ["solved", undefined],
  ]);
});

it("copes with a param that changes the sizes", () => {
  const { runs } = sweep("param n = 1\nvar x[n]\nminimize norm2(x)\nsubject to\n sum(x) == 1", "n", [4, 9]);
  expectNear(
    runs.map(({ report }) => report.objective),
    [1 / 2, 1 / 3],
  );
});

it("stops after the run that was cancelled", () => {
  expect(sweep(SHRINK, "lambda", [1, 2, 3], {}, { isCancelled: () => true }).runs).toHaveLength(1);
});

it.each([
  ["mu", [1], /neither a param.*lambda, rho/],
  ["rho", [1, -1], /rho must be a positive number/],
  ["lambda", [], /at least one value/],
])("refuses a sweep of %s over %j", (name, values, message) => {
  expect(sweep(SHRINK, name, values)).toMatchObject({
    runs: [],
    diagnostics: [{ code: "bad-sweep", message: expect.stringMatching(message) }],
  });
});

it("gives all WebAssembly memory back after a sweep, a solve and a refusal", () => {
  solveText(SHRINK);
  const before = freeBytes();
  sweep(SHRINK, "lambda", [1, 2]);
  solveText("var X[9, 9]\nminimize nuclear_norm(X) + norm1(X - 1)");
  solveText("data A = randn(300, 300, seed = 1)\nvar x[2]\nminimize norm1(A * x)");
  expect(freeBytes()).toBe(before);
});
