import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runSolve } from "../../solver/run/solve";
import { EXCHANGE, LASSO, LOADS, writeShards } from "./shards";
import { startThreadRanks } from "./thread-ranks";

const folder = mkdtempSync(join(tmpdir(), "admm-across-"));
const file = join(folder, "model.admm");
let ranks;
beforeAll(async () => {
  writeShards(folder);
  writeFileSync(join(folder, "plants.csv"), 'plant,cost,cap\nOslo,3,4\nPorto,1,2\n"Rio, BR",2,5\n');
  ranks = await startThreadRanks(folder, 5);
}, 120_000);
afterAll(async () => {
  await ranks.stop();
  rmSync(folder, { recursive: true });
});

const across = async (text, count, extra = {}) => (await ranks.solve({ file, text, ...extra }, count))[0].report;
const FIT = "sum{k in 1:4}(sum_squares(A{k} * z - b{k}))";
const OWN_FIT = "sum{k in 1:4}(sum_squares(A{k} * x{k} - b{k}))";
const HINGE = `${LOADS}var z[6]
minimize sum{k in 1:4}(sum(pos(1 - y{k} .* (A{k} * z)))) + sum_squares(z)`;

const MODELS = {
  lasso: LASSO,
  hinge: HINGE,
  exchange: EXCHANGE,
  "logistic with copies": `${LOADS}var x{k in 1:4}[6]
var z[6]
minimize sum{k in 1:4}(sum(logistic(-y{k} .* (A{k} * x{k})))) + 2 * norm1(z)
subject to
  agree{k in 1:4}: x{k} == z`,
  "a mean over all rows, with outputs, bounds and a shared constraint": `${LOADS}data N = sum{k in 1:4}(rows(A{k}))
var z[6] >= -0.5
let loss = ${FIT} / N
let part{k in 1:4} = sum(A{k} * z - b{k})
let size = norm1(z)
minimize loss + 0.1 * size + 3
subject to
  budget: sum(z) <= 0.4`,
  "both structures, and constants inside the sum": `${LOADS}var x{k in 1:4}[6]
var z[6]
var t
maximize -sum{k in 1:4}(sum_squares(A{k} * (x{k} + z) - b{k}) + 3 * sum_squares(x{k}) + k * t) - sum_squares(t - 1) - norm1(z)
subject to
  balance: sum{k in 1:4}(x{k} - k / 10) + z == t
  cap: sum{k in 2:4}(x{k}[1]) <= 0.1
  own{k in 1:4}: sum(x{k}) >= 0.2`,
  "sharing, through a variable for the sum": `${LOADS}var x{k in 1:4}[6]
var s[6]
minimize ${OWN_FIT} + 20 * norm2(s - 1)
subject to
  sum{k in 1:4}(x{k}) == s`,
  "nonsmooth terms of the shared variable alone, that differ by member": `${LOADS}var z[6]
minimize sum{k in 1:4}(k * norm1(z - A{k}[1, :]')) + sum_squares(z)`,
  "nested functions": `${LOADS}var z[6]
var x{k in 1:4}[6]
minimize sum{k in 1:4}(sum_squares(A{k} * (z + x{k}) - b{k}) + sum_squares(x{k})) + max(norm2(z), 0.1)
subject to
  near{k in 1:4}: norm2(x{k}) <= 0.2
  small: norm2(z) <= 1`,
  "a linear program with no files": `var x{k in 1:4} in [0, 2]
minimize sum{k in 1:4}(k * x{k})
subject to
  demand: sum{k in 1:4}(x{k}) >= 5`,
  "a shared semidefinite matrix": `data S{k in 1:3} = cov(randn(20, 3, seed = k))
var X[3, 3] psd
minimize sum{k in 1:3}(trace(S{k} * X) - log_det(X)) + 0.1 * norm1(X)`,
  "utilities with a domain": `var x{k in 1:3}[2] >= 0
maximize sum{k in 1:3}(k * sum(log(x{k})))
subject to
  sum{k in 1:3}(x{k}) <= [6, 12]`,
  "members by label": `data P = table("plants.csv", key = "plant")
var x{p in labels(P)}[rows(P)] >= 0
minimize sum{p in labels(P)}(P.cost[p] * sum(x{p}) + sum_squares(x{p}))
subject to
  cap{p in labels(P)}: sum(x{p}) <= P.cap[p]
  need: sum{p in labels(P)}(x{p}) >= P.cost`,
  "a family of shared variables": `${LOADS}var w{j in 1:2}[6]
minimize sum{k in 1:4}(sum{j in 1:2}(sum_squares(A{k} * w{j} - j * b{k}))) + norm1(w{1} - w{2})`,
};

describe.each(Object.entries(MODELS))("%s", (_name, text) => {
  it.each([1, 3, 5])("has the answer of one process on %i ranks", async (count) => {
    const expected = runSolve({ file, text, settings: { tolerance: 1e-8 } });
    const report = await across(text, count);
    expect([expected.status, report.status, report.diagnostics]).toEqual(["solved", "solved", []]);
    expect(Math.abs(report.objective / expected.objective - 1)).toBeLessThan(1e-5);
    const fields = [
      ["variables", "values"],
      ["variables", "reducedCosts"],
      ["constraints", "duals"],
      ["outputs", "values"],
    ];
    for (const [list, field] of fields) {
      expect(report[list].map(({ name }) => name)).toEqual(expected[list].map(({ name }) => name));
      const [got, wanted] = [report, expected].map((each) => each[list].flatMap((item) => [...(item[field] ?? [])]));
      expect(got.length).toBe(wanted.length);
      got.forEach((value, k) =>
        expect(Math.abs(value - wanted[k]) / (1 + Math.abs(wanted[k])), field).toBeLessThan(2e-3),
      );
    }
  });
});

describe.each(["gauss_seidel", "jacobi"])("%s on consensus", (method) => {
  const text = `${LOADS}var x{k in 1:4}[6]\nvar z[6]\nminimize ${OWN_FIT} + 8 * norm1(z) + sum_squares(z - 1)
subject to\n  agree{k in 1:4}: x{k} == z\n  cap{k in 1:2}: sum(x{k}) <= 1`;
  const settings = { method, rho: 10, alpha: method === "jacobi" ? 1 : 5 };
  const numbersOf = ({ variables, constraints }) =>
    [...variables, ...constraints].flatMap((item) => [...(item.values ?? item.duals)]);

  it.each([1, 3, 5])("has the iterates of one process on %i ranks", async (count) => {
    const extra = { settings: { ...settings, max_iterations: 7 } };
    const expected = numbersOf(runSolve({ file, text, ...extra }));
    expect(numbersOf(await across(text, count, extra))).toEqual(expected.map((value) => expect.closeTo(value, 10)));
  });

  it("reaches the optimum, and says when alpha is too large", async () => {
    const report = await across(text, 2, { settings });
    expect(report.status).toBe("solved");
    expect(report.objective / runSolve({ file, text }).objective).toBeCloseTo(1, 4);
    const wild = await across(text, 2, { settings: { ...settings, alpha: 500 } });
    expect([wild.status, wild.diagnostics[0].code]).toEqual(["diverged", "diverged"]);
  });
});

describe("working sets", () => {
  const WIDE = `data A{k in 1:4} = randn(300 * k, 120, seed = k)
data b{k in 1:4} = A{k} * (cos(1:120) .* (1:120 <= 50)) + randn(300 * k, seed = 9 + k)
var z[120]
`;
  const logistic = (x) => `sum(logistic(-sign(b{k}) .* (A{k} * ${x})))`;
  const SPARSE_FITS = {
    "least squares": `minimize ${FIT} + 100 * norm1(z)`,
    "groups, bounds, and costs and squares that differ by member": `var c >= 0.3
minimize sum{k in 1:4}(sum_squares(A{k} * z + c - b{k}) + k * sum_squares(z - k) - k * sum(z)) +
  300 * (norm2(z[1:60]) + norm2(z[61:120]))`,
    "a logistic loss": `var c\nminimize sum{k in 1:4}(${logistic("z + c")}) + 10 * norm1(z)`,
    "copies, and an inequality that does not bind": `var x{k in 1:4}[120]
minimize sum{k in 1:4}(${logistic("x{k}")}) + 10 * norm1(z)
subject to\n  agree{k in 1:4}: x{k} == z\n  far: sum(z) <= 100`,
  };

  describe.each(Object.entries(SPARSE_FITS))("with %s", (_name, model) => {
    it.each([2, 5])("take the steps of one process on %i ranks", async (count) => {
      const [report, expected] = [await across(WIDE + model, count), runSolve({ file, text: WIDE + model })];
      const [sets] = /on .* columns/.exec(expected.splitting);
      expect(report).toMatchObject({ status: "solved", splitting: expect.stringContaining(sets), diagnostics: [] });
      expect(Math.abs(report.iterations - expected.iterations)).toBeLessThanOrEqual(5);
      expect(report.objective / expected.objective).toBeCloseTo(1, 8);
    });
  });

  it("give way to the general splitting when one member's inequality binds", async () => {
    const text = `${LASSO}subject to\n  cap{k in 1:4}: z[1] <= 5 - k`;
    const report = await across(text, 3);
    expect(report.phases).toHaveLength(2);
    expect(report.objective / runSolve({ file, text }).objective).toBeCloseTo(1, 5);
  });

  it("stop together, and resume from their checkpoint", async () => {
    const request = { file, text: WIDE + SPARSE_FITS["a logistic loss"] };
    const checkpoint = { path: join(folder, "sets"), seconds: 0 };
    const [{ report: cold }] = await ranks.solve(request, 2);
    const settings = { max_iterations: Math.floor(0.7 * cold.iterations) };
    expect((await ranks.solve({ ...request, settings, checkpoint }, 3))[0].report.status).toBe("iteration_limit");
    const [{ report: resumed }] = await ranks.solve({ ...request, checkpoint }, 2);
    expect(resumed).toMatchObject({ status: "solved", diagnostics: [{ code: "resumed" }] });
    expect(resumed.iterations).toBeLessThan(0.7 * cold.iterations);
    const results = await ranks.solve({ ...request, settings: { time_limit: 1e-6 } }, 3);
    expect(results.map(({ report }) => `${report.status} ${report.iterations}`)).toEqual(Array(3).fill("time_limit 1"));
  });
});

it("keeps the zeros of a LASSO exact", async () => {
  const zerosOf = ({ variables }) => [...variables[0].values].map((value) => value === 0);
  const zeros = zerosOf(await across(LASSO, 3));
  expect(zeros).toContain(true);
  expect(zeros).toEqual(zerosOf(runSolve({ file, text: LASSO })));
});

it("opens on each rank only its own members' files", async () => {
  const results = await ranks.solve({ file, text: LASSO }, 3);
  expect(results.map(({ dataFiles }) => dataFiles.map((path) => basename(path, ".npy")).join())).toEqual([
    "A-1,A-4,b-1,b-4",
    "A-2,b-2",
    "A-3,b-3",
  ]);
});

it.each([
  ["a shared variable", HINGE, { reductions: 4, numbers: 6 + 20 }],
  ["a constraint on a sum", EXCHANGE, { reductions: 5, numbers: 2 * 6 + 20 }],
])("exchanges in an iteration only the size of %s", async (_name, text, expected) => {
  const upTo = async (max_iterations) =>
    (await ranks.solve({ file, text, settings: { max_iterations } }, 2))[0].reductions;
  const [before, after] = [await upTo(2), await upTo(3)];
  const total = (lengths) => lengths.reduce((a, b) => a + b);
  expect({ reductions: after.length - before.length, numbers: total(after) - total(before) }).toEqual(expected);
});

it("exchanges in a quasi-Newton step only the size of the working set", async () => {
  const text = `${LOADS}var z[6]\nminimize sum{k in 1:4}(sum(logistic(-y{k} .* (A{k} * z)))) + 0.1 * norm1(z)`;
  const upTo = async (max_iterations) =>
    (await ranks.solve({ file, text, settings: { max_iterations } }, 2))[0].reductions;
  const [before, after] = [await upTo(2), await upTo(3)];
  const first = before.findIndex((length, k) => length !== after[k]);
  expect(after.slice(first, first + after.length - before.length).toSorted()).toEqual([1, 4, 6]);
});

it("solves least squares on many rows from the sum of the Gram matrices", async () => {
  mkdirSync(join(folder, "tall"));
  writeShards(join(folder, "tall"), 5000);
  const request = { file: join(folder, "tall", "model.admm"), text: LASSO.replace("8 * norm1", "900 * norm_inf") };
  const [{ report }] = await ranks.solve(request, 2);
  expect(report.status).toBe("solved");
  expect(Math.abs(report.objective / runSolve(request).objective - 1)).toBeLessThan(1e-6);
});

describe("a run that does not solve", () => {
  it("puts each violated constraint on its line, once", async () => {
    const text = `${EXCHANGE}  high{k in 2:3}: x{k}[1] >= 5\n  total: sum{k in 1:4}(x{k}[2]) >= 9`;
    const report = await across(text, 3, { settings: { max_iterations: 50 } });
    expect([report.status, report.iterations]).toEqual(["iteration_limit", 50]);
    const violated = report.diagnostics.filter(({ code }) => code === "constraint-violated");
    const named = violated.map(({ line, message }) => `${line} ${message.split(" ")[1]}`);
    expect(named).toEqual(["7 market", "8 high{2}", "8 high{3}", "9 total"]);
  });

  it("stops on all ranks when one is interrupted", async () => {
    const results = await ranks.solve({ file, text: HINGE }, 3, { rank: 2, polls: 12 });
    expect(new Set(results.map(({ report }) => `${report.status} ${report.iterations}`)).size).toBe(1);
    expect(results[0].report.status).toBe("cancelled");
  });

  it("stops on all ranks at the time limit", async () => {
    const results = await ranks.solve({ file, text: HINGE, settings: { time_limit: 1e-6 } }, 3);
    expect(results.map(({ report }) => report.status)).toEqual(Array(3).fill("time_limit"));
  });
});

describe("bad input gives rank 0 one located error", () => {
  const z = `${LOADS}var z[6]\n`;
  const x = `${LOADS}var x{k in 1:4}[6]\n`;
  it.each([
    ["no family", "var z\nminimize sum_squares(z - 1)", 2, /nothing to share out.*sum\{k in 1:K\}/],
    ["a chain", `${x}minimize ${OWN_FIT}\nsubject to\n  c{k in 1:3}: x{k} == x{k + 1}`, 7, /only as x\{k\}/],
    ["one member by number", `${LOADS}var z[cols(A{1})]\nminimize ${FIT}`, 4, /only as A\{k\}/],
    ["a function of the sum", `${x}minimize sum_squares(sum{k in 1:4}(x{k}))`, 5, /Declare a variable s/],
    ["the same through a let", `${x}let s = sum{k in 1:4}(x{k})\nminimize norm1(s)`, 6, /Declare a variable s/],
    ["all pairs", `${x}minimize sum{k in 1:4, j in 1:4}(norm1(x{k} - x{j}))`, 5, /inside a loop over k/],
    ["a sum in each member", `${x}let s = sum{k in 1:4}(x{k})\nsubject to\n  c{k in 1:4}: x{k} <= s`, 7, /variable s/],
    ["a curved sum", `${x}subject to\n  c: sum{k in 1:4}(norm2(x{k})) <= 1`, 6, /must be linear/],
    [
      "a missing shard",
      `data A{k in 1:5} = load("A-{k}.npy")\nvar z[6]\nminimize sum{k in 1:5}(norm1(A{k} * z))`,
      1,
      /A-5/,
    ],
    ["a shard of another shape", `${z}minimize sum{k in 1:4}(sum_squares(A{k}[:, 1 : 6 - (k == 3)] * z))`, 5, /k = 3/],
    ["a syntax error", `${z}minimize (`, 5, /./],
    ["a named method with no rho", `${LASSO}options\n  method = jacobi`, 7, /rho and alpha as numbers/],
    [
      "a named method with no copies",
      `${LASSO}options\n  method = jacobi\n  rho = 1\n  alpha = 1`,
      7,
      /consensus form/,
    ],
    ["a named method on a sum", `${EXCHANGE}options\n  method = jacobi\n  rho = 1\n  alpha = 1`, 9, /market sums/],
    ["a huge shared part", `${LOADS}var z[9000]\nminimize sum{k in 1:4}(norm1(z - k))`, 4, /at most 8000/],
  ])("%s", async (_name, text, line, message) => {
    const { status, diagnostics } = await across(text, 3);
    expect([status, diagnostics.map((each) => each.line)]).toEqual(["invalid", [line]]);
    expect(diagnostics[0].message).toMatch(message);
  });
});

it("leaves out an output that no rank can work out, and says so", async () => {
  const report = await across(`${LASSO}let rmse = sqrt(${FIT} / 100)`, 2);
  expect([report.status, report.outputs]).toEqual(["solved", []]);
  expect(report.diagnostics).toMatchObject([{ code: "output-left-out", line: 6 }]);
});

describe("a checkpoint", () => {
  const plan = (name) => ({ checkpoint: { path: join(folder, name), seconds: 100 } });

  it.each([
    ["hinge", HINGE],
    ["exchange", EXCHANGE],
  ])("of %s resumes on another number of ranks", async (name, text) => {
    const first = await across(text, 3, plan(name));
    const second = await across(text, 2, plan(name));
    expect(second).toMatchObject({ status: "solved", diagnostics: [{ code: "resumed" }] });
    expect(second.objective / first.objective).toBeCloseTo(1, 4);
    expect(second.iterations).toBeLessThan(first.iterations / 2);
  });

  const limited = (least) => `${EXCHANGE}  enough: sum{k in 1:4}(x{k}[1] + x{k}[2] * k) >= ${least}\n`;
  const stoppedAfter = (text, count) => `${text}options\n  max_iterations = ${count}\n`;

  it("of an infeasible model does not hold up the mended one", async () => {
    const stopped = await across(stoppedAfter(limited(100), 150), 2, plan("infeasible"));
    expect(stopped.status).toBe("iteration_limit");
    const [resumed, cold] = [await across(limited(0), 3, plan("infeasible")), await across(limited(0), 3)];
    expect(resumed).toMatchObject({ status: "solved", diagnostics: [{ code: "resumed" }] });
    expect(resumed.iterations).toBeLessThan(2 * cold.iterations);
  });

  it("of an unfinished run keeps its duals for the same model", async () => {
    const cold = await across(limited(3), 2);
    await across(stoppedAfter(limited(3), cold.iterations - 1), 2, plan("unfinished"));
    expect((await across(limited(3), 3, plan("unfinished"))).iterations).toBeLessThan(cold.iterations / 2);
  });

  it("of another model, or a file that is none, is refused and left alone", async () => {
    await across(EXCHANGE, 2, plan("other"));
    writeFileSync(join(folder, "notes"), "mine");
    writeFileSync(join(folder, "cut"), readFileSync(join(folder, "other")).subarray(0, 100));
    for (const name of ["other", "notes", "cut"]) {
      const before = readFileSync(join(folder, name));
      const report = await across(LASSO, 2, plan(name));
      expect(report).toMatchObject({ status: "invalid", diagnostics: [{ code: "bad-checkpoint" }] });
      expect(readFileSync(join(folder, name))).toEqual(before);
    }
  });
});
