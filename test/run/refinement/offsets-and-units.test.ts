import { describe, expect, it } from "vitest";
import { dualsOf, expectNear, literal, solved, solveText, valuesOf } from "../../support/solve";

const codesOf = (report) => report.diagnostics.map(({ code }) => code);

describe.each(["auto", "gauss_seidel", "proximal", "jacobi"])("offsets under %s", (method) => {
  it.each(["", ">= 0"])("keeps a short gap between two late times %s", (bound) => {
    const report = solved(`var t[2] ${bound}\nminimize sum_squares(t - 4e9)\nsubject to\n  gap: t[2] - t[1] >= 30`, {
      method,
    });
    expectNear(report.objective, 450);
    expectNear(dualsOf(report, "gap"), 30, 1e-3);
    expectNear(
      valuesOf(report, "t").map((time) => time - 4e9),
      [-15, 15],
    );
  });

  it.each([1, 1e3])("finds a budget that is 5 short of %d times ten million", (times) => {
    const report = solveText(
      `var x[2] >= 0\nminimize sum(x)\nsubject to\n  budget: sum(x) <= ${1e7 * times}
  needs: x >= [${4e6 * times}, ${6e6 * times + 5}]`,
      { method },
    );
    expect([report.status, report.conflict?.toSorted()]).toEqual(["infeasible", ["budget", "needs"]]);
  });
});

it("finds that budget short when it is counted in millions", () => {
  const text = "var x[2] >= 0\nminimize sum_squares(x)\nsubject to\n  sum(x) <= 10\n  x >= [4, 6.000005]";
  expect(solveText(text).status).toBe("infeasible");
});

describe("a fit against a clock", () => {
  // The residuals alternate in pairs, so they are at right angles to any line, and the best line is 20 + 0.01 i.
  const fit = (loss, declaration = "") => `data i = 1:200
data t = 3e9 + 5 * i
data y = 20 + 0.01 * i + ${literal(Array.from({ length: 200 }, (_, k) => [0.5, -0.5, -0.5, 0.5][k % 4]))}
var a ${declaration}
var b
minimize ${loss}`;

  it.each([
    ["sum_squares(a * t + b - y)", 50],
    ["norm2(a * t + b - y)", Math.sqrt(50)],
    ["sum(huber(a * t + b - y, 1))", 50],
    ["norm_inf(a * t + b - y)", 0.5],
    ["sum_squares(a * t + b - y) + 1e-3 * abs(a)", 50],
  ])("finds the slope under %s", (loss, objective) => {
    for (const declaration of ["", ">= 0"]) {
      const report = solved(fit(loss, declaration));
      expectNear(report.objective, objective);
      expectNear(valuesOf(report, "a"), 0.002, 1e-3);
    }
  });

  it.each(["gauss_seidel", "proximal"])("finds it under %s", (method) => {
    expectNear(solved(fit("sum_squares(a * t + b - y)"), { method }).objective, 50);
  });

  it("finds it among many other columns", () => {
    const report = solved(`data i = 1:400
data X = [randn(400, 60, seed = 2), 3e9 + i, ones(400)]
data y = X[:, 1] + 0.01 * i
var w[62]
minimize sum_squares(X * w - y)`);
    expectNear(valuesOf(report, "w")[60], 0.01, 1e-3);
  });
});

describe("units", () => {
  it("inverts a covariance whose columns are in unlike units", () => {
    const report = solved("data S = [4e8, 1; 1, 1e-8]\nvar X[2, 2] symmetric\nminimize dot(S, X) - log_det(X)");
    expectNear(report.objective, 2 + Math.log(3));
    const inverse = [1e-8 / 3, -1 / 3, -1 / 3, 4e8 / 3];
    valuesOf(report, "X").forEach((entry, at) => expectNear(entry, inverse[at], 1e-3));
  });

  it("does not take a matrix with a negative determinant for semidefinite", () => {
    const text = "var X[2, 2] psd\nsubject to\n  diag(X) == [1e-7, 1e7]\n  X[2, 1] == 1.2";
    expect(solveText(text).status).toBe("infeasible");
  });

  it("does not let a large variable hide a conflict in a small one", () => {
    const text = "var x\nvar y\nminimize (x - 5)^2 + y\nsubject to\n  low: y >= 2e-9\n  high: y <= 1e-9";
    expect(solveText(text).conflict?.toSorted()).toEqual(["high", "low"]);
  });

  it("gives reduced costs in the user's units", () => {
    const report = solved("var t[2] >= 4e9\nminimize sum_squares(t - 4e9)\nsubject to\n  gap: t[2] - t[1] >= 30");
    expectNear([...report.variables[0].reducedCosts], [60, 0], 1e-3);
  });
});

describe("beyond double precision", () => {
  it("makes no claim, and names the row", () => {
    const report = solveText("var t[2]\nminimize sum_squares(t - 1e17)\nsubject to\n  gap: t[2] - t[1] >= 3");
    expect([report.status, codesOf(report)]).toEqual(["iteration_limit", ["precision-limit"]]);
    expect(report.diagnostics[0]).toMatchObject({ line: 4, message: expect.stringContaining("gap") });
  });

  it("does not call a model infeasible for the rounding in its data", () => {
    const report = solveText(`var t[3]
minimize sum_squares(t - 1e10)
subject to
  t[1] == 1e10 + 0.1
  t[2] - t[1] == 0.2
  t[2] == 1e10 + 0.3
  t[3] - t[2] >= 1`);
    expect(report.status).toBe("solved");
    expectNear(report.objective, 0.01 + 0.09 + 1.69);
  });
});
