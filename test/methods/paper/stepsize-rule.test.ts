import { describe, expect, it } from "vitest";
import { expectNear, solved, solveText, valuesOf } from "../../support/solve";
import { example } from "./support";

const GAUSS_SEIDEL = { method: "gauss_seidel", rho: 1 };
const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);

/** Chen, He, Ye and Yuan's matrix, extended to any order and shaken. The only feasible point is all ones. */
function staircase(seed, attributes, objective) {
  const n = 4 + (seed % 3);
  const rows = seeds(n).map((i) => seeds(n).map((j) => (i + j > n + 1 ? 2 : 1)));
  return `data E = [${rows.join("; ")}] + 0.05 * randn(${n}, ${n}, seed = ${seed})
    var x{k in 1:${n}} ${attributes}
    minimize ${objective.replace("N", n)}
    subject to
      sum{k in 1:${n}}(E[:, k] * x{k}) == E * ones(${n})`;
}

describe("alpha = auto", () => {
  it.each([
    ["linear systems, where alpha = rho diverges", "", "0", "diverged"],
    [
      "boxed models, where alpha = rho circles for ever",
      "in [-9, 9]",
      "sum{k in 1:N}(0.1 * abs(x{k}))",
      "iteration_limit",
    ],
  ])("solves seeded %s", (_name, attributes, objective, fate) => {
    for (const seed of seeds(6)) {
      const text = staircase(seed, attributes, objective);
      const report = solved(text, GAUSS_SEIDEL);
      report.variables.forEach(({ values }) => expectNear(values[0], 1, 1e-3));
      expect(report.history.marks.some(({ kind }) => kind === "alpha")).toBe(true);
      expect(solveText(text, { ...GAUSS_SEIDEL, alpha: 1, max_iterations: 4000 }).status).toBe(fate);
    }
  });

  it.each(["gauss_seidel", "proximal", "jacobi"])(
    "costs %s at most 1.5 times the iterations of alpha = rho",
    (method) => {
      for (const seed of seeds(6)) {
        const text = `data E = randn(3, 7, seed = ${seed})
        var x{k in 1:7}
        minimize sum{k in 1:7}(abs(x{k}) + 0.1 * x{k}^2)
        subject to
          sum{k in 1:7}(E[:, k] * x{k}) == 1`;
        const [fixed, adaptive] = [1, "auto"].map((alpha) => solved(text, { method, rho: 1, alpha }).iterations);
        expect(adaptive).toBeLessThanOrEqual(1.5 * fixed);
      }
    },
  );
});

describe("rho = auto and alpha = auto together", () => {
  const exchange = (seed, unit) => `var x{k in 1:5}[4] in [-1, 1]
    minimize ${unit} * sum{k in 1:5}(sum_squares((0.3 + rand(4, seed = k + ${10 * seed})) .* x{k} - randn(4, seed = k)))
    subject to
      sum{k in 1:5}(x{k}) == 0`;

  it("come near the best pair of a grid, in any unit of the objective", () => {
    const ratios = [1, 1000, 0.1, 30].map((unit, seed) => {
      const iterationsAt = (settings) =>
        solveText(exchange(seed, unit), { method: "gauss_seidel", max_iterations: 200, ...settings }).iterations;
      const grid = [0.125, 0.25, 0.5, 1, 2].flatMap((rho) =>
        [1, 1.3, 1.6].map((ratio) => iterationsAt({ rho: rho * unit, alpha: ratio * rho * unit })),
      );
      return iterationsAt({}) / Math.min(...grid);
    });
    expect(ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length)).toBeLessThan(1.35);
  });

  it("keep back_substitution at the alpha that is proved", () => {
    const { alpha, rho } = solved(exchange(1, 1), { method: "back_substitution" });
    expect(alpha).toBe(rho);
  });
});

describe("a fixed alpha that is too large", () => {
  const text = example("three-block");

  it("is reported on its option, long before overflow, with a value that works", () => {
    const report = solveText(text);
    const error = report.diagnostics.find(({ code }) => code === "diverged");
    expect(report.status).toBe("diverged");
    expect(text.split("\n")[error.line - 1]).toContain("alpha = 1");
    expect(Math.abs(valuesOf(report, "u")[0])).toBeLessThan(1e8);
    expect(report.history.rate.factor).toBeCloseTo(1.0278, 2);
    expect(error.fixes[0]).toMatchObject({ kind: "setting", key: "alpha" });
    solved(text, { alpha: error.fixes[0].value });
  });

  it.each([1e3, 1e300])("leaves a finite iterate at alpha = %s", (alpha) => {
    const report = solveText(text, { alpha });
    expect(report.status).toBe("diverged");
    expect(report.variables.every(({ values }) => values.every(Number.isFinite))).toBe(true);
  });

  it("is answered by a larger rho when rho is free", () => {
    expect(solved(text, { rho: "auto" }).rho).toBeGreaterThan(30 / 11);
  });

  it("earns a warning when it keeps a bounded model circling", () => {
    const report = solveText(staircase(1, "in [-9, 9]", "0"), { ...GAUSS_SEIDEL, alpha: 1, max_iterations: 3000 });
    expect(report.diagnostics.map(({ code }) => code)).toContain("alpha-circling");
  });
});
