import { describe, expect, it, vi } from "vitest";
import { Budget } from "../../solver/language/budget";
import { LIMITS } from "../../solver/model/limits";
import { compile, constantOf, errorsOf, problemOf } from "./helpers";

describe("past a limit, one error comes before the allocation", () => {
  it.each([
    ["var x[1e12]", "1e12"],
    ["var X[1e5, 1e5]", "var X[1e5, 1e5]"],
    ["var x{k in 1:2e6}", "1:2e6"],
    ["var x{k in 1:1e15}", "1:1e15"],
    ["var x{k in 1:1e5}[1e6]", "var x{k in 1:1e5}[1e6]"],
    ["var x{i in 1:1e5, j in 1:1e5}", "1:1e5"],
    ["data A = ones(1e6, 1e6)", "ones(1e6, 1e6)"],
    ["data A = randn(1e6, 1e6, seed = 1)", "randn(1e6, 1e6, seed = 1)"],
    ["data A = eye(1e6) + 1", "eye(1e6) + 1"],
    ["data A = ones(1e5) * ones(1e5)'", "ones(1e5) * ones(1e5)'"],
    ["data A = cov(ones(2, 1e5))", "cov(ones(2, 1e5))"],
    ["data A = exp(zeros(1e6, 1e6))", "exp(zeros(1e6, 1e6))"],
    ["data A = nuclear_norm(eye(1e4))", "nuclear_norm(eye(1e4))"],
    ["data a = sum{i in 1:1e5}(sum{j in 1:1e5}(i * j))", "1:1e5"],
    ["data a = sum{i in 1:1e6}(sum(i * ones(1e5)))", "sum{i in 1:1e6}(sum(i * ones(1e5)))"],
    ["var x[1e5]\nminimize norm1(diag(x))", "diag(x)"],
    ["var t\nminimize norm1(t * eye(1e5))", "t * eye(1e5)"],
    ["var x[1e5]\nminimize norm1(x - sum(x))", "x - sum(x)"],
    [
      "var x{k in 1:1000}\nsubject to\nc{k in 1:1e6}: sum{j in 1:1000}(x{j}) <= k",
      "c{k in 1:1e6}: sum{j in 1:1000}(x{j}) <= k",
    ],
    ["var t\nsubject to\nt <= eye(1e5)", "t <= eye(1e5)"],
    ["var X[1000, 1000]\nminimize norm1(ones(1000, 1000) * X + X')", "norm1(ones(1000, 1000) * X + X')"],
  ])("%s", (text, blamed) => {
    const before = process.memoryUsage().arrayBuffers;
    expect(errorsOf(text)).toEqual([`limit-exceeded: ${blamed}`]);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(100e6);
  });

  it.each([
    "sum{i in 1:1000, j in 1:1001}(x[i] * j)",
    "sum{i in 1:1500, j in 1:i}(x[i] * j)",
    "sum{i in 1:1500}(sum{j in 1:1500}(abs(x[i] - x[j])))",
    "sum{k in 1:1e6}(abs(x[1] - k) + abs(x[2] - k))",
  ])("%s, in its first steps", (sum) => {
    const evaluations = vi.spyOn(Budget.prototype, "countEvaluation");
    expect(compile(`var x[1500]\nminimize ${sum}`).diagnostics.map(({ code }) => code)).toEqual(["limit-exceeded"]);
    expect(evaluations.mock.calls.length).toBeLessThan(200_000);
    evaluations.mockRestore();
  });

  it("a text that is too long", () => {
    expect(errorsOf(" ".repeat(LIMITS.modelBytes + 1))).toEqual(["limit-exceeded: "]);
    expect(errorsOf(`var x >= [${"1,".repeat(LIMITS.modelTokens / 2)}1]`)).toEqual(["limit-exceeded: "]);
  });

  it.each([
    ["brackets", `${"(".repeat(5000)}1${")".repeat(5000)}`],
    ["open brackets", "[".repeat(5000)],
    ["powers", `${"1^".repeat(20000)}1`],
    ["transposes", `1${"'".repeat(20000)}`],
    ["indices", `sum{${Array.from({ length: 2000 }, (_, k) => `k${k} in 1`).join()}}(1)`],
    ["transposes in brackets", `${"(".repeat(100)}1${`${"'".repeat(100)})`.repeat(100)}`],
  ])("deeply nested %s", (_, expression) => {
    expect(compile(`var x >= ${expression}`).diagnostics.map(({ code }) => code)).toEqual(["limit-exceeded"]);
  });
});

describe("within the limits", () => {
  it.each([
    ["0 + 1 * abs(", ")"],
    ["[0 + 1 * ", "]"],
    ["sum{k in 1:1}(0 + k * ", ")"],
    ["[1][0 + 1 * ", "]"],
  ])("nests %s…%s to the full depth", (open, close) => {
    const depth = LIMITS.nestingDepth - 1;
    expect(constantOf(`${open.repeat(depth)}1${close.repeat(depth)}`).entries).toEqual([1]);
  });

  it("reads very long chains of operators", () => {
    expect([
      ...problemOf(`var x\nminimize 2 * (x${" + x".repeat(19999)})${" * 1".repeat(20000)}`).objective.linear,
    ]).toEqual([40000]);
    expect(constantOf(`${"-".repeat(20001)}3`).entries).toEqual([-3]);
  });

  it("does not multiply loops that have nothing to do with each other", () => {
    expect(constantOf("sum{i in 1:6000}(i * sum{j in 1:6000}(j))").entries).toEqual([(3000 * 6001) ** 2]);
  });

  it("shows the first hundred errors of a file that is no model", () => {
    expect(compile("not a model\n".repeat(500)).diagnostics).toHaveLength(100);
  });
});
