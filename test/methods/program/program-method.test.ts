import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { createCandidate } from "../../../solver/reduce/candidate";
import { AdmmPhase } from "../../../solver/methods/program/admm-phase";
import { createFinisher } from "../../../solver/methods/program/finisher";
import { ProgramBlocks } from "../../../solver/methods/program/program-blocks";
import { matrixOf, ProgramSystem } from "../../../solver/methods/program/program-system";
import { planIterative } from "../../../solver/systems/iterative";
import { ModelSession, toProgram } from "../../../solver/methods/program/model-session";
import { resolveSettings } from "../../../solver/model/settings";
import { readProblem } from "../../../solver/run/read-problem";
import { startMonitor, startRun } from "../../../solver/run/start-run";
import { runSweep } from "../../../solver/run/sweep";
import { testArena } from "../../linalg/support";
import {
  dualsOf,
  expectNear,
  literal,
  randomRows,
  seededRandom,
  solved,
  solveText,
  valuesOf,
} from "../../support/solve";

const arena = testArena();
const lines = (...all) => all.join("\n");
const phasesOf = (report) => report.phases.map(({ name }) => name);
function begin(text) {
  const { problem } = readProblem({ file: "model.admm", text });
  return startRun(problem, resolveSettings(), startMonitor(problem, resolveSettings()), arena);
}

const DIET = lines(
  "var x[2] >= 0",
  "minimize 3 * x[1] + 4 * x[2]",
  "subject to",
  "a: x[1] + 2 * x[2] >= 8",
  "b: 3 * x[1] + x[2] >= 9",
  "c: x[1] <= 70",
);

/** The nearest convex sequence to a concave one is its least-squares line, but loose rows let a point lie far below that. */
function convexFit(size) {
  const targets = Array.from({ length: size }, (_, i) => Math.sin((3 * i) / size));
  const design = new Matrix(targets.map((_, i) => [1, i / size]));
  const misfit = design.mmul(solve(design, Matrix.columnVector(targets))).sub(Matrix.columnVector(targets));
  const text = lines(
    `var x[${size}]`,
    `minimize sum_squares(x - ${literal(targets)})`,
    "subject to",
    "convex: diff(diff(x)) >= 0",
  );
  return { text, optimum: misfit.norm() ** 2 };
}

describe("the method for LPs and QPs", () => {
  it("gives an LP's vertex and duals to full precision", () => {
    const report = solved(DIET);
    expectNear([...valuesOf(report, "x"), report.objective], [2, 3, 18], 1e-10);
    expectNear(
      ["a", "b"].flatMap((name) => dualsOf(report, name)),
      [1.8, 0.4],
      1e-10,
    );
    expect(dualsOf(report, "c")).toEqual([0]);
  });

  it("takes the dual of a range from its active end", () => {
    const range = (sense) => solved(lines("var t", `${sense} 3 * t`, "subject to", "r: -1 <= 2 * t <= 5"));
    expectNear([range("maximize").objective, ...dualsOf(range("maximize"), "r")], [7.5, 1.5]);
    expectNear([range("minimize").objective, ...dualsOf(range("minimize"), "r")], [-1.5, 1.5]);
  });

  it("is not misled by repeated equations, an unused variable or a row with no bound", () => {
    const report = solved(
      lines(
        "var x[2]",
        "var idle",
        "minimize sum_squares(x)",
        "subject to",
        "a: sum(x) == 2",
        "b: 5 * sum(x) == 10",
        "c: x[1] <= inf",
      ),
    );
    expectNear(valuesOf(report, "x"), [1, 1]);
    expectNear(dualsOf(report, "a")[0] + 5 * dualsOf(report, "b")[0], 2);
  });

  it("solves a stiff model, whose penalty is a million times its curvature", () => {
    const text = lines(
      "var p in [1, 1.01]",
      "var miss >= 0",
      "minimize 1e-3 * p^2 + 1e3 * miss",
      "subject to",
      "a: 500 * p + miss >= 900",
    );
    expect(valuesOf(solved(text, { finish: false }), "p")).toEqual([1.01]);
  });

  it.each([1e-8, 1, 1e8])("finds the same point when the data is scaled by %f", (scale) => {
    const text = lines("var x[2] >= 0", `minimize sum_squares(${scale} * ([2, 1; 1, 3] * x - [1, 8]))`);
    expectNear(valuesOf(solved(text), "x"), [0, 2.5], 1e-6);
  });

  it.each([
    [30, 4],
    [3, 12],
  ])("solves ridge regression with a %i by %i matrix over two variables", (rows, cols) => {
    const random = seededRandom(rows);
    const [a, b] = [new Matrix(randomRows(rows, cols, random)), new Matrix(randomRows(rows, 1, random))];
    const text = lines(
      `data A = ${literal(a.to2DArray())}`,
      "var u[2]",
      `var v[${cols - 2}]`,
      `minimize sum_squares(A[:, 1:2] * u + A[:, 3:${cols}] * v - ${literal(b.to1DArray())}) + sum_squares(u) + quad_form(2 * v, eye(${cols - 2})) / 4`,
    );
    const expected = solve(a.transpose().mmul(a).add(Matrix.eye(cols)), a.transpose().mmul(b));
    const report = solved(text);
    expectNear([...valuesOf(report, "u"), ...valuesOf(report, "v")], expected.to1DArray(), 1e-5);
  });

  it.each([5, 11, 13])("fits %i powers as well as QR does, however ill-conditioned they are", (count) => {
    const design = new Matrix(
      Array.from({ length: 60 }, (_, i) => Array.from({ length: count }, (_, j) => (i / 59) ** j)),
    );
    const targets = Matrix.columnVector(Array.from({ length: 60 }, (_, i) => Math.sin(i / 4) + 0.1 * Math.sin(i * i)));
    const misfit = design.mmul(solve(design, targets)).sub(targets);
    const text = `var x[${count}]\nminimize sum_squares(${literal(design.to2DArray())} * x - ${literal(targets.to1DArray())})`;
    expectNear(solved(text).objective, misfit.norm() ** 2, 1e-6);
  });

  it("solves a quad_form of a general argument", () => {
    const report = solved(lines("var x[2]", "minimize quad_form([1, 1; 0, 2] * x - [5, 6], [2, 1; 1, 2]) + 7"));
    expectNear([...valuesOf(report, "x"), report.objective], [2, 3, 7], 1e-6);
  });

  it("hands an ill-conditioned model to the finishing phase, which reaches the true optimum", () => {
    const { text, optimum } = convexFit(3000);
    const report = solved(text);
    expect(phasesOf(report)).toEqual(["ADMM", "Finishing"]);
    expectNear(report.objective, optimum, 1e-5);
    expect(phasesOf(solveText(text, { finish: false, max_iterations: report.iterations + 50 }))).toEqual(["ADMM"]);
  });

  it("hands over at once where ADMM makes no headway", () => {
    // With a cost that is convex in i − j, the cheapest plan ships in order: each unit moves on by half a place.
    const text = lines(
      "var X[30, 30] >= 0",
      "data place = 1:30",
      "minimize dot((place * ones(30)' - ones(30) * place' - 0.5) .^ 2, X)",
      "subject to",
      "X * ones(30) == 1",
      "X' * ones(30) == 1",
    );
    const report = solved(text);
    expectNear(report.objective, 30 * 0.25, 1e-9);
    expect(phasesOf(report)).toEqual(["ADMM", "Finishing"]);
    expect(report.phases[0].iterations).toBeLessThanOrEqual(30);
  });

  it("holds a numeric alpha, and keeps rho large enough for it", () => {
    const report = solved(DIET, { alpha: 8, rho: 0.01, finish: false });
    expect(report.alpha).toBe(8);
    expect(report.rho).toBeGreaterThanOrEqual(8 / 1.618);
    expectNear(report.objective, 18);
  });

  it("starts from a numeric rho, and reports the last iterate at a limit", () => {
    const report = solveText(DIET, { rho: 37, max_iterations: 2 }, { detailed: true });
    expect([report.status, report.iterations, report.rho]).toEqual(["iteration_limit", 2, 37]);
    expect(valuesOf(report, "x").some((value) => value > 0)).toBe(true);
    expect(new Set(report.history.curves.map(({ group }) => group))).toEqual(
      new Set(["primal", "dual", "objective", "step", "violation"]),
    );
  });

  it("needs one iteration when a sweep starts it at the answer", () => {
    const { runs } = runSweep(
      { file: "model.admm", text: `param p = 1\n${DIET.replace("70", "70 * p")}` },
      { name: "p", values: [1, 2] },
    );
    expect(runs.map(({ report }) => report.status)).toEqual(["solved", "solved"]);
    expect(runs[1].report.iterations).toBe(1);
  });

  it("reaches the same answer by conjugate gradients", () => {
    const { model, run } = begin(DIET);
    const session = new ModelSession(model, toProgram(model, arena), run);
    const system = new ProgramSystem(session.program, planIterative(matrixOf(session.program)), arena);
    const blocks = new ProgramBlocks(session.program, system, { rho: "auto", alpha: "auto" }, arena);
    const phase = new AdmmPhase(session, blocks, session.program.createPoint(), { alpha: "auto" });
    expect(phase.run(1e7)).toBe("accepted");
    expectNear([...session.candidate.x], [2, 3]);
  });
});

describe("createFinisher", () => {
  function finished(text) {
    const { model, run } = begin(text);
    const outcome = createFinisher(model, run).finish(createCandidate(model, arena));
    expect(outcome.status).toBe("solved");
    return [...outcome.point.x];
  }

  it("leaves entries exactly at their kinks and bounds", () => {
    const x = finished(
      lines("var x[4] <= 5", "minimize sum_squares(x - [0.2, -3, 9, 1.2]) + norm1(x) + 4 * pos(3 * x[4] - 1)"),
    );
    expect([x[0], x[2], x[3]]).toEqual([0, 5, 1 / 3]);
    expectNear(x[1], -2.5, 1e-6);
  });

  it.each([
    ["a median", "var t\nminimize norm1(t - [1, 2, 4, 8, 30])", [4]],
    ["a midrange", "var t\nminimize norm_inf(t - [1, 2, 9])", [5]],
    ["a Huber mean", "var t\nminimize sum(huber(t - [0, 1, 50], 2))", [1.5]],
    ["total variation", "var x[3]\nminimize sum_squares(x - [0, 1, 6]) + 2 * norm1(diff(x))", [1, 1, 5]],
  ])("finds %s", (_, text, expected) => expectNear(finished(text), expected, 1e-4));

  it("certifies a model with no solution", () => {
    const { model, run } = begin("var t\nminimize abs(t)\nsubject to\na: t >= 1\nb: t <= 0");
    expect(createFinisher(model, run).finish(createCandidate(model, arena)).status).toBe("infeasible");
  });
});
