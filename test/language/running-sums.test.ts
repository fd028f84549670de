import { describe, expect, it } from "vitest";
import { totalEntryCount } from "../../solver/model/matrix";
import { dualsOf, expectNear, solved, solveText, valuesOf } from "../support/solve";
import { problemOf } from "./helpers";

/** Power costs 1 in odd periods and 3 in even ones, so a store of size 2 is filled and emptied in turn. */
const store = (periods, more = "") => `data price = vec([1; 3] * ones(1, ${periods / 2}))
var bought[${periods}] in [-5, 5]
let level = cumsum(bought)
minimize price' * bought
subject to
  full: level <= 2
  empty: level >= 0
${more}`;
const repeated = (pair, length) => Array.from({ length }, (_, k) => pair[k % 2]);

describe("a long cumsum", () => {
  it("takes coefficients in proportion to its length", () => {
    const { variables, constraints } = problemOf(store(100_000));
    const affines = [...constraints, ...variables.flatMap(({ definition }) => definition?.arguments ?? [])];
    expect(totalEntryCount(affines.flatMap(({ parts }) => parts))).toBe(300_000);
  });

  it.each([200, 10_000])("runs a store over %i periods, with its levels and prices", (periods) => {
    const report = solved(store(periods));
    expectNear(report.objective, -2 * periods);
    expect(report.variables.map(({ name }) => name)).toEqual(["bought"]);
    expectNear(valuesOf(report, "bought"), repeated([2, -2], periods));
    expectNear([...report.outputs[0].values], repeated([2, 0], periods));
    expectNear(dualsOf(report, "full"), repeated([-2, 0], periods));
  });

  it("names a conflict in the model's own terms", () => {
    const report = solveText(store(400, "  more: bought[7] >= 3"));
    expect(report.status).toBe("infeasible");
    expect(report.diagnostics.map(({ line }) => line).sort()).toEqual([6, 7, 8]);
  });

  it.each([
    ["sum_squares(cumsum(x - 1))", "auto"],
    ["sum_squares(cumsum(x) - (1:300))", "gauss_seidel"],
    ["norm1(cumsum(cumsum(x)) - cumsum(1:300))", "auto"],
    ["cumsum(x - 1)' * cumsum(x - 1)", "auto"],
    ["(x - 1)' * cumsum(x - 1)", "auto"],
    ["sum(x)\nsubject to\n  cumsum(x) == 1:300", "auto"],
    ["sum(cumsum(abs(x - 1)))", "auto"],
  ])("finds x = 1 for %s under %s", (objective, method) => {
    const report = solved(`var x[300]\nminimize ${objective}`, { method });
    expectNear(valuesOf(report, "x"), Array(300).fill(1), 1e-3);
  });

  it.each([
    ["var X[300, 2]", "cumsum(X) == (1:300) * [1, 2]'", (k) => 1 + Math.floor(k / 300)],
    ["var X[2, 300]", "cumsum(X, dims = 2) == [1, 2] * (1:300)'", (k) => 1 + (k % 2)],
  ])("starts afresh in each line of %s", (declaration, equation, entry) => {
    const report = solved(`${declaration}\nsubject to\n  ${equation}`);
    expectNear(
      valuesOf(report, "X"),
      Array.from({ length: 600 }, (_, k) => entry(k)),
      1e-3,
    );
  });
});
