import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { solve } from "../../solver";
import { expectNear, seededRandom } from "../support/solve";

function costsOf(text, settings = {}, file = "m.admm") {
  const result = solve(file, { text, settings });
  expect(result.status).toBe("solved");
  return result.reducedCosts;
}

describe.each(["auto", "gauss_seidel", "jacobi"])("under %s", (method) => {
  it("they are the slope in the bound that binds, and only variables with bounds have them", () => {
    // With x held at b, the objective is (b − target)², whose slope is 2(b − target).
    const text = "var x[4] in [[0, 0, 0, 7], [9, 9, 5, 7]]\nvar t\nminimize sum_squares(x - [-1, 2, 8, 3]) + t^2";
    const costs = costsOf(text, { method });
    expect(Object.keys(costs)).toEqual(["x"]);
    expectNear(costs.x, [2, 0, -6, 8]);
    expect(costs.x[1]).toBe(0);
  });

  it("they follow the model's own sense", () => {
    // A unit of b displaces two of a, and a unit more of c's bound displaces one.
    const text = "var a >= 0\nvar b >= 0\nvar c <= 1\nmaximize 3 * a + 4 * b + 8 * c\nsubject to\n a + 2 * b + c <= 6";
    expectNear(Object.values(costsOf(text, { method })), [0, -2, 5]);
  });

  it("they count a penalty on the same variable, and on its kink are the gain from loosening", () => {
    // (b − target)² + 3|b| has the slopes 2(b − target) ± 3: at b = 0 from below, and at b = 2.
    expectNear(
      costsOf("var x[4] in [0, 2]\nminimize sum_squares(x - [-4, -1, 3, 9]) + 3 * norm1(x)", { method }).x,
      [5, 0, 0, -11],
    );
  });
});

it("a group's norm takes what it can of a bound's price", () => {
  // At x = 0 the gradient is (−0.6, 5), and the norm's subgradient (0.6, −0.8) is the most that it can offset.
  expectNear(costsOf("var x[2] >= 0\nminimize sum_squares(x - [0.3, -2.5]) + norm2(x)").x, [0, 4.2]);
});

it("a term of several variables counts", () => {
  // y stays at 0, so the objective is ‖(b, 0) − (0, 4)‖ at b = 3.
  const costs = costsOf("var x >= 3\nvar y <= 0\nminimize norm2([x, y - 4])");
  expectNear([costs.x, costs.y], [0.6, -0.8]);
});

it("nested functions count, by the chain rule", () => {
  const costs = costsOf("var x >= 1\nvar y in [0, 2]\nminimize exp(x + square(y - 3))");
  expectNear([costs.x, costs.y], [Math.exp(2), -2 * Math.exp(2)]);
});

it("mirrored entries share theirs", () => {
  const { S } = costsOf("var S[2, 2] symmetric >= 0\nminimize sum_squares(S - [1, -3; -1, 1])");
  expectNear(S.flat(), [0, 4, 4, 0]);
});

it("a run that did not solve has none", () => {
  expect(solve("m.admm", { text: "var t >= 1\nsubject to\n t <= 0" }).reducedCosts).toEqual({});
});

it.each([1, 2, 3, 4, 5, 6])("agree with HiGHS on random program %i", async (seed) => {
  const random = seededRandom(seed);
  const names = Array.from({ length: 12 }, (_, j) => `x${j}`);
  const sum = () => names.map((name) => `+ ${random().toFixed(4)} ${name}`.replace("+ -", "- ")).join(" ");
  const isMaximum = seed % 2 === 0;
  const squares =
    seed > 4 ? ` + [ ${names.map((name) => `${isMaximum ? "-" : "+"} 0.3 ${name}^2`).join(" ")} ] / 2` : "";
  const rows = [0, 1, 2, 3, 4].map((i) => ` r${i}: ${sum()} ${i === 0 ? "=" : "<="} 0.5`);
  const bounds = names.map((name, j) => ` ${j === 0 ? 2 : -1} <= ${name} <= 2`);
  const text = [
    isMaximum ? "Maximize" : "Minimize",
    ` obj: ${sum()}${squares}`,
    "Subject To",
    ...rows,
    "Bounds",
    ...bounds,
    "End\n",
  ].join("\n");
  const { Columns } = (await loadHighs()).solve(text);
  const expected = names.map((name) => Columns[name].Dual);
  expect(expected.filter((cost) => Math.abs(cost) > 1e-3).length).toBeGreaterThan(2);
  const costs = costsOf(text, {}, "m.lp");
  expectNear(
    names.map((name) => costs[name]),
    expected,
  );
});
