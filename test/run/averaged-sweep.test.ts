import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { sweep } from "../../solver";
import { runCommandLine } from "../../solver/cli/command-line";
import { scratchFolder } from "../formats/scratch";
import { expectNear } from "../support/solve";

const { folder, write } = scratchFolder();

// The answer is x = k − p, so the miss is (k − p)², and its mean over k = 1, 2, 6 is least at p = 3.
const MODEL = write(
  "shift.admm",
  "param p = 0\nparam k = 1\nvar x\nlet miss = x^2\nlet both = [x, -x]\nlet root = sqrt(x + 0.5)\nminimize (x - k + p)^2 + k",
);
const average = { name: "k", values: [1, 2, 6] };

function admm(...flags) {
  let out = "";
  const sink = { write: (text) => (out += text) };
  return { code: runCommandLine(["sweep", MODEL, "p", ...flags], { stdout: sink, stderr: sink }), out };
}

it("records each scalar output, and marks the least", () => {
  const { points, least } = sweep(MODEL, "p", [-2, 0.5, 4], { least: "miss" });
  expect(Object.keys(points[0].outputs)).toEqual(["miss", "root"]);
  expectNear(
    points.map(({ outputs }) => outputs.miss.mean),
    [9, 0.25, 9],
  );
  expect(least).toEqual({ output: "miss", value: 0.5, mean: expect.closeTo(0.25, 5), standardError: null });
});

describe("an average", () => {
  const result = sweep(MODEL, "p", [0, 3, 5], { average, least: "miss" });

  it("solves every pair of values", () => {
    const pairs = [1, 2, 6].flatMap((k) => [0, 3, 5].map((p) => [p, k]));
    expect(result.runs.map(({ value, averagedAt }) => [value, averagedAt])).toEqual(pairs);
    expectNear(
      result.runs.map((run) => run.result.variables.x),
      pairs.map(([p, k]) => k - p),
    );
  });

  it("gives the mean and its standard error", () => {
    // At p = 3 the misses are 4, 1 and 9, with a sample variance of 49/3. The objective is k, with one of 7.
    const { outputs, objective } = result.points[1];
    expectNear([outputs.miss.mean, outputs.miss.standardError], [14 / 3, 7 / 3]);
    expectNear([objective.mean, objective.standardError], [3, Math.sqrt(7 / 3)]);
    expect(result.least.value).toBe(3);
  });

  it("has no mean where a run gave no number, so that such a value cannot be the least", () => {
    const { points, least } = sweep(MODEL, "p", [0, 3], { average, least: "root" });
    expect([points[1].outputs.root, least.value]).toEqual([{ mean: null, standardError: null }, 0]);
  });

  it("has none where a run failed, and says why", () => {
    const text = "param p = 0\nparam k = 1\nvar x in [k, p]\nlet cost = x\nminimize x";
    const { status, points, least } = sweep("m.admm", "p", [3, 7], { text, average, least: "cost" });
    expect([status, least.value]).toEqual(["unsolved", 7]);
    expect(points[0]).toMatchObject({
      status: "infeasible",
      reason: expect.stringMatching(/bound of x/),
      outputs: { cost: { mean: null } },
    });
  });

  it("has none where it was cancelled before all the runs", () => {
    let stage = "";
    const hooks = { onProgress: (progress) => (stage = progress.stage), isCancelled: () => stage.includes("(3 of 6)") };
    const { runs, points, least } = sweep(MODEL, "p", [0, 3], { average, least: "miss", ...hooks });
    expect([runs.length, points.map(({ status }) => status), least]).toEqual([
      3,
      ["cancelled", "cancelled"],
      undefined,
    ]);
  });

  it("works for a sweep of a setting too", () => {
    const { runs, points } = sweep(MODEL, "rho", [1, 2], { average });
    expect(runs).toHaveLength(6);
    expectNear(
      points.map(({ outputs }) => outputs.miss.mean),
      [41 / 3, 41 / 3],
    );
  });
});

describe("the command", () => {
  it("leads with the best value, and exports the means", () => {
    const path = join(folder, "cv.csv");
    const { code, out } = admm("--values", "0,3,5", "--average", "k=1,2,6", "--least", "miss", "--out", path);
    expect([code, out.split("\n")[1]]).toEqual([
      0,
      expect.stringMatching(/^The least mean miss is 4\.666\d+ ± 2\.3, at p = 3\.$/),
    ]);
    expect(out).toMatch(/\n +3 +solved .*<- least miss\n/);
    const { data } = Papa.parse(readFileSync(path, "utf8").trimEnd(), { header: true, dynamicTyping: true });
    expect(data.map((row) => row["least miss"])).toEqual([0, 1, 0, 0, 1, 0, 0, 1, 0]);
    expectNear(
      ["p", "k", "miss", "miss mean", "miss standard error", "x"].map((column) => data[7][column]),
      [3, 6, 9, 14 / 3, 7 / 3, 3],
    );
  });

  it("takes a range", () => {
    expect(JSON.parse(admm("--values", "0", "--average", "k=2:4", "--json").out).average).toEqual({
      name: "k",
      values: [2, 3, 4],
    });
  });

  it.each([
    [["--average", "k"], /name=value/],
    [["--average", "k=5:1"], /rising range/],
    [["--average", "k=1:1e9"], /at most 10000/],
    [["--average", "k=1,1"], /given twice/],
    [["--average", "p=1:2"], /being swept\. Choose from k/],
    [["--average", "fold=1:2"], /not a param/],
    [["--least", "mis"], /no output "mis".*miss and root/],
    [["--least", "both"], /several entries/],
  ])("refuses %j", (flags, reason) => {
    expect(admm("--values", "1", ...flags)).toEqual({ code: 2, out: expect.stringMatching(reason) });
  });
});
