import { describe, expect, test } from "vitest";
import { Arena } from "../../solver/linalg/heap";
import { flatSize } from "../../solver/model/problem";
import { allCones } from "../../solver/reduce/epigraphs/all-cones";
import { epigraphs } from "../../solver/reduce/epigraphs/epigraphs";
import { runAnalyze } from "../../solver/run/analyze";
import { runCheck } from "../../solver/run/check";
import { prepare } from "../../solver/run/prepare";
import { METHODS } from "../methods/paper/support";
import { dualsOf, expectNear, literal, solved, solveText, valuesOf } from "../support/solve";

const read = (text) => prepare({ file: "model.admm", text }, {}, { arena: new Arena() }).problem;
const conesOf = (problem) => problem.constraints.flatMap(({ cone, lower }) => (cone ? [[cone, lower.length]] : []));
const messages = (report) => report.diagnostics.map(({ message }) => message).join("\n");
const counting = (length) => Array.from({ length }, (_, i) => i + 1);

describe("the rewritten model", () => {
  test("has one cone for each row that adds squares up", () => {
    const whole = epigraphs(read("var x[9]\nvar t\nminimize t\nsubject to\nsum_squares(x - 1) <= t"));
    expect(conesOf(whole)).toEqual([[{ kind: "second-order", size: 11 }, 11]]);
    expect(flatSize(whole.variables)).toBe(11);
    const byColumn = epigraphs(read("var X[4, 3]\nminimize sum(X)\nsubject to\nsum(square(X), dims = 1) <= 1"));
    expect(conesOf(byColumn)).toEqual([[{ kind: "second-order", size: 6 }, 18]]);
  });

  test("keeps a large ball as one term, on the matrix that was read", () => {
    const problem = read("data C = randn(30, 20, seed = 1)\nvar w[20]\nminimize sum(w)\nsubject to\nnorm2(C * w) <= 1");
    const { variables, objective } = epigraphs(problem);
    expect(variables).toHaveLength(1);
    expect(objective.terms[0].argument.parts[0].map).toBe(problem.variables[1].definition.arguments[0].parts[0].map);
  });

  test("keeps the outer function of the objective whole, unless only cones are wanted", () => {
    const problem = read("var x[3]\nminimize sum_squares(pos(x)) + sum(kl_div(x, [1, 2, 3]))");
    expect(
      epigraphs(problem)
        .objective.terms.map((term) => term.function.atom)
        .sort(),
    ).toEqual(["entr", "square of pos"]);
    expect(conesOf(epigraphs(problem))).toEqual([]);
    expect(allCones(problem).objective.terms).toEqual([]);
  });
});

// With 4 entries a limit becomes cones, and with 20 a ball.
describe.each([4, 20])("a limit on a norm of %d entries", (size) => {
  const costs = counting(size);
  const length = Math.hypot(...costs);
  const model = (limit) => `data c = ${literal(costs)}\nvar x[${size}]\nmaximize c' * x\nsubject to\nlimit: ${limit}`;

  test.each([
    ["norm2(x) <= 3", 3 * length, length],
    ["-2 * norm2(x) >= -6", 3 * length, -length / 2],
    ["sum_squares(x) <= 9", 3 * length, length / 6],
    ["sum(c .* square(x)) <= 9", 3 * Math.sqrt((size * (size + 1)) / 2), Math.sqrt((size * (size + 1)) / 2) / 6],
    ["norm1(x) <= 3", 3 * size, size],
    ["norm1(x - 1) + 1 <= 4", 3 * size + (size * (size + 1)) / 2, size],
    ["sum(c .* abs(x)) <= 3", 3, 1],
  ])("%s has the optimum and the dual of its closed form", (limit, optimum, dual) => {
    // On a curved limit, a dual may be right only to the square root of the tolerance.
    const report = solved(model(limit), { tolerance: 1e-9 });
    expectNear(report.objective, optimum, 1e-5);
    expectNear(dualsOf(report, "limit"), [dual]);
  });

  test("is held to its own size, however small", () => {
    expectNear(solved(model("norm2(x) <= 1e-8")).objective, 1e-8 * length, 1e-5);
  });

  test("is named in a conflict, with nothing innocent", () => {
    const text = `${model("norm2(x) <= 1")}\nloose: norm1(x) <= 100\nfar: sum(x) >= ${size}`;
    expect(solveText(text)).toMatchObject({ status: "infeasible", conflict: ["limit", "far"] });
  });
});

test("a ball of norm1 leaves exact zeros", () => {
  const text = `var x[20]\nminimize sum_squares(x - ${literal(counting(20))})\nsubject to\nnorm1(x) <= 2`;
  const x = valuesOf(solved(text), "x");
  expect(x.slice(0, 18)).toEqual(Array(18).fill(0));
  expectNear(x.slice(18), [0.5, 1.5]);
});

test.each([
  ["maximize t\nsubject to\nsum(sqrt(x)) >= t\nsum(x) <= 2e8", 2e4],
  ["minimize t\nsubject to\nsum_squares(x) <= t\nsum(x) == 2e5", 2e10],
  ["minimize t\nsubject to\ninv_pos(x) <= t\nsum(x) <= 2e-5", 1e5],
  ["minimize t\nsubject to\ninv_pos(x) <= t\nsum(x) <= 1e-5", 2e5],
  ["minimize t\nsubject to\ninv_pos(x) <= t\nsum(x) <= 2e-4", 1e4],
  ["maximize t\nsubject to\nlog(x) >= t\nsum(x) <= 2e9", Math.log(1e9)],
  ["minimize t\nsubject to\nsum(exp(x)) <= t\nsum(x) == 40", 2 * Math.exp(20)],
  ["minimize sum(inv_pos(x))\nsubject to\nsum(x) <= 2e9", 2e-9],
  ["maximize sum(log(x)) - sum(x) / 1e9", 2 * Math.log(1e9) - 2],
  ["maximize log_det(diag(x)) + 1\nsubject to\n1e-3 * x[1] + 1e3 * x[2] <= 2", 1],
  ["minimize matrix_frac([1, 2], diag(x))\nsubject to\nsum(x) <= 1e6", 9e-6],
  ["minimize sum(x)\nsubject to\nsum(x .^ 0.75) >= 2e6", 2e8],
])("a function far from 1 in size is solved: %s", (text, optimum) => {
  expectNear(solved(`var x[2]\nvar t\n${text}`).objective, optimum, 2e-5);
});

test("an inner function that is zero at the answer is not taken for an offset", () => {
  const text = `var x[3] in [-3, 3]
minimize sum_squares(power(neg(x + [1, 0.5, 2]), 4)) + [1, -2, 0.5]' * x
subject to
square(norm2(x)) <= 0.25`;
  expectNear(solved(text, { max_iterations: 2000 }).objective, -Math.hypot(1, 2, 0.5) / 2, 1e-5);
});

describe("domains", () => {
  test("an answer on the edge of one is inside it", () => {
    const report = solved("var x[3]\nminimize sum(x)\nsubject to\nsum(power(x, 1.5)) <= 1");
    expect(Math.min(...valuesOf(report, "x"))).toBeGreaterThanOrEqual(0);
    expect(report.objective).toBeLessThan(1e-6);
  });

  test.each([
    ["maximize [0, 1, 1]' * log(x)", 2 * Math.log(1 / 2)],
    ["maximize sum(sqrt(x)[2:3])", Math.SQRT2],
    ["minimize x[1]\nsubject to\n[0, 1, 1]' * log(x) >= -4", 0],
  ])("an entry with no weight stays in its domain: %s", (goal, optimum) => {
    const report = solved(`var x[3]\n${goal}\n${goal.includes("subject") ? "" : "subject to"}\nsum(x) == 1`);
    expect(report.objective).toBeCloseTo(optimum, 5);
    expect(valuesOf(report, "x")[0]).toBeGreaterThanOrEqual(0);
  });

  test("0 / 0 is reached where the optimum is there", () => {
    expect(solved("var x\nvar t\nminimize quad_over_lin(x, t) + t + 1").objective).toBeCloseTo(1, 5);
  });

  test("one that no point meets makes the model infeasible", () => {
    expect(solveText("var x <= -1\nmaximize sqrt(x)")).toMatchObject({ status: "infeasible", conflict: ["x"] });
    const nested = solveText("var x\nminimize x^2\nsubject to\nlow: x <= -1\nroot: sqrt(x) >= 0\nhigh: x >= -5");
    expect(nested).toMatchObject({ status: "infeasible", conflict: ["low", "root"] });
  });

  test.each([
    ["maximize log(x)", "unbounded"],
    ["minimize exp(x) - x", "solved"],
    ["maximize entr(x) + x", "solved"],
    ["minimize inv_pos(x) - x", "unbounded"],
    ["minimize inv_pos(x) + x", "solved"],
    ["minimize max([1, 2] * x)", "unbounded"],
    ["minimize log_sum_exp([1, 2] * x)", "unbounded"],
    ["minimize lambda_max([2, 1; 1, 2] * x)", "unbounded"],
    ["minimize lambda_max([1, 1; 1, 1] * x) + 1", "solved"],
  ])("%s is %s", (objective, status) => {
    expect(solveText(`var x\n${objective}`).status).toBe(status);
  });
});

describe("what a user sees", () => {
  const TEXT = "var x[2]\nminimize square(norm2(x - 5) + 1)\nsubject to\nnear: norm2(x) + max(x) <= 1";
  const OPTIMUM = (Math.SQRT2 * (5 - 1 / (1 + Math.SQRT2)) + 1) ** 2;

  test.each(["auto", ...METHODS])("%s solves it, and shows only the model's own names", (method) => {
    const report = solveText(TEXT, { method }, { detailed: true });
    expect(report.status).toBe("solved");
    expectNear(report.objective, OPTIMUM, 1e-5);
    expect([...report.variables, ...report.constraints].map(({ name }) => name)).toEqual(["x", "near"]);
    const curves = report.history.curves.filter(({ group }) => group === "step" || group === "violation");
    expect(curves.map(({ label }) => label)).toEqual(["x", "near"]);
  });

  test("the size of the model is the size as written", () => {
    expect(runCheck({ file: "model.admm", text: TEXT }).size).toEqual({ variables: 2, rows: 1 });
  });

  test("a stopped run gives the true values of the expressions at its point", () => {
    const report = solveText(TEXT, { max_iterations: 2 });
    const [a, b] = valuesOf(report, "x");
    expectNear(report.objective, (Math.hypot(a - 5, b - 5) + 1) ** 2, 1e-12);
    expectNear(report.constraints[0].slack[0], 1 - Math.hypot(a, b) - Math.max(a, b), 1e-12);
  });

  test("a matrix inequality is violated by its least eigenvalue", () => {
    const report = solveText("var x in [0, 0]\nsubject to\nlmi: [x + 1, 3; 3, x + 1] >> 0", { max_iterations: 1 });
    expect(messages(report)).toMatch(/Constraint lmi is violated: .* least eigenvalue is -2\./);
    expectNear(report.constraints[0].slack[0], -2, 1e-12);
  });

  test("a point outside a domain is said to be so", () => {
    const report = solveText("var x in [-2, -2]\nsubject to\nlog(x) >= 0", { max_iterations: 1 });
    expect(messages(report)).toMatch(/outside the domain of log\(x\): the argument should be positive, .* -2\./);
  });

  test("the analysis says which clauses a cone breaks, and whose cone it is", () => {
    const { assumptions } = runAnalyze({
      file: "model.admm",
      text: "var x[2]\nminimize sum(x)\nsubject to\nnorm2(x) <= 1",
    });
    for (const clause of [assumptions.d, assumptions.g]) {
      expect(clause).toMatchObject({ holds: false, range: { line: 4 } });
      expect(clause.reason).toMatch(/norm2\(x\) on line 4/);
      expect(clause.reason).toMatch(/second-order cone/);
    }
  });
});
