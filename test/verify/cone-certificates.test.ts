import { describe, expect, it } from "vitest";
import { liesIn } from "../../solver/verify/certificates/cone-membership";
import { solveText } from "../support/solve";

const model = (variables, objective, ...constraints) =>
  [variables, objective, ...(constraints.length > 0 ? ["subject to", ...constraints] : [])].join("\n");
const LIMITS = { max_iterations: 3000 };
const IDLE = ["wide: norm2(x) <= 100", "low: exp(x[1]) <= 1e6", "flat: x[2] >= -50"];

describe("a conflict among cones", () => {
  it.each([
    ["a ball and a plane", ["a: norm2(x) <= 1", "b: sum(x) >= 2"]],
    ["two balls", ["a: norm2(x - 2) <= 1", "b: sum_squares(x + 2) <= 1"]],
    ["an exponential and a line", ["a: exp(x[1]) <= x[2]", "b: x[2] <= x[1] + 0.5"]],
    ["a power and a line", ["a: power(x[1], 1.5) <= x[2]", "b: x[2] <= 3 * x[1] - 5"]],
    ["an entropy", ["a: sum(entr(x)) >= 0.7", "b: sum(x) == 1"]],
    ["the domain of a logarithm", ["a: log(x[1]) >= -5", "b: x[1] <= -1"]],
    ["a matrix inequality", ["a: x[1] * [1, 0; 0, -1] + x[2] * [0, 1; 1, 0] + eye(2) >> 0", "b: sum(x) >= 1.5"]],
  ])("names only %s", (_, constraints) => {
    const report = solveText(model("var x[2]", "minimize norm1(x)", ...IDLE, ...constraints), LIMITS);
    expect([report.status, report.conflict]).toEqual(["infeasible", ["a", "b"]]);
  });

  it("finds that an unstable system has no Lyapunov function", () => {
    const text = model(
      "data A = [0.1, 1; -1, 0.1]\nvar P[2, 2] symmetric",
      "minimize trace(P)",
      "size: trace(P) <= 1000",
      "positive: P >> eye(2)",
      "falling: A' * P + P * A << 0",
    );
    expect(solveText(text, LIMITS).conflict).toEqual(["positive", "falling"]);
  });
});

describe("a ray through cones", () => {
  it.each([
    ["a wide cone", model("var x[3]", "maximize x[1]", "norm2(x) <= 2 * x[1] + 1")],
    ["the axis of a paraboloid", model("var x[3]", "maximize x[1] + x[2]", "sum_squares(x[2:3]) <= x[1]")],
    ["the flat side of an exponential", model("var x[2]", "minimize x[1] + x[2]", "exp(x[1]) <= x[2]")],
    ["a geometric mean", model("var x[2]", "maximize geo_mean(x) - 0.4 * sum(x)")],
    ["a norm that is too light", model("var x[2]", "minimize norm2(x) - 0.8 * sum(x)")],
    [
      "a matrix inequality",
      model("var x[2]", "maximize x[2] - x[1]", "x[1] * eye(2) + x[2] * [0, 0.5; 0.5, 0] >> eye(2)"),
    ],
  ])("is found along %s", (_, text) => expect(solveText(text, LIMITS).status).toBe("unbounded"));
});

describe("a model with a solution far away", () => {
  it.each([
    ["a flat parabola", model("var x\nvar t", "minimize 1e-7 * t - x", "square(x) <= t")],
    ["a slow logarithm", model("var x\nvar t", "maximize t - 1e-9 * x", "t <= log(x)")],
    ["a steep exponential", model("var x\nvar t", "minimize t", "exp(x) <= t", "x >= 25")],
    ["a far paraboloid", model("var x\nvar t", "minimize t", "square(x) <= t", "x >= 1e6")],
    ["a norm that is just heavy enough", model("var x[2]", "minimize norm2(x - 1) - 0.7071 * sum(x)")],
    ["two balls that touch", model("var x[2]", "minimize x[2]", "norm2(x) <= 1", "norm2(x - [2, 0]) <= 1")],
  ])("is never denied one: %s", (_, text) => {
    expect(["solved", "iteration_limit"]).toContain(solveText(text, LIMITS).status);
  });
});

it.each([
  [{ kind: "second-order", size: 3 }, "slack", [1, -1, 0], true],
  [{ kind: "second-order", size: 3 }, "slack", [1, 1, 1e-9], false],
  [{ kind: "exponential" }, "slack", [-1, 0, 0], true],
  [{ kind: "exponential" }, "slack", [1e-30, 0, 1], false],
  [{ kind: "exponential" }, "multiplier", [-1, 0, 0.37], true],
  [{ kind: "exponential" }, "multiplier", [-1, 0, 0.36], false],
  [{ kind: "power", exponent: 0.5 }, "slack", [1, 1, 1.9], false],
  [{ kind: "power", exponent: 0.5 }, "multiplier", [1, 1, 1.9], true],
  [{ kind: "semidefinite", order: 2 }, "slack", [1, 1e-9, 1e-9, 0], false],
])("judges whether %j holds the %s %j", (cone, side, point, expected) => {
  expect(liesIn(Float64Array.from(point), { first: 0, cone }, side)).toBe(expected);
});
