import { describe, expect, it } from "vitest";
import { createFinisher } from "../../../solver/methods/program/finisher";
import { toProgram } from "../../../solver/methods/program/model-session";
import { resolveSettings } from "../../../solver/model/settings";
import { createCandidate } from "../../../solver/reduce/candidate";
import { epigraphs } from "../../../solver/reduce/epigraphs/epigraphs";
import { readProblem } from "../../../solver/run/read-problem";
import { startMonitor, startRun } from "../../../solver/run/start-run";
import { layOutCones } from "../../../solver/systems/conic/layout";
import { testArena } from "../../linalg/support";
import { literal, solved } from "../../support/solve";

const arena = testArena();
const model = (variables, objective, ...constraints) =>
  [variables, objective, ...(constraints.length > 0 ? ["subject to", ...constraints] : [])].join("\n");

function begin(text) {
  const { problem, diagnostics } = readProblem({ file: "model.admm", text });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return startRun(epigraphs(problem), resolveSettings(), startMonitor(problem, resolveSettings()), arena);
}

/** The Laplacian of a cycle. Its largest eigenvalue is 2 + 2·cos(π / n) for an odd n. */
const cycle = (n) =>
  literal(
    Array.from({ length: n }, (_, i) =>
      Array.from({ length: n }, (_, j) => (i === j ? 2 : [1, n - 1].includes(Math.abs(i - j)) ? -1 : 0)),
    ),
  );
const cutBound = (n) => n * (2 + 2 * Math.cos(Math.PI / n));
const primalCut = (n) => model(`data L = ${cycle(n)}\nvar X[${n}, ${n}] psd`, "minimize -sum(L .* X)", "diag(X) == 1");
const dualCut = (n) => model(`data L = ${cycle(n)}\nvar y[${n}]`, "minimize sum(y)", "diag(y) >> L");

describe("the finishing phase alone, from zero", () => {
  it.each([
    ["a short second-order cone", model("var x[2]", "minimize sum(x) + norm2(x - 1) + norm2(x - 1)"), 2],
    ["a long one", model("var x[9]\nvar t", "minimize t - sum(x)", "norm2(x) <= t", "t <= 2"), -4],
    ["a distance to a plane", model("var x[16]", "minimize norm2(x)", "sum(x) == 8"), 2],
    [
      "a quadratic on a cone",
      model("var x[2]\nvar t", "minimize sum_squares(x - [3, 4]) + t^2", "norm2(x) <= t"),
      12.5,
    ],
    [
      "groups",
      model("var x[4]", "minimize sum_squares(x - [3, 4, 0.1, 0.2]) + 2 * norm2(x[1:2]) + 2 * norm2(x[3:4])"),
      9.05,
    ],
    ["an entropy", model("var x[5]", "minimize -sum(entr(x))", "sum(x) == 1"), -Math.log(5)],
    ["a logistic loss", model("var t", "minimize 3 * logistic(t) + logistic(-t)"), 3 * Math.log(4 / 3) + Math.log(4)],
    ["a soft maximum", model("var x[3]", "minimize log_sum_exp(x + [1, 2, 6])", "sum(x) == 0"), 3 + Math.log(3)],
    ["logarithms", model("var x[2]", "minimize -sum(log(x))", "x[1] + 4 * x[2] <= 4"), 0],
    ["a power", model("var x", "minimize power(x, 1.5) - 3 * x"), -4],
    ["a geometric mean", model("var x[3]", "minimize -geo_mean(x)", "x[1] + 2 * x[2] + 4 * x[3] <= 6"), -1],
    ["a p-norm", model("var x[8]", "minimize norm(x, 3)", "sum(x) == 8"), 2],
    ["a cut's bound from the primal side", primalCut(21), -cutBound(21)],
    ["a cut's bound from the dual side", dualCut(71), cutBound(71)],
    ["a nearest semidefinite matrix", model("var S[2, 2] psd", "minimize sum_squares(S - [1, 3; 3, 1])"), 4],
    ["a matrix with bounds", model("var S[2, 2] psd >= 0.5", "minimize trace(S) + S[1, 2]"), 1.5],
    ["a determinant", model("var S[2, 2] symmetric", "minimize sum([2, 1; 1, 2] .* S) - log_det(S)"), 2 + Math.log(3)],
    ["a sparse inverse", model("var S[2, 2] symmetric", "minimize trace(S) - log_det(S) + norm1(S)"), 2 + Math.log(4)],
    [
      "a nuclear norm",
      model("var X[2, 3]", "minimize sum_squares(X - [3, 0, 0; 0, 0, 0.5]) + 2 * nuclear_norm(X)"),
      5.25,
    ],
    ["an eigenvalue", model("var t", "minimize lambda_max([1, 2; 2, 1] + t * [1, 0; 0, -1])"), 3],
    [
      "a Lyapunov inequality",
      model("data A = [-1, 1; 0, -1]\nvar P[2, 2] symmetric", "minimize trace(P)", "A' * P + P * A + eye(2) << 0"),
      1.25,
    ],
    [
      "rows and columns in other units",
      model("data D = [1e6, 0; 0, 1e-5]\nvar y[2]", "minimize sum(y)", "D * (diag(y) - [0, 1; 1, 0]) * D >> 0"),
      2,
    ],
  ])("solves %s", (_, text, optimum) => {
    const { model, run } = begin(text);
    const outcome = createFinisher(model, run).finish(createCandidate(model, arena));
    expect(outcome?.status).toBe("solved");
    expect(Math.abs(run.verify(outcome.point).objective - optimum)).toBeLessThan(1e-5 * (1 + Math.abs(optimum)));
    expect(run.monitor.iterations).toBeLessThan(40);
  });
});

it("takes a matrix's Schur complement from the side with fewer unknowns", () => {
  const sides = [primalCut(9), dualCut(9)].map((text) => {
    const { groups, neighbours } = layOutCones(toProgram(begin(text).model, arena).reduced);
    return [groups[0].leader, neighbours.column.length];
  });
  expect(sides).toEqual([
    ["multiplier", 9],
    ["slack", 9],
  ]);
});

it("hands a crawling ADMM over by its progress, and so always at the same iteration", () => {
  const text = model("var x[30]", "minimize sum(exp(cumsum(x)))", "norm2(x - 1) <= 5", "geo_mean(x + 3) >= 2.5");
  const [first, second] = [0, 1].map(() => solved(text).phases.map(({ name, iterations }) => [name, iterations]));
  expect(first.map(([name]) => name)).toEqual(["ADMM", "Finishing"]);
  expect(second).toEqual(first);
});

describe("a relaxed assignment, which has no interior, so that its dual's optimum is at infinity", () => {
  const square = (entry) =>
    literal([1, 2, 3, 4, 5].map((i) => [1, 2, 3, 4, 5].map((j) => (i === j ? 0 : entry(i, j)))));
  const costs = `data C = kron(${square((i, j) => ((i - j) ** 2 % 5) + 1)}, ${square((i, j) => (3 * i * j + i + j) % 7)})`;
  const blocks = (term) => [0, 1, 2, 3, 4].map(term).join(" + ");
  const traces = (k) =>
    `Y[${literal([1, 6, 11, 16, 21].map((i) => i + k))}, ${literal([1, 6, 11, 16, 21].map((i) => i + k))}]`;
  /** By SCS at 1e-10, on the face of the cone that holds all feasible points. */
  const OPTIMUM = 152.3687551;

  it.each([
    [
      "in its dual form",
      model(
        `${costs}\nvar S[5, 5] symmetric\nvar T[5, 5] symmetric\nvar w`,
        "maximize trace(S) + trace(T) + 25 * w",
        "C - kron(eye(5), S) - kron(T, eye(5)) - w * ones(25, 25) >> 0",
      ),
    ],
    [
      "in its own form",
      model(
        `${costs}\nvar Y[25, 25] symmetric`,
        "minimize sum(C .* Y)",
        `${blocks((k) => `Y[${5 * k + 1}:${5 * k + 5}, ${5 * k + 1}:${5 * k + 5}]`)} == eye(5)`,
        `${blocks(traces)} == eye(5)`,
        "sum(Y) == 25",
        "Y >> 0",
      ),
    ],
  ])("is solved %s", (_, text) => {
    const { objective } = solved(text, { max_iterations: 200 });
    expect(Math.abs(objective / OPTIMUM - 1)).toBeLessThan(1e-5);
  });
});

it("takes a large objective to a gap that needs no second round", () => {
  const text = model("var x[40]\nvar t", "minimize t", "norm2(cumsum(x) - 4e5) <= t", "x <= 0");
  const report = solved(text);
  expect(Math.abs(report.objective - 4e5 * Math.sqrt(40))).toBeLessThan(1e-3);
  expect(report.phases.map(({ name }) => name)).toEqual(["ADMM", "Finishing"]);
});
