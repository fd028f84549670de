import { describe, expect, it } from "vitest";
import { withArena } from "../../solver/linalg/heap";
import { dense } from "../../solver/model/matrix";
import { epigraphs } from "../../solver/reduce/epigraphs/epigraphs";
import { compile, errorsOf, huber, memorySource, objectiveAt, problemOf } from "./helpers";

const HEAD = "data w = [2, 0, 5]\nvar x[3]\nvar t\n";
const [a, b, c, t] = [1.5, -2, -0.5, 3];
const softplus = (value: number) => Math.log1p(Math.exp(value));

describe("the objective", () => {
  it.each<[string, number]>([
    ["minimize 2 * (norm1(x) + sum_squares(x) / 4) - 3 * t + 7", 8 + 3.25 - 9 + 7],
    ["minimize -(-norm2(x[1:2]) - t) * 2", 11],
    ["maximize t - norm_inf(x) - 2 * (t - 1)^2 + 1", -(3 - 2 - 8 + 1)],
    ["maximize -sum(abs(x)) / 2", 2],
    ["minimize norm1(x) / -2 * -1", 2],
    ["minimize sum(w .* abs(x))", 2 * a - 5 * c],
    ["minimize w' * pos(1 - x)", 5 * 1.5],
    ["minimize dot(w, x.^2)", 2 * a * a + 5 * c * c],
    ["minimize sum(abs(x) ./ [1, 2, 4])", a + 1 + 0.125],
    ["minimize sum(w .* logistic(x))", 2 * softplus(a) + 5 * softplus(c)],
    ["minimize huber(x, 1)' * w", 2 * huber(a, 1) + 5 * huber(c, 1)],
    ["minimize abs(x)[2] + sum(pos(x)[1:2])", 2 + a],
    ["minimize sum(abs(x) + abs(t) + 1)", 4 + 9 + 3],
    ["minimize sum([1, 2, 3; 0, 1, 0] * abs(x))", a + 6 + 1.5],
    ["minimize sum{k in 1:3}(k * abs(x[k] - t))", 1.5 + 10 + 10.5],
    ["minimize sum{k in 1:3}(k * x[k]^2 + huber(x[k], k))", a * a + 2 * b * b + 3 * c * c + huber(a, 1) + 4 + 0.25],
    ["minimize sum{k in 1:2}(k * norm2(x[k : k + 1]))", 2.5 + 2 * Math.hypot(b, c)],
    ["minimize sum{k in 1:3}(k * logistic(x[k]))", softplus(a) + 2 * softplus(b) + 3 * softplus(c)],
    ["minimize sum{k in 1:4}(norm1(x))", 16],
    ["minimize sum{i in 1:2}(sum{j in 1:3}(i * abs(x[j])))", 12],
    ["minimize norm2([t, x[1] - 5.5])", 5],
    ["minimize quad_form(x - 1, diag(w))", 2 * 0.25 + 5 * 2.25],
    ["minimize quad_form(t, 2)", 18],
    ["minimize group_norm(x, groups = [2, 2, 1], weights = [4, 1])", 2.5 + 2],
    ["minimize norm1(x - x + w) + norm2(0 * x + [3, 4, 0]) + sum_squares(w)", 7 + 5 + 29],
    ["minimize sum{k in 1:3}(norm1(x[1 : k - 1]))", 2 * a + 2],
  ])("%s", (objective, value) => {
    expect(objectiveAt(problemOf(HEAD + objective), [a, b, c, t])).toBeCloseTo(value, 12);
  });

  it("drops a term whose weight is zero", () => {
    const problem = problemOf("param lambda = 1\nvar x[2]\nminimize sum_squares(x) + lambda * norm1(x)", {
      params: { lambda: 0 },
    });
    expect(problem.objective.terms.map((term) => term.function.atom)).toEqual(["square"]);
  });

  it("asks for a feasible point when there is none, and covers variables that are declared after it", () => {
    expect(problemOf("var x").objective).toMatchObject({ sense: "minimize", constant: 0, terms: [] });
    expect([...problemOf("var x\nmaximize 2 * x\nvar y").objective.linear]).toEqual([-2, 0]);
  });

  it.each([
    ["minimize -norm1(x)", "norm1(x)"],
    ["minimize t - 2 * (t + sum_squares(x))", "sum_squares(x)"],
    ["maximize norm2(x)", "norm2(x)"],
    ["minimize -t^2", "t^2"],
    ["minimize [1, -1, 1]' * abs(x)", "abs(x)"],
    ["minimize sum{k in 1:3}((2 - k) * abs(x[k]) + 1)", "abs(x[k])"],
    ["minimize sum{k in 1:3}(-abs(x[k]))", "abs(x[k])"],
    ["minimize log_det(t)", "log_det(t)"],
    ["minimize t * norm1(x)", "t * norm1(x)"],
    ["minimize 1 / t", "1 / t"],
    ["minimize norm1(pos(x) - 1)", "pos(x) - 1"],
    ["minimize quad_form(x, diag([1, -1e-4, 1]))", "quad_form(x, diag([1, -1e-4, 1]))"],
    ["minimize group_norm(x, size = 1, weights = -w)", "-w"],
  ])("refuses %s as not convex", (objective, blamed) => {
    expect(errorsOf(HEAD + objective)).toEqual([`not-convex: ${blamed}`]);
    expect(compile(HEAD + objective).diagnostics[0].message).toMatch(/convex/i);
  });

  it("gives the weight as it was written", () => {
    expect(compile(`${HEAD}minimize -2 * norm1(x)`).diagnostics[0].message).toMatch(
      /negative weight -2, which makes it concave.*must be convex/,
    );
    expect(compile(`${HEAD}maximize 2 * norm1(x)`).diagnostics[0].message).toMatch(/is convex, but.*must be concave/);
    expect(compile(`${HEAD}minimize 2 * log_det(t)`).diagnostics[0].message).toMatch(/is concave, but.*must be convex/);
  });

  it("makes a P that is symmetric up to rounding exactly so, and refuses any other", () => {
    const [term] = problemOf("var x[2]\nminimize quad_form(x, [2, 1; 1 + 2e-12, 2])").objective.terms;
    const { values } = (term.function as { matrix: { values: Float64Array } }).matrix;
    expect(values[1]).toBe(values[2]);
    expect(errorsOf("var x[2]\nminimize quad_form(x, [2, 1; 0, 2])")).toEqual(["not-symmetric: [2, 1; 0, 2]"]);
  });

  it("keeps nothing of a P from one reading's arena for the next", () => {
    const data = memorySource({
      P: dense(
        70,
        70,
        Float64Array.from({ length: 4900 }, (_, k) => (k % 71 === 0 ? 2 : 1e-18 * k)),
      ),
    });
    const text = 'var x[70]\nminimize quad_form(x, load("P"))';
    withArena((arena) => problemOf(text, { data, arena }));
    withArena((arena) => arena.vector(10000).fill(7));
    expect(objectiveAt(problemOf(text, { data }), new Array(70).fill(1))).toBeCloseTo(140, 8);
  });

  describe("log_det", () => {
    const head = "data A = [1, 2; 3, 4]\nvar S[2, 2] symmetric\nvar X[2, 2]\nvar d[2]\nmaximize 3 * log_det";

    it.each(["S", "S + eye(2)", "X + X'", "A * S * A'", "diag(d) - S", "A * X + X' * A'", "d[1] * (A + A')"])(
      "takes %s",
      (argument) => {
        expect(epigraphs(problemOf(`${head}(${argument})`)).objective.terms).toMatchObject([
          { function: { atom: "log_det" }, weight: 3 },
        ]);
      },
    );

    it.each(["X", "S + A", "A * S", "S + 1e-9 * X", "A * X * A'", "d[1] * A"])("refuses %s", (argument) => {
      expect(errorsOf(`${head}(${argument})`)).toEqual([`not-symmetric: ${argument}`]);
    });
  });
});
