// What a status means across ranks, on models in awkward units and on models with no answer.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { solveAcross } from "../../solver/cluster/solve-across";
import * as heap from "../../solver/linalg/heap";
import { ALONE } from "../../solver/model/ranks";
import { runSolve } from "../../solver/run/solve";
import { startThreadRanks } from "./thread-ranks";

const folder = mkdtempSync(join(tmpdir(), "admm-verdicts-"));
const file = join(folder, "model.admm");
let ranks;
beforeAll(async () => void (ranks = await startThreadRanks(folder, 3)), 120_000);
afterAll(async () => {
  await ranks.stop();
  rmSync(folder, { recursive: true });
});

const across = async (text, count = 2, settings = {}) =>
  (await ranks.solve({ file, text, settings: { max_iterations: 5000, ...settings } }, count))[0].report;
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error");

describe("an answer owes nothing to the model's zero and units", () => {
  it.each([
    [
      "a shared inverse covariance, which is the inverse of the mean",
      `data S{k in 1:3} = k * [4e7, 0; 0, 5e-9]\nvar X[2, 2] symmetric
minimize sum{k in 1:3}(dot(S{k}, X) - log_det(X))`,
      3 * (2 + Math.log(8e7 * 1e-8)),
    ],
    [
      "a gap between each member's Unix time and a shared one",
      `var t{k in 1:3}\nvar s\nminimize sum{k in 1:3}(sum_squares(t{k} - 1.7e9)) + 3 * sum_squares(s - 1.7e9)
subject to\n  gap{k in 1:3}: t{k} >= s + 600`,
      6 * 300 ** 2,
    ],
    [
      "a sum of Unix times",
      `var t{k in 1:3}\nminimize sum{k in 1:3}(sum_squares(t{k} - 1.7e9))
subject to\n  late: sum{k in 1:3}(t{k}) >= 5.1e9 + 90`,
      3 * 30 ** 2,
    ],
    [
      "one member's limit on a shared Unix time",
      `data wait{k in 1:3} = 40 * (k == 2)\nvar s\nminimize sum{k in 1:3}(sum_squares(s - 1.7e9))
subject to\n  after{k in 1:3}: s >= 1.7e9 + wait{k}`,
      3 * 40 ** 2,
    ],
  ])("%s", async (_name, text, objective) => {
    const report = await across(text);
    expect(report.status).toBe("solved");
    expect(report.objective / objective).toBeCloseTo(1, 4);
  });

  it.each([
    ["shared", "var a\nvar c", "a * t{k} + c"],
    ["each member's own", "var a{k in 1:3}\nvar c{k in 1:3}", "a{k} * t{k} + c{k}"],
  ])("a logistic trend in Unix time, with %s coefficients", async (_name, variables, score) => {
    const from = (zero) => `data t{k in 1:3} = ${zero} + 20 * (1:60) + k
data y{k in 1:3} = sign((1:60) - 30.5 + 15 * randn(60, seed = k))
${variables}\nminimize sum{k in 1:3}(sum(logistic(-y{k} .* (${score}))))`;
    const report = await across(from(1.7e9));
    expect(report.status).toBe("solved");
    expect(report.objective / runSolve({ file, text: from(-600) }).objective).toBeCloseTo(1, 4);
  });

  it("and is not claimed if a rank has no room for the second look", () => {
    const text = `data t{k in 1:1} = 1.7e9 + 20 * (1:60)\nvar a\nvar c
minimize sum{k in 1:1}(sum(logistic(-sign((1:60) - 30.5 + 15 * randn(60, seed = 2)) .* (a * t{k} + c))))`;
    const all = (value) => [value];
    const alone = { ...ALONE, rank: 0, count: 1, broadcast: (value) => value, exchange: all, collect: all };
    const free = vi.spyOn(heap, "freeBytes").mockReturnValue(1000);
    const report = solveAcross({ file, text, settings: { time_limit: 1e6 } }, {}, alone);
    free.mockRestore();
    expect([report.status, errorsOf(report)[0].message]).toEqual(["iteration_limit", expect.stringMatching(/no room/)]);
  });
});

describe("an infeasible model", () => {
  it("has its conflict named on its lines, across members, with advice that was tested", async () => {
    const text = `var x{k in 1:3} >= 0\nvar spare{k in 1:3}\nminimize sum{k in 1:3}(sum_squares(x{k} - spare{k}))
subject to\n  cap{k in 1:3}: x{k} <= k\n  demand: sum{k in 1:3}(x{k}) >= 10\n  idle{k in 1:3}: spare{k} <= 4`;
    const report = await across(text, 3);
    expect(report).toMatchObject({ status: "infeasible", objective: null });
    expect(report.conflict.toSorted()).toEqual(["cap{1}", "cap{2}", "cap{3}", "demand"]);
    expect(errorsOf(report).map(({ line }) => line)).toEqual([5, 5, 5, 6]);
    expect(errorsOf(report)[3].message).toMatch(/ 6 to make the model feasible/);
  });

  it.each([
    [
      "minutes in Unix time",
      `data at{k in 1:2} = 1.7e9 + 100 * k\nvar t\nminimize t
subject to\n  start{k in 1:2}: t >= at{k}\n  due: t <= 1.7e9 + 150`,
      ["due", "start{2}"],
    ],
    [
      "balls that do not meet",
      `data c{k in 1:2} = 3 * k\nvar z[2]\nminimize sum_squares(z)
subject to\n  near{k in 1:2}: norm2(z - c{k}) + z[1] / 100 <= 1`,
      ["near{1}", "near{2}"],
    ],
  ])("is found for %s", async (_name, text, conflict) => {
    const report = await across(text);
    expect([report.status, report.conflict?.toSorted()]).toEqual(["infeasible", conflict]);
  });

  it("is found under a named method", async () => {
    const text = `var x{k in 1:2} in [3 * k, 3 * k + 1]\nvar z\nminimize sum{k in 1:2}(sum_squares(x{k}))
subject to\n  agree{k in 1:2}: x{k} == z`;
    expect((await across(text, 2, { method: "gauss_seidel", rho: 1, alpha: 1 })).status).toBe("infeasible");
  });

  it("is found in a sample of the rows, by their own numbers, when there are too many to gather", async () => {
    const text = `data A{k in 1:2} = randn(10 + 4000 * (k - 1), 90, seed = k) / 100\nvar z[90] in [-1, 1]\nminimize sum_squares(z)
subject to\n  fit{k in 1:2}: A{k} * z <= 5 - 15 * (1:rows(A{k}) == 3990)`;
    const report = await across(text, 3);
    expect([report.status, report.conflict?.toSorted()]).toEqual(["infeasible", ["fit{2}", "z"]]);
    expect(errorsOf(report)[0].message + errorsOf(report)[1].message).toMatch(/fit\{2\}\[3990\]/);
  });

  it("is found where too many cases to gather are to be separated by a plane, and cannot be", async () => {
    const text = `data A{k in 1:1} = randn(9000, 80, seed = k)\ndata y{k in 1:1} = sign(A{k}[:, 1] + randn(9000, seed = 5))
var z[80]\nminimize sum_squares(z)\nsubject to\n  margin{k in 1:1}: y{k} .* (A{k} * z) >= 1`;
    expect(await across(text, 3)).toMatchObject({ status: "infeasible", conflict: ["margin{1}"] });
  });
});

describe("an unbounded model", () => {
  it("names what runs away", async () => {
    const text = `var x{k in 1:3} >= 0\nmaximize sum{k in 1:3}((k - 2) * x{k})
subject to\n  balance: sum{k in 1:3}((k - 2) * x{k} * (k < 3)) >= -1`;
    const report = await across(text);
    expect(report).toMatchObject({ status: "unbounded", objective: null });
    expect(errorsOf(report)).toMatchObject([{ line: 2, message: expect.stringContaining("x{3} grows") }]);
  });

  const LARGE = "data A{k in 1:2} = randn(4000, 90, seed = k)\nvar z[90]\n";

  it("is found beside data that is too large to gather", async () => {
    const text = `${LARGE}var t\nminimize sum{k in 1:2}(sum_squares(A{k} * z - 1)) + t\nsubject to\n  below: t <= z[1]`;
    const report = await across(text, 3);
    expect(errorsOf(report)).toMatchObject([{ code: "unbounded", message: expect.stringMatching(/as t falls, and/) }]);
  });

  it("is not claimed of a stuck run, where only that data stops the fall", async () => {
    const text = `${LARGE}var x{k in 1:2}[90]\nminimize sum{k in 1:2}(sum_squares(A{k} * x{k} - 1)) + sum(z)
subject to\n  agree{k in 1:2}: x{k} == z`;
    const report = await across(text, 3, { method: "gauss_seidel", rho: 1, alpha: 1e-30, max_iterations: 300 });
    expect(report.status).toBe("iteration_limit");
  });
});
