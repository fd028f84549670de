import { describe, expect, it, onTestFinished, vi } from "vitest";
import { SemidefiniteSolver } from "../../../solver/methods/paper/semidefinite-solver";
import { NewtonStep } from "../../../solver/methods/paper/updates/newton-step";
import { proximalGradientNorm } from "../../../solver/analysis/sampled-ratios";
import { testArena } from "../../linalg/support";
import { dualsOf, expectNear, solved, solveText } from "../../support/solve";
import { iterate } from "./naive";
import { example, METHODS, prepared, randomModel } from "./support";

const arena = testArena();
const flatX = (report) => report.variables.flatMap(({ values }) => [...values]);

const MIXES = {
  "scalar blocks in boxes": [1, 2, 3, 4, 5].map(() => ({ size: 1, lambda: 0.3, bound: 1 })),
  "quadratic blocks": [{ size: 3 }, { size: 2, data: 4 }, { size: 7, data: 4 }],
  "blocks that need an inner solve": [
    { size: 3, lambda: 0.5 },
    { size: 4, data: 3, lambda: 0.2, bound: 0.6 },
    { size: 2, bound: 0.3 },
  ],
  "one block": [{ size: 4, data: 2, lambda: 0.1 }],
};

describe.each([...METHODS, "back_substitution"])("%s", (method) => {
  it.each(Object.keys(MIXES))("takes the paper's steps on %s", (mix) => {
    for (const seed of [1, 2, 3]) {
      const model = randomModel(seed, 5, MIXES[mix]);
      const settings = { method, rho: 0.7 * seed, alpha: 0.2, ...(seed === 3 && { beta: 40 }) };
      const report = solveText(model.text, { ...settings, max_iterations: 6, tolerance: 1e-14 });
      const wanted = iterate(model, settings, 6);
      expect(report.iterations).toBe(6);
      expectNear(flatX(report), wanted.x.flat(), 1e-10);
      expectNear(dualsOf(report, "link"), wanted.y, 1e-10);
    }
  });
});

describe("random_order", () => {
  const ORDERS = ["012", "021", "102", "120", "201", "210"].map((order) => [...order].map(Number));

  it("sweeps in one of the orders each time, uses them all, and repeats itself from run to run", () => {
    const model = randomModel(4, 6, MIXES["quadratic blocks"]);
    const settings = { method: "random_order", rho: 0.7, alpha: 0.3, tolerance: 1e-14 };
    const orders = [];
    for (let count = 1; count <= 30; count++) {
      // Each count is a run of its own, so it matches only if the earlier orders were the same again.
      const report = solveText(model.text, { ...settings, max_iterations: count });
      const found = [...flatX(report), ...dualsOf(report, "link")];
      const matching = ORDERS.filter((order) => {
        const { x, y } = iterate(model, settings, count, [...orders, order]);
        return [...x.flat(), ...y].every((entry, j) => Math.abs(entry - found[j]) < 1e-10);
      });
      expect(matching).toHaveLength(1);
      orders.push(matching[0]);
    }
    expect(new Set(orders).size).toBe(6);
  });
});

it.each(["back_substitution", "random_order"])("%s solves the three-block example at alpha = rho", (method) => {
  expectNear(flatX(solved(example("three-block"), { method, rho: 1, alpha: 1 })), [0, 0, 0], 1e-4);
});

it.each([true, false])("substitutes back through a wide block, with a factorisation: %s", (isFactored) => {
  if (!isFactored) vi.spyOn(SemidefiniteSolver, "for").mockReturnValue(undefined);
  onTestFinished(() => void vi.restoreAllMocks());
  const model = randomModel(5, 4, [{ size: 2 }, { size: 6, data: 7 }, { size: 3 }, { size: 2 }]);
  const settings = { method: "back_substitution", rho: 1, alpha: 1 };
  const report = solveText(model.text, { ...settings, max_iterations: 5, tolerance: 1e-14 });
  const { x, y } = iterate(model, settings, 5);
  expectNear([...flatX(report), ...dualsOf(report, "link")], [...x.flat(), ...y], 1e-10);
});

it("reports a back substitution's sweep, which keeps bounds and exact zeros", () => {
  const model = randomModel(
    2,
    3,
    [1, 2, 3, 4].map(() => ({ size: 2, lambda: 2, bound: 0.5 })),
  );
  const x = flatX(solveText(model.text, { method: "back_substitution", rho: 1, alpha: 1, max_iterations: 3 }));
  expect(x.every((entry) => Math.abs(entry) <= 0.5)).toBe(true);
  expect(x.slice(2)).toContain(0);
});

describe("an exact block update", () => {
  const LONE_BLOCKS = {
    "a wide dense Hessian": ["sum_squares(randn(5, 30, seed = 1) * x - 1)", "x == 1"],
    "a wide one with unequal diagonal": [
      "sum_squares(randn(5, 30, seed = 1) * x)",
      "(1 + rand(30, seed = 2)) .* x == 1",
    ],
    "a singular wide one": ["sum_squares(randn(5, 30, seed = 1) * x - 1)", "randn(4, 30, seed = 2) * x == 1"],
    "a singular tall one": ["0", "randn(40, 9, seed = 1) * randn(9, 30, seed = 2) * x == 1"],
    "a quadratic form": ["quad_form(x - 1, cov(randn(20, 30, seed = 1)))", "randn(15, 30, seed = 2) * x == 1"],
    "a quadratic form of a product": ["quad_form(randn(2, 30, seed = 1) * x, [2, 1; 1, 3])", "x == 1"],
    "a sparse one": ["sum_squares(x - randn(300, seed = 1))", "diff(x) == 0.1", 300],
    "a singular sparse one": ["0", "diff(x) == randn(299, seed = 1)", 300],
  };
  const sweepOnce = (objective, constraint, size = 30, attributes = "") => {
    const text = `var x[${size}] ${attributes}\nminimize ${objective}\nsubject to\n${constraint}`;
    const { iteration } = prepared(text, { method: "gauss_seidel", rho: 3 }, arena);
    // A second ρ checks that nothing stale is kept from the first factorisation.
    iteration.setPenalty(0.4);
    const before = proximalGradientNorm(iteration);
    iteration.sweep();
    return { left: proximalGradientNorm(iteration) / before, update: iteration.groups[0].members[0].update };
  };

  it.each(Object.keys(LONE_BLOCKS))("factors %s and zeroes the gradient", (name) => {
    const { left, update } = sweepOnce(...LONE_BLOCKS[name]);
    expect(update).toBeInstanceOf(NewtonStep);
    expect(left).toBeLessThan(1e-11);
  });

  it.each([
    ["sum(logistic(2 * x - 1))", "3 * x == 1"],
    ["sum(huber(randn(40, 30, seed = 1) * x - 1, 0.2)) + norm1(x)", "sum(x) == 1"],
    ["group_norm(x, size = 3)", "randn(10, 30, seed = 1) * x == 5"],
    ["norm2(x)", "rand(30, seed = 1) .* x == 5"],
    ["sum(x)", "x[1] + x[2] == 5", 30, "in [-1000, 1]"],
    ["norm1(x)", "randn(40, 250, seed = 1) * x == 5", 250],
  ])("minimises %s against %s", (...block) => {
    expect(sweepOnce(...block).left).toBeLessThan(1e-10);
  });
});

it("gives the same bits on one thread and on two", () => {
  const text = `
    var x{k in 1:4}[160]
    var z[160]
    minimize sum{k in 1:4}(sum_squares(randn(100 * k, 160, seed = k) * x{k} - 1)) + 0.1 * norm1(x{3}) + 0.1 * norm1(x{4})
    subject to
      agree{k in 1:4}: x{k} == z`;
  for (const method of ["gauss_seidel", "jacobi"]) {
    const [one, two] = [1, 2].map((threads) =>
      solveText(text, { method, threads, rho: 200, max_iterations: 80, tolerance: 1e-14 }),
    );
    expect(flatX(two)).toEqual(flatX(one));
  }
});
