import { describe, expect, it } from "vitest";
import { runCheck } from "../../solver/run/check";
import { dualsOf, expectNear, solved, solveText, valuesOf } from "../support/solve";

const withCode = ({ diagnostics }, code) => diagnostics.filter((diagnostic) => diagnostic.code === code);

describe("a stopped run", () => {
  // One sweep from zero with ρ = 2 halves the way to the target: x = (2, 0, 5), and then t stays at its bound.
  const MODEL = `var x[3]
var t in [0, 0]
minimize sum_squares(x)
subject to
  far: x == t + [4, 0, 10]
options
  max_iterations = 1`;
  const report = solveText(MODEL, { method: "gauss_seidel", rho: 2, alpha: 2 });

  it("gives the count, the worst entry, both sides and the amount on the constraint's line", () => {
    expect(withCode(report, "constraint-violated")).toMatchObject([
      {
        severity: "error",
        line: 5,
        message:
          "Constraint far is violated in 2 of 3 entries. The worst is far[3], by 5: the left side is 5 and should equal 10.",
      },
    ]);
  });

  it("names the residual and its rows on the limit's line, with a fix that works", () => {
    const [limit] = withCode(report, "iteration-limit");
    expect(limit.line).toBe(7);
    expect(limit.message).toMatch(/primal residual is 0\.31 .* worst relative to size on far\[3\], far\[1\]\./);
    const [{ key, value }] = limit.fixes;
    expect(solveText(MODEL, { method: "gauss_seidel", rho: 2, alpha: 2, [key]: value }).status).toBe("solved");
  });

  it("keeps its last iterate and duals", () => {
    expect([...report.variables[0].values, ...dualsOf(report, "far")].map((v) => Number(v.toFixed(9)))).toEqual([
      2, 0, 5, 4, 0, 10,
    ]);
  });
});

it("ranks violations by the amount that it prints", () => {
  // With next to no penalty, the first step ignores the limits. The small row is further off for its size.
  const text = "var x[3]\nminimize sum_squares(x - [40, 10100, 0])\nsubject to\n ship: x <= [1, 5000, 20]";
  const report = solveText(text, { method: "proximal", beta: 4, rho: 1e-9, max_iterations: 1 });
  const amounts = valuesOf(report, "x").map((value, k) => value - [1, 5000, 20][k]);
  const { violation } = report.constraints[0];
  expect([violation[0] > violation[1], amounts[1] > amounts[0]]).toEqual([true, true]);
  const [, entry, amount] = /worst is (\S+), by ([\d.]+):/.exec(withCode(report, "constraint-violated")[0].message);
  expect(entry).toBe("ship[2]");
  expectNear(Number(amount), amounts[1]);
});

it("lists no violations of an infeasible run's last iterate", () => {
  const report = solveText("var a\nvar b\nminimize a\nsubject to\n low: a >= 3\n high: a <= 1\n other: a + b == 7");
  expect(report.diagnostics.map(({ code }) => code)).toEqual(["infeasible", "infeasible"]);
});

it("shows a stopped LASSO's primal residual on the equation that auto substituted", () => {
  const text =
    "data A = randn(30, 10, seed = 1)\nvar x[10]\nvar r[30]\nminimize sum_squares(r) + 3 * norm1(x)\nsubject to\n fit: A * x + r == randn(30, seed = 2)";
  const report = solveText(text, { max_iterations: 2 });
  expect(report).toMatchObject({ status: "iteration_limit", iterations: 2 });
  expect(withCode(report, "constraint-violated").map(({ line }) => line)).toEqual([6]);
});

it("gives each member of a large family of vector constraints one violation", () => {
  const text = "var X[3, 2000]\nminimize sum_squares(X)\nsubject to\n c{k in 1:2000}: X[:, k] == [4, 0, 10]";
  const violations = withCode(
    solveText(text, { method: "gauss_seidel", rho: 2, alpha: 2, max_iterations: 1 }),
    "constraint-violated",
  );
  expect(violations).toHaveLength(2000);
  expect(violations[6].message).toMatch(
    /^Constraint c\{7\} is violated in 2 of 3 entries. The worst is c\{7\}\[3\], by 5:/,
  );
});

it("gives duals as slopes of the objective in the model's own sense", () => {
  const report = solved(
    "var x\nvar y\nmaximize 3 * x - y\nsubject to\n cap: 2 * x <= 8\n range: 1 <= y <= 5\n spare: x >= -9",
  );
  expectNear(
    [report.objective, ...["cap", "range", "spare"].flatMap((name) => dualsOf(report, name))],
    [11, 1.5, -1, 0],
  );
});

describe("the scaling warning", () => {
  const check = (coefficient) =>
    runCheck({
      file: "model.admm",
      text: `var x\nvar y\nminimize x + y\nsubject to\n big: ${coefficient} * x >= 1\n small: y >= 1`,
    });

  it("comes before the solve, on the large end, and links the small one", () => {
    expect(withCode(check(1e9), "badly-scaled")).toMatchObject([
      { severity: "warning", line: 5, related: [{ line: 6 }] },
    ]);
  });

  it("leaves ordinary data alone", () => {
    expect(check(1e4).diagnostics).toEqual([]);
  });
});

it("refuses an unknown setting and a bad value, both at once", () => {
  const report = solveText("var x", { rh0: 1, tolerance: -1 });
  expect(report.status).toBe("invalid");
  expect(withCode(report, "bad-setting").map(({ message }) => message.slice(0, 25))).toEqual([
    'There is no setting "rh0"',
    "tolerance must be a posit",
  ]);
});

it("ranks a run's settings over the model's, and those over the editor's", () => {
  const { settings } = solveText(
    "var x\noptions\n rho = 2\n tolerance = 1e-3",
    { rho: 3 },
    { defaults: { rho: 1, tolerance: 0.1, time_limit: 7 } },
  );
  expect(settings).toMatchObject({ rho: 3, tolerance: 1e-3, time_limit: 7 });
});
