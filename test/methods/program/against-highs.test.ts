import { describe, expect, it } from "vitest";
import { runSolve } from "../../../solver/run/solve";
import { objectiveAt, worstViolation } from "../../bench/lpqp/judge";
import { loadHighs } from "../../bench/lpqp/peers";
import { asQps, flatDirections, keeping, randomProgram } from "./random-programs";

const SEEDS = 40;
const highs = await loadHighs({ presolve: "off" });
const byHighs = (program) => highs(program, { tolerance: 1e-7, time_limit: 60 });

/** HiGHS regularises a QP, and so takes an unbounded one for solved. An LP over its flat directions tells them apart. */
function expectedOf(program) {
  const answer = byHighs(program);
  if (answer.status === "infeasible" || program.hessian.values.length === 0) return answer;
  const directions = flatDirections(program);
  return objectiveAt(directions, byHighs(directions).x) < -1e-6 ? { status: "unbounded" } : answer;
}

/** HiGHS solves the program in its plain units, where its own absolute tolerances mean what they should. */
function compare(seed, shape, settings) {
  const [plain, program] = [randomProgram(seed, { ...shape, spread: 0 }), randomProgram(seed, shape)];
  const expected = expectedOf(plain);
  const report = runSolve({
    file: "random.qps",
    text: asQps(program),
    settings: { max_iterations: 20_000, ...settings },
  });
  expect.soft(report.status, `seed ${seed}`).toBe(expected.status);
  if (report.status === "solved" && expected.x) {
    const [x, optimum] = [[...report.variables[0].values], objectiveAt(plain, expected.x)];
    expect.soft(worstViolation(program, x), `seed ${seed}`).toBeLessThanOrEqual(1e-6);
    expect
      .soft(Math.abs(objectiveAt(program, x) - optimum), `seed ${seed}`)
      .toBeLessThanOrEqual(1e-4 * (1 + Math.abs(optimum)));
  }
  if (report.status === "infeasible") {
    const { conflict } = report;
    expect.soft(byHighs(keeping(plain, conflict)).status, `seed ${seed}`).toBe("infeasible");
    for (const dropped of conflict) {
      const rest = conflict.filter((name) => name !== dropped);
      expect.soft(byHighs(keeping(plain, rest)).status, `seed ${seed} without ${dropped}`).toBe("solved");
    }
  }
  return report.status;
}

describe.each([
  ["auto", {}],
  ["ADMM alone", { finish: false }],
])("%s beside HiGHS", (_, settings) => {
  it.each([
    ["small LPs", {}],
    ["larger LPs", { largest: 25 }],
    ["LPs in units from 1e-4 to 1e4", { spread: 4 }],
    ["singular QPs", { quadratic: true }],
  ])("gives the same status and optimum, and irreducible conflicts, on %s", (_, shape) => {
    const statuses = Array.from({ length: SEEDS }, (_, seed) => compare(seed + 1, shape, settings));
    expect(new Set(statuses)).toEqual(new Set(["solved", "infeasible", "unbounded"]));
  });
});
