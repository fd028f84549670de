import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { dense } from "../../../solver/model/matrix";
import { toSparse } from "../../../solver/model/sparse-matrix";
import { judge, meanSeconds, objectiveAt } from "./judge";
import { loadHighs } from "./peers";
import { readPlainProgram } from "./plain-program";

// minimize x² + y + 1 subject to x + y ≥ 2 and y ≥ 0: the optimum is 2.75, at (0.5, 1.5).
const program = {
  sense: 1 as const,
  hessian: toSparse(dense(2, 2, Float64Array.of(2, 0, 0, 0))),
  linear: [0, 1],
  constant: 1,
  matrix: toSparse(dense(1, 2, Float64Array.of(1, 1))),
  columns: { lower: [-Infinity, 0], upper: [Infinity, Infinity] },
  rows: { lower: [2], upper: [Infinity] },
};
const verdictOn = (answer) => judge(program, { seconds: 0, ...answer }, { status: "solved", objective: 2.75 }).verdict;

describe("the LP and QP benchmark", () => {
  it.each([
    ["the optimum", { status: "solved", x: [0.5, 1.5] }, "right"],
    ["a worse point", { status: "solved", x: [0, 2] }, "wrong"],
    ["the right objective at an infeasible point", { status: "solved", x: [0, 1.75] }, "wrong"],
    ["a point that is not a number", { status: "solved", x: [NaN, 1.5] }, "wrong"],
    ["a false status", { status: "infeasible" }, "wrong"],
    ["a run that stopped", { status: "time_limit", x: [0.5, 1.5] }, "open"],
  ])("judges %s", (_, answer, verdict) => expect(verdictOn(answer)).toBe(verdict));

  it("charges the whole limit for what is not right", () => {
    const results = [
      { verdict: "right", seconds: 0 },
      { verdict: "wrong", seconds: 0 },
    ];
    expect(meanSeconds(results, 9.9)).toBeCloseTo(0.9, 12);
  });

  it("reads a file's quadratic objective", () => {
    const file = join(mkdtempSync(join(tmpdir(), "admm-judge-")), "square.lp");
    onTestFinished(() => rmSync(dirname(file), { recursive: true }));
    writeFileSync(file, "minimize\n obj: x + [ 6 x ^ 2 ] / 2\nsubject to\n c: x >= 1\nend\n");
    expect(objectiveAt(readPlainProgram(file), [2])).toBe(14);
  });

  it("states the problem rightly to HiGHS", async () => {
    expect(verdictOn((await loadHighs())(program, { tolerance: 1e-8, time_limit: 60 }))).toBe("right");
  });
});
