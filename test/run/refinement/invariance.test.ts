import { describe, expect, it } from "vitest";
import { seededRandom, solveText } from "../../support/solve";
import { disguise, MATRIX_FAMILIES, matrixModel, VECTOR_FAMILIES, vectorModel } from "./random-models";

const SEEDS = [1, 2];
const LIMITS = { max_iterations: 20_000, threads: 1 };

function expectAlike(report, plain, objective) {
  expect(report.status).toBe(plain.status);
  expect(report.diagnostics.map(({ code }) => code)).not.toContain("unconfirmed");
  if (plain.status !== "solved") return expect(report.conflict.length).toBeGreaterThan(0);
  expect(Math.abs(objective - plain.objective)).toBeLessThan(1e-4 * (0.1 + Math.abs(plain.objective)));
}

function checkVectorModel(family, kinds, method) {
  for (const seed of SEEDS) {
    const plain = solveText(vectorModel(family, seed, disguise("none", seed)), { tolerance: 1e-8 });
    expect(plain.status).toBe(family === "infeasible" ? "infeasible" : "solved");
    for (const kind of kinds) {
      const worn = disguise(kind, seed);
      const report = solveText(vectorModel(family, seed, worn), { ...LIMITS, method });
      expectAlike(report, plain, report.objective / worn.objective);
      if (family !== "squares" && family !== "logistic") continue;
      // These are strongly convex, so the point must follow too.
      report.variables[0].values.forEach((value, j) =>
        expect(value / worn.scale[j] - worn.shift[j]).toBeCloseTo(plain.variables[0].values[j], 2),
      );
    }
  }
}

describe("a random model, shifted and rescaled, keeps its status and its answer", () => {
  it.each(VECTOR_FAMILIES)("%s", (family) =>
    checkVectorModel(family, ["shift", "shift of some", "units", "one unit", "rows", "both"], "auto"),
  );

  it.each(["gauss_seidel", "proximal", "jacobi"])("under %s", (method) => {
    for (const family of ["squares", "infeasible"]) checkVectorModel(family, ["shift", "units", "rows"], method);
  });

  it.each(MATRIX_FAMILIES)("%s", (family) => {
    for (const seed of SEEDS) {
      const plain = solveText(matrixModel(family, seed, disguise("none", seed)).text, { tolerance: 1e-8 });
      expect(plain.status).toBe(family === "no such matrix" ? "infeasible" : "solved");
      for (const kind of ["units", "one unit"]) {
        const { text, added } = matrixModel(family, seed, disguise(kind, seed));
        const report = solveText(text, LIMITS);
        expectAlike(report, plain, report.objective - added);
      }
    }
  });
});

describe("limits that differ only by their rounding are no conflict", () => {
  it.each([3, 7, 11, 49])("%i * x == 1 beside x == 1 - (n - 1) / n", (n) => {
    const report = solveText(`var x\nsubject to\n ${n} * x == 1\n x == 1 - ${n - 1} / ${n}`);
    expect(report.status).toBe("solved");
    expect(report.variables[0].values[0]).toBeCloseTo(1 / n, 12);
  });
});

it("finds a conflict that leaves the variables free to run off together", () => {
  const random = seededRandom(3);
  const whole = (most) => Math.round(most * random());
  for (let trial = 0; trial < 40; trial++) {
    const [sum, low] = [`${1 + Math.abs(whole(3))} * a + ${whole(3) || 1} * b`, whole(5)];
    const text = `var a\nvar b\nsubject to\n a <= ${whole(100)}\n ${sum} >= ${low}\n ${sum} <= ${low - 1 - Math.abs(whole(4))}`;
    expect([text, solveText(text).status]).toEqual([text, "infeasible"]);
  }
  const sum = "-2 * x[1] + x[2] - x[3]";
  const squared = `var x[4]\nminimize sum_squares(${sum})\nsubject to\n x[1] <= -74\n ${sum} >= -4\n ${sum} <= -6`;
  expect(solveText(squared).status).toBe("infeasible");
  expect(solveText("var a\nvar b\nsubject to\n a <= 100\n a + b >= 5\n a + b <= 3").status).toBe("infeasible");
});
