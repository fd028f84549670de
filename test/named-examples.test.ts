// The examples that work on tables and pictures, each taken from its files to the answer by name.
import { describe, expect, it } from "vitest";
import { solve, sweep } from "../solver";
import { expectNear } from "./support/solve";

/** The entries with these labels. */
function expectByLabel(result, field, name, expected) {
  const [labels] = result.labels[field][name];
  expectNear(
    Object.keys(expected).map((label) => result[field][name][labels.indexOf(label)]),
    Object.values(expected),
  );
}

function solved(file) {
  const result = solve(file);
  expect([result.status, result.diagnostics]).toEqual(["solved", []]);
  return result;
}

describe("rents.admm agrees with pandas and scikit-learn's Lasso on the same folds", () => {
  const file = "examples/rents.admm";

  it("in its coefficients", () => {
    const result = solved(file);
    expectNear([result.objective, result.outputs.test_error], [5721.078655, 62.748611], 1e-6);
    expectByLabel(result, "variables", "w", {
      area: 240.7842,
      age: -21.9144,
      balcony: 31.7311,
      "district=Orchard": -68.2645,
    });
  });

  it("in cross-validation", () => {
    const average = { name: "fold", values: [1, 2, 3, 4, 5] };
    const { points, least } = sweep(file, "lambda", [100, 10, 1, 0.1], { average, least: "test_error" });
    expectNear(
      points.map(({ outputs }) => outputs.test_error.mean),
      [132.72719, 80.61461, 71.5671, 72.18827],
    );
    expectNear(
      points.map(({ outputs }) => outputs.test_error.standardError),
      [13.91821, 4.6313, 4.82893, 4.55056],
    );
    expect(least.value).toBe(1);
  });
});

describe("frontier.admm agrees with CVXPY and Clarabel", () => {
  const file = "examples/frontier.admm";

  it("in its weights", () => {
    expectByLabel(solved(file), "variables", "weight", { BSLT: 0.32903, CORL: 0.22175, GRNT: 0, ONYX: 0.09988 });
  });

  it("along the frontier, where the limits are matched by ticker", () => {
    const { points, runs } = sweep(file, "aversion", [1, 0.05, 0.01]);
    expectNear(
      points.map(({ outputs }) => outputs.gain.mean),
      [0.0831626, 0.2682038, 0.3744956],
    );
    expectNear(
      points.map(({ outputs }) => outputs.risk.mean),
      [0.5089537, 1.5150656, 2.356962],
    );
    expectByLabel(runs[2].result, "variables", "weight", { CORL: 0.3, JADE: 0.35, ONYX: 0.25 });
  });
});

describe("supply-plan.admm", () => {
  const file = "examples/supply-plan.admm";

  it("agrees with HiGHS in its flows and shadow prices", () => {
    const result = solved(file);
    expectNear(result.objective, 17317.05, 1e-6);
    expectByLabel(result, "variables", "flow", { "Lyon, Paris": 95, "Porto, Den Haag": 5, "Porto, Paris": 0 });
    expectByLabel(result, "duals", "capacity", { Porto: 0, Lyon: -1.28, Gdańsk: -2.7, Turin: 0 });
    expectByLabel(result, "outputs", "made", { Porto: 75, Lyon: 150, Gdańsk: 140, Turin: 75 });
  });

  it("names the plant that cannot keep the promise", () => {
    const { conflict, diagnostics } = solve(file, { params: { promised: 130 } });
    expect(conflict).toEqual(["capacity", "contract"]);
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Raise the limit of capacity\[Turin\] from 110 to 130 to make the model feasible/),
      expect.stringMatching(/^Lower promised from 130 to 110.* together with capacity\[Turin\]/),
    ]);
  });

  it("names the worst row of a run that was stopped", () => {
    const { diagnostics } = solve(file, { settings: { method: "gauss_seidel", max_iterations: 1 } });
    expect(diagnostics.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/The worst is demand\[\p{L}[\p{L} ]+\]/u),
    );
  });
});

it("restore-picture.admm reaches the optimum of CVXPY and Clarabel, and paints over a scratch", () => {
  const { objective, variables } = solved("examples/restore-picture.admm");
  expectNear(objective, 8.2954594, 1e-5);
  // The longest scratch starts here, in a sky that was drawn at the level 205.
  expectNear(variables.U[5][3], 205 / 255, 0.05);
});
