import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { runSolve } from "../solver/run/solve";
import { METHODS } from "./methods/paper/support";
import { expectNear } from "./support/solve";

/** By a separate two-block splitting written in NumPy, run to residuals of 1e-10. */
const OPTIMA = {
  "bakery.admm": 500,
  "basis-pursuit.admm": 3.65030616,
  "consensus.admm": 15.6642676,
  "feed-mix.mps": 26.7424242,
  "first-order.admm": 140 * 29 + 120 * 31.5 + 140 * 36,
  "group-lasso.admm": 31.6965474,
  "lasso.admm": 32.7457743,
  "latent-graphical-model.admm": 4.98485467,
  "mixed-norm.admm": 3.02708859,
  "nonnegative-lasso.admm": 2.00022984,
  "robust-pca-nonnegative.admm": 17.0050229,
  "robust-pca.admm": 34.0892306,
  "sparse-group-lasso.admm": 44.9921124,
};

/** By CVXPY with Clarabel at a tolerance of 1e-10. Steiner's ellipse covers π / √27 of its triangle. */
const NESTED_OPTIMA = {
  "inscribed-ellipse.admm": Math.log(6 / Math.sqrt(27)),
  "loaded-die.admm": 1.6135811,
  "lyapunov.admm": 2.01719738,
  "multinomial.admm": 49.9848963,
  "risk-limit.admm": 6.44244866,
};

/** These are checked in named-examples.test.ts. */
const NAMED = ["frontier.admm", "rents.admm", "restore-picture.admm", "supply-plan.admm"];

const solve = (name, settings = {}) => runSolve({ file: `examples/${name}`, settings });

it("knows what to expect of every example, and each has a title", () => {
  const names = readdirSync("examples").filter((name) => name !== "data");
  expect(names.toSorted()).toEqual(
    [
      ...Object.keys({ ...OPTIMA, ...NESTED_OPTIMA }),
      ...NAMED,
      "infeasible-schedule.admm",
      "three-block.admm",
    ].toSorted(),
  );
  for (const name of names) expect(readFileSync(`examples/${name}`, "utf8")).toMatch(/^[#*] \S.{10,}\n[#*]\n/);
});

describe.each(Object.entries(OPTIMA))("%s", (name, optimum) => {
  it.each(["auto", ...METHODS])("is solved by %s", (method) => {
    const report = solve(name, { method, time_limit: 3600 });
    expect(report.status).toBe("solved");
    expectNear(report.objective, optimum, 1e-5);
  });

  it("draws no warning as it is written", () => {
    expect(solve(name).diagnostics).toEqual([]);
  });
});

it.each(Object.entries(NESTED_OPTIMA))("%s is solved, with no warning", (name, optimum) => {
  const report = solve(name);
  expect(report).toMatchObject({ status: "solved", diagnostics: [] });
  expectNear(report.objective, optimum, 1e-5);
});

/** A quarter above what each takes. An iteration count is the same on every machine, but for rounding. */
const MOST_ITERATIONS = {
  "bakery.admm": 25,
  "basis-pursuit.admm": 250,
  "consensus.admm": 56,
  "group-lasso.admm": 122,
  "lasso.admm": 20,
  "latent-graphical-model.admm": 52,
  "mixed-norm.admm": 140,
  "nonnegative-lasso.admm": 42,
  "robust-pca-nonnegative.admm": 145,
  "robust-pca.admm": 125,
  "sparse-group-lasso.admm": 45,
  "supply-plan.admm": 62,
};

it.each(Object.entries(MOST_ITERATIONS))("%s takes at most %i iterations of ADMM alone", (name, most) => {
  expect(solve(name, { finish: false, max_iterations: most }).status).toBe("solved");
});

it("three-block.admm diverges as it is written, and is solved with alpha = auto", () => {
  expect(solve("three-block.admm").status).toBe("diverged");
  expect(solve("three-block.admm", { alpha: "auto" }).status).toBe("solved");
});

it("infeasible-schedule.admm names the chain that needs 2 + 3 + 7 days out of 9", () => {
  const { status, conflict } = solve("infeasible-schedule.admm");
  expect([status, conflict.toSorted()]).toEqual([
    "infeasible",
    ["after_curing", "after_digging", "crew_leaves", "permit"],
  ]);
});
