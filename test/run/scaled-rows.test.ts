import { afterEach, describe, expect, it, vi } from "vitest";
import { Budget } from "../../solver/language/budget";
import { usedBytes } from "../../solver/linalg/heap";
import { readProblem } from "../../solver/run/read-problem";
import { runSolve } from "../../solver/run/solve";

const file = "model.admm";
const dataOf = (rows, cols) => `data A = randn(${rows}, ${cols}, seed = 1)
data b = A * cos(1:${cols}) + 2 * randn(${rows}, seed = 2)
data y = sign(b)
data w = 0.2 + abs(randn(${rows}, seed = 3))
data some = w .* (w > 0.4)
var z[${cols}]
var c
`;
const DATA = dataOf(1100, 16);
/** Scaling the columns of the transpose takes the plain loop, and makes a matrix of its own. */
const copied = (factors) => `(A' .* (${factors})')'`;
const writesOut = () => vi.spyOn(Budget.prototype, "lateDense");
afterEach(() => vi.restoreAllMocks());

describe("a matrix with scaled rows is not copied", () => {
  it.each([
    ["logistic", "sum(logistic(-y .* (A * z))) + norm1(z)", `sum(logistic(${copied("-y")} * z)) + norm1(z)`],
    [
      "an intercept",
      "sum(logistic(-y .* (A * z + c))) + norm1(z)",
      `sum(logistic(${copied("-y")} * z - y * c)) + norm1(z)`,
    ],
    [
      "weighted least squares",
      "sum_squares((A * z + c - b) ./ w) + 900 * norm1(z)",
      `sum_squares(${copied("1 ./ w")} * z + c ./ w - b ./ w) + 900 * norm1(z)`,
    ],
    [
      "factors of zero, and two in turn",
      "sum_squares(some .* (y .* (A * z + c) - 1)) + 90 * norm1(z)",
      `sum_squares(${copied("some .* y")} * z + some .* y * c - some) + 90 * norm1(z)`,
    ],
    [
      "an intercept that is not scaled",
      "sum(huber(w .* (A * z) + c - b, 1)) + norm1(z)",
      `sum(huber(${copied("w")} * z + c - b, 1)) + norm1(z)`,
    ],
    [
      "scaled data, and a sum over its rows",
      "sum_squares((w .* A) * z) - sum(diag(y) * A * z) + norm1(z)",
      `sum_squares(${copied("w")} * z) - sum(${copied("y")} * z) + norm1(z)`,
    ],
    [
      "a support vector machine",
      "sum(pos(1 - y .* (A * z + c))) + sum_squares(z)",
      `sum(pos(1 - ${copied("y")} * z - y * c)) + sum_squares(z)`,
    ],
    ["the general splitting", "norm2(w .* (A * z - b)) + norm1(z)", `norm2(${copied("w")} * z - w .* b) + norm1(z)`],
  ])("%s", (_name, scaled, plain) => {
    const spy = writesOut();
    const [report, expected] = [scaled, plain].map((loss) => runSolve({ file, text: `${DATA}minimize ${loss}` }));
    expect([report.status, expected.status, spy.mock.calls]).toEqual(["solved", "solved", []]);
    expect(report.objective / expected.objective).toBeCloseTo(1, 6);
    expect(report.iterations).toBeLessThan(1.2 * expected.iterations + 5);
  });

  it("so a logistic regression takes little more memory than its data", () => {
    const text = `${dataOf(2000, 400)}minimize sum(logistic(-y .* (A * z))) + 30 * norm1(z)`;
    let most = 0;
    const isCancelled = () => ((most = Math.max(most, usedBytes())), false);
    expect(runSolve({ file, text }, { isCancelled }).status).toBe("solved");
    expect(most / (8 * 2000 * 400)).toBeGreaterThan(1);
    expect(most / (8 * 2000 * 400)).toBeLessThan(1.3);
  });
});

it.each([
  ["a slice", "sum_squares((w .* (A * z))[1:600] - 1)", `sum_squares((${copied("w")} * z)[1:600] - 1)`],
  [
    "an intercept beside a factor of zero",
    "sum(huber(some .* (A * z) + c - b, 1))",
    `sum(huber(${copied("some")} * z + c - b, 1))`,
  ],
])("it is written out, once, for %s", (_name, scaled, plain) => {
  const spy = writesOut();
  const solve = (loss) => runSolve({ file, text: `${DATA}minimize ${loss} + norm1(z)` });
  expect(solve(scaled).objective / solve(plain).objective).toBeCloseTo(1, 6);
  expect(spy).toHaveBeenCalledTimes(1);
});

it("its signs are those of its entries, and an overflow is refused", () => {
  const codesOf = (text) => readProblem({ file, text: DATA + text }).diagnostics.map(({ code }) => code);
  expect(codesOf("data P = y .* abs(A)\nminimize sum((y .* P) * square(z))")).toEqual([]);
  expect(codesOf("minimize sum_squares(pos((w .* abs(A)) * abs(z)))")).toEqual([]);
  expect(codesOf("minimize sum_squares(pos((y .* abs(A)) * abs(z)))")).toEqual(["not-convex"]);
  expect(codesOf("minimize norm2((1e200 * w) .* ((1e200 * A) * z))")).toEqual(["not-finite"]);
});
