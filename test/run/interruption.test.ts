import { afterEach, describe, expect, it, vi } from "vitest";
import { Cholesky } from "../../solver/linalg/cholesky";
import { withArena } from "../../solver/linalg/heap";
import { withWatch, WORK_BETWEEN_POLLS } from "../../solver/linalg/interruption";
import { planElimination } from "../../solver/linalg/sparse-ldl/elimination";
import { SymmetricEigen } from "../../solver/linalg/symmetric-eigen";
import { SparseBuilder } from "../../solver/model/sparse-matrix";
import { runAnalyze } from "../../solver/run/analyze";
import { runSolve } from "../../solver/run/solve";
import { solveText, valuesOf } from "../support/solve";

function pollsIn(work) {
  let polls = 0;
  withWatch(() => polls++, work);
  return polls;
}

describe("long work asks whether to stop", () => {
  const order = 900;
  /** min(i, j), counted from 1: its eigenvalues are 1 / (4 sin²((2k − 1)π / (4n + 2))). */
  const minima = Float64Array.from({ length: order ** 2 }, (_, at) => 1 + Math.min(at % order, Math.floor(at / order)));

  it("in every stage of an eigenvalue problem, and is right all the same", () =>
    withArena((arena) => {
      const eigen = new SymmetricEigen(order, arena);
      expect(pollsIn(() => eigen.eigenvaluesOnly(minima))).toBeGreaterThanOrEqual(2);
      eigen.begin(minima);
      expect(pollsIn(() => eigen.finishVectors(0, order))).toBeGreaterThanOrEqual(
        Math.floor(order ** 3 / WORK_BETWEEN_POLLS),
      );
      for (const k of [1, 2, order]) {
        const exact = 1 / (4 * Math.sin(((2 * k - 1) * Math.PI) / (4 * order + 2)) ** 2);
        const vector = eigen.eigenvectors.values.subarray((order - k) * order, (order - k + 1) * order);
        expect(eigen.eigenvalues[order - k] / exact).toBeCloseTo(1, 8);
        // The first row of the matrix is all ones.
        expect(vector.reduce((sum, entry) => sum + entry)).toBeCloseTo(exact * vector[0], 7);
      }
    }));

  it("in a dense factorisation that is made of short products", () =>
    withArena((arena) => {
      const size = 1500;
      const zeros = arena.vector(size * size);
      expect(pollsIn(() => new Cholesky(size, arena).factorShifted(1, zeros, 1))).toBeGreaterThanOrEqual(2);
    }));

  it("in the ordering of a grid", () => {
    const side = 300;
    const upper = new SparseBuilder();
    for (let k = 0; k < side * side; k++) for (const back of [side, 1, 0]) if (k >= back) upper.add(k - back, k, 1);
    expect(pollsIn(() => planElimination(upper.build(side * side, side * side)))).toBeGreaterThanOrEqual(2);
  });
});

describe("a run on a large matrix", () => {
  const text = `data A = randn(700, 700, seed = 1)
var X[700, 700]
minimize nuclear_norm(X) + sum_squares(X - A)
subject to
  corner: X[1, 1] == 1`;

  afterEach(() => vi.restoreAllMocks());

  /** Solves on a clock that stands still until the `turn`-th poll after reading, and then gains a second at each. */
  function solveUntil(turn, settings, cancels, run = runSolve, model = text) {
    let [polls, isRead] = [0, false];
    vi.spyOn(performance, "now").mockImplementation(() => 1000 * Math.max(0, polls - turn));
    const hooks = {
      onRead: () => (isRead = true),
      isCancelled: () => isRead && ++polls > turn && cancels,
    };
    const report = run({ file: "model.admm", text: model, settings: { threads: 1, ...settings } }, hooks);
    return { report, latePolls: polls - turn };
  }

  it.each([
    ["auto", 1],
    ["auto", 12],
    ["gauss_seidel", 3],
  ])("under %s is cancelled at poll %i without finishing its last check", (method, turn) => {
    const { report, latePolls } = solveUntil(turn, { method }, true);
    expect([report.status, report.objective, report.diagnostics]).toEqual(["cancelled", null, []]);
    expect(valuesOf(report, "X").every(Number.isFinite)).toBe(true);
    expect(latePolls).toBeLessThanOrEqual(5);
  });

  it("says that the time ran out, and still gives the duals", () => {
    const { report, latePolls } = solveUntil(12, { time_limit: 0.5 }, false);
    expect([report.status, ...report.diagnostics.map(({ code }) => code)]).toEqual(["time_limit", "time-limit"]);
    expect(report.constraints[0].duals).toHaveLength(1);
    expect(latePolls).toBeLessThanOrEqual(6);
  });

  it("is analyzed only until the time runs out, with reasons for what is missing", () => {
    const { report } = solveUntil(12, { time_limit: 0.5 }, false, runAnalyze);
    expect(report).toMatchObject({ status: "analyzed", missing: { stability: expect.stringContaining("time") } });
  });

  it("is not analyzed if its set-up takes all the time", () => {
    const ellipsoid = "var x[1500]\nminimize sum(x)\nsubject to\n  quad_form(x, eye(1500) + 1) <= 1";
    const { report } = solveUntil(0, { time_limit: 0.5 }, false, runAnalyze, ellipsoid);
    expect(report).toMatchObject({ status: "time_limit", diagnostics: [{ code: "time-limit", line: 2 }] });
  });
});

it("checks the last iterate of a small run in full, however late it is", () => {
  const report = solveText("var x[2]\nminimize norm2(x - 1)\nsubject to\n  sum(x) == 7", { time_limit: 1e-9 });
  expect([report.status, Number.isFinite(report.objective)]).toEqual(["time_limit", true]);
});
