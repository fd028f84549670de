import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { dualsOf, expectNear, literal, randomRows, seededRandom, solved, solveText, valuesOf } from "../support/solve";

const ADMM_ALONE = { finish: false };
const columnMajor = (matrix) => matrix.transpose().to1DArray();

describe("closed forms", () => {
  it("shrinks singular values", () => {
    const M = new Matrix(randomRows(6, 4, seededRandom(1)));
    const { leftSingularVectors: U, diagonal, rightSingularVectors: V } = new SingularValueDecomposition(M);
    const expected = U.mmul(Matrix.diag(diagonal.map((value) => Math.max(0, value - 0.9)))).mmul(V.transpose());
    const report = solved(`var X[6, 4]\nminimize sum_squares(X - ${literal(M.to2DArray())}) + 1.8 * nuclear_norm(X)`);
    expectNear(valuesOf(report, "X"), columnMajor(expected));
  });

  it("finds the least eigenvalue as a semidefinite program, and as its dual", () => {
    const G = new Matrix(randomRows(5, 5, seededRandom(2)));
    const C = Matrix.add(G, G.transpose());
    const least = Math.min(...new EigenvalueDecomposition(C).realEigenvalues);
    const report = solved(
      `var X[5, 5] psd\nminimize trace(${literal(C.to2DArray())} * X)\nsubject to\n one: trace(X) == 1`,
    );
    expectNear([report.objective, ...dualsOf(report, "one")], [least, least]);
  });

  it("finds the point nearest to the corners of a square", () => {
    const report = solved("data P = [0, 4, 0, 4; 0, 0, 4, 4]\nvar x[2]\nminimize sum{k in 1:4}(norm2(x - P[:, k]))");
    expectNear(valuesOf(report, "x"), [2, 2]);
  });

  it("fits the log odds", () => {
    expectNear(valuesOf(solved("var c\nminimize sum(logistic([-1, -1, -1, 1] * c))"), "c"), Math.log(3));
  });

  it("recovers a low-rank matrix, with exact zeros in the sparse part", () => {
    const random = seededRandom(3);
    const low = new Matrix(randomRows(30, 1, random)).mmul(new Matrix(randomRows(1, 30, random)));
    const spikes = new Matrix(randomRows(30, 30, () => (random() > 0.95 ? 5 : 0)));
    const M = literal(Matrix.add(low, spikes).to2DArray());
    const report = solved(
      `var L[30, 30]\nvar S[30, 30]\nminimize nuclear_norm(L) + 0.25 * norm1(S)\nsubject to\n L + S == ${M}`,
    );
    expectNear(valuesOf(report, "L"), columnMajor(low));
    expect(valuesOf(report, "S").map((value) => value !== 0)).toEqual(columnMajor(spikes).map((value) => value !== 0));
  });
});

describe("each linear solver", () => {
  // The answer is ridge regression's, but the norm beside it makes the model neither smooth nor a QP.
  it.each([
    [40, 8, "a dense Cholesky factorisation,"],
    [8, 40, "of the smaller side"],
  ])("solves a dense %i x %i model", (rows, cols, solver) => {
    const random = seededRandom(rows);
    const [A, b] = [new Matrix(randomRows(rows, cols, random)), new Matrix(randomRows(rows, 1, random))];
    const report = solved(
      `var x[${cols}]\nvar s[2] >= 1\n` +
        `minimize sum(huber(${literal(A.to2DArray())} * x - ${literal(b.to1DArray())}, 99)) + sum_squares(x) + norm2(s)`,
      ADMM_ALONE,
    );
    expect(report.splitting).toContain(solver);
    expectNear(
      valuesOf(report, "x"),
      solve(A.transpose().mmul(A).add(Matrix.eye(cols)), A.transpose().mmul(b)).to1DArray(),
    );
  });

  it("solves total variation on a sparse factor", () => {
    // Each half of a step moves towards the other by λ over its length.
    const step = Array.from({ length: 200 }, (_, i) => (i < 100 ? 0 : 1));
    const report = solved(
      `var x[200]\nminimize sum_squares(x - ${literal(step)}) / 2 + 5 * norm1(diff(x))`,
      ADMM_ALONE,
    );
    expect(report.splitting).toContain("sparse LDL'");
    expectNear(
      valuesOf(report, "x"),
      step.map((level) => (level ? 0.95 : 0.05)),
    );
  });

  it("iterates where a product of matrices is too large to write out", () => {
    const report = solved(
      "data A = eye(60) + randn(60, 60, seed = 1) / 40\ndata T = randn(60, 60, seed = 2)\nvar X[60, 60]\nvar E[60, 60]\n" +
        "minimize sum(huber(A * X * A - A * T * A, 1)) + sum_squares(E - X + T)",
      ADMM_ALONE,
    );
    expect(report.splitting).toContain("conjugate gradients");
    expect(Math.max(...valuesOf(report, "E").map(Math.abs))).toBeLessThan(1e-5);
  });
});

describe("substituted variables", () => {
  it("get the dual of their equation, with a scale, a cost and a bound", () => {
    // r = (4 − x)/2 stops at its bound 1, so x = 2, and raising the right side only moves x: the slope is that of x².
    const report = solved(
      "var x\nvar r <= 1\nminimize x^2 + 0.5 * r + 0.1 * norm2([1, 0] * r)\nsubject to\n c: x + 2 * r == 4",
    );
    expect(report.splitting).toContain("substituted");
    expectNear([...valuesOf(report, "x"), ...valuesOf(report, "r"), ...dualsOf(report, "c")], [2, 1, 4]);
  });

  it("agree on the mean, each with its own pull as the dual", () => {
    const report = solved(
      "data a = [1, 2, 6]\nvar x{k in 1:3}[2]\nvar z[2]\nminimize sum{k in 1:3}(sum(huber([2, 0; 0, 1] * x{k} - a[k], 50)))\n" +
        "subject to\n agree{k in 1:3}: x{k} - z == 0",
    );
    expectNear(valuesOf(report, "z"), [1.5, 3]);
    expectNear(
      [1, 2, 3].flatMap((k) => dualsOf(report, `agree{${k}}`)),
      [8, 4, 4, 2, -12, -6],
    );
  });
});

describe("reordering and rescaling the rows", () => {
  const OBJECTIVES = [
    "norm1(x)",
    "norm2(x - 1) + sum(x)",
    "sum_squares(x - 2)",
    "sum(logistic(x)) + norm_inf(x)",
    "sum(x)",
  ];
  it.each(Array.from({ length: 20 }, (_, seed) => seed))("leaves the optimum of random model %i alone", (seed) => {
    const random = seededRandom(seed);
    const inside = Array.from({ length: 7 }, random);
    const rows = randomRows(6, 7, random).map((a, i) => {
      const value = a.reduce((sum, entry, j) => sum + entry * inside[j], 0);
      return i < 2 ? { a, relation: "==", bound: value } : { a, relation: "<=", bound: value + 0.1 };
    });
    const write = (list, scaleOf) =>
      `var x[7] in [-3, 3]\nminimize ${OBJECTIVES[seed % OBJECTIVES.length]}\nsubject to\n` +
      list
        .map(({ a, relation, bound }) =>
          ((scale) => `${scale} * dot(${literal(a)}, x) ${relation} ${scale * bound}`)(scaleOf()),
        )
        .join("\n");
    const plain = solved(write(rows, () => 1));
    expectNear(solved(write(rows.toReversed(), () => 10 ** (5 * random()))).objective, plain.objective, 2e-5);
  });
});

it.each([1e-8, 1e8])("follows a change of units by %d", (unit) => {
  const report = solved(`var x[2]\nminimize norm2(x)\nsubject to\n c: 3 * x[1] + 4 * x[2] == ${25 * unit}`);
  expectNear(valuesOf(report, "x"), [3 * unit, 4 * unit]);
});

it("proves a model with a log det unbounded, which needs an iterate that stays inside its domain", () => {
  const report = solveText(
    "var x[2] >= 0\nvar X[3, 3] psd\nminimize norm1(x) - 1.5 * x[1] + norm1(X - randn(3, 3, seed = 1)) - log_det(X)\nsubject to\n sum(x) >= 1\n x[2] == 0.5",
    { max_iterations: 5000 },
  );
  expect(report.status).toBe("unbounded");
});

it("hands a LASSO that is too ill-conditioned for its Gram matrix on, and reaches the least-squares optimum", () => {
  const random = seededRandom(5);
  const powers = new Matrix(
    Array.from({ length: 60 }, (_, i) => Array.from({ length: 11 }, (_, j) => ((i + 1) / 60) ** j)),
  );
  const b = new Matrix(randomRows(60, 1, random));
  const least = powers.mmul(solve(powers, b)).sub(b).norm() ** 2;
  const report = solved(
    `var x[11]\nminimize sum_squares(${literal(powers.to2DArray())} * x - ${literal(b.to1DArray())}) + 1e-14 * norm1(x)`,
    { max_iterations: 5000 },
  );
  expect(report.phases.length).toBeGreaterThan(1);
  expectNear(report.objective, least);
});

it("stops at once, with finite numbers, on data whose squares overflow", () => {
  const report = solveText("var x[2]\nminimize sum_squares(1e200 * x - 1) + norm2(diff(x))");
  expect(report).toMatchObject({ status: "diverged", iterations: 0, diagnostics: [{ code: "overflow", line: 2 }] });
  expect(valuesOf(report, "x")).toEqual([0, 0]);
});

it("fits a trend far from zero, where large penalties magnify rounding", () => {
  // The points lie on a line but for a zigzag that so heavy a penalty irons out, and which is at right angles to all lines.
  const text = `data t = 1:4000
data y = 300 + t / 100 + ${JSON.stringify(Array.from({ length: 4000 }, (_, i) => [1, -1, -1, 1][i % 4]))}
var x[4000]
minimize sum_squares(x - y) + 2000 * norm1(diff(diff(x)))`;
  const report = solveText(text, { finish: false });
  expect(report.status).toBe("solved");
  expect(report.iterations).toBeLessThan(150);
  expect(report.objective / 4000).toBeCloseTo(1, 5);
});
