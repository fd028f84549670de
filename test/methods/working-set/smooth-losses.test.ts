import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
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

const random = seededRandom(5);
const rows = randomRows(120, 30, random);
const A = new Matrix(rows);
const labels = rows.map((row) => (row[0] - row[7] + random() > 0 ? 1 : -1));
const weights = rows.map(() => 1.5 + random());
const DATA = `data A = ${literal(rows)}\ndata y = ${literal(labels)}\ndata w = ${literal(weights)}\n`;
const times = (matrix, vector) => matrix.mmul(Matrix.columnVector(vector)).to1DArray();

function byQuasiNewton(text, mostIterations) {
  const report = solved(text);
  expect(report.splitting).toContain("quasi-Newton");
  expect(report.iterations).toBeLessThanOrEqual(mostIterations);
  return report;
}

/** −gradient is λ times the sign where x is not zero, and within ±λ where it is. */
function expectShrunk(x, gradient, lambda) {
  x.forEach((value, j) => {
    if (value === 0) expect(Math.abs(gradient[j])).toBeLessThanOrEqual(lambda * (1 + 1e-5));
    else expect(-gradient[j] / lambda).toBeCloseTo(Math.sign(value), 4);
  });
  expect(x.filter((value) => value === 0).length).toBeGreaterThan(x.length / 10);
}

describe("a smooth loss with an l1 norm", () => {
  it.each([
    ["dot(w, logistic(-y .* (A * x)))", (e, i) => (-weights[i] * labels[i]) / (1 + Math.exp(labels[i] * e))],
    ["sum(exp(A * x)) - dot(w, A * x)", (e, i) => Math.exp(e) - weights[i]],
    ["sum(huber(A * x - y, 0.5))", (e, i) => 2 * Math.max(-0.5, Math.min(0.5, e - labels[i]))],
    ["sum_squares(pos(1 - y .* (A * x)))", (e, i) => -2 * labels[i] * Math.max(0, 1 - labels[i] * e)],
    ["dot(w, (2 * neg(A * x - y)).^2) / 4", (e, i) => 2 * weights[i] * Math.min(0, e - labels[i]), 50],
  ])("meets the optimality condition of %s", (loss, slope, mostIterations = 40) => {
    const x = valuesOf(byQuasiNewton(`${DATA}var x[30]\nminimize ${loss} + 4 * norm1(x)`, mostIterations), "x");
    expectShrunk(x, times(A.transpose(), times(A, x).map(slope)), 4);
  });

  it("meets that of the graphical lasso", () => {
    const S = A.subMatrix(0, 119, 0, 11)
      .transpose()
      .mmul(A.subMatrix(0, 119, 0, 11))
      .div(40);
    const text = `var R[12, 12] symmetric\nminimize dot(${literal(S.to2DArray())}, R) - log_det(R) + 0.08 * norm1(R)`;
    const R = valuesOf(byQuasiNewton(text, 30), "R");
    expectShrunk(R, Matrix.sub(S, inverse(Matrix.from1DArray(12, 12, R))).to1DArray(), 0.08);
  });
});

describe("an inequality", () => {
  const ODDS = "var c\nminimize sum(logistic([-1, -1, -1, 1] * c))\nsubject to\n cap: 2 * c <= ";

  it("that does not bind leaves the method as it is", () => {
    const report = byQuasiNewton(`${ODDS}9`, 12);
    expectNear([...valuesOf(report, "c"), ...dualsOf(report, "cap")], [Math.log(3), 0]);
  });

  it("that binds gets its price", () => {
    const report = solved(`${ODDS}1`);
    const slope = 1 / (1 + Math.exp(-0.5)) - 3 / (1 + Math.exp(0.5));
    expectNear([...valuesOf(report, "c"), ...dualsOf(report, "cap").map(Math.abs)], [0.5, -slope / 2]);
  });
});

it("leaves an unbounded model to the method that can prove it", () => {
  expect(solveText("var c\nminimize logistic(c) - 2 * c").status).toBe("unbounded");
});

describe("the square of a hinge", () => {
  it("keeps its hinge where something else reads it too", () => {
    // (x − 1)² + (x − 1) − 5x for x ≥ 1 is least at 3.
    const report = solved("var x\nlet over = pos(x - 1)\nminimize over^2 + over - 5 * x");
    expectNear(valuesOf(report, "x"), [3]);
  });

  it("is unbounded only on the side where it is flat", () => {
    expect(solveText("var x\nminimize pos(x)^2 + x").status).toBe("unbounded");
    expectNear(valuesOf(solved("var x\nminimize pos(x)^2 - 3 * x"), "x"), [1.5]);
  });
});

it.each(["", " + ones(120) * c'"])("gives each response of A * W%s a factor of its own", (intercept) => {
  const Y = new Matrix(randomRows(120, 3, random));
  const declared = `var W[30, 3]\n${intercept && "var c[3]\n"}`;
  const report = solved(
    `${DATA}${declared}minimize sum_squares(A * W${intercept} - ${literal(Y.to2DArray())}) + 4 * norm1(W)`,
  );
  expect(report.splitting).toContain("3 dense Cholesky factorisations");
  const W = Matrix.from1DArray(3, 30, valuesOf(report, "W")).transpose();
  const residual = A.mmul(W)
    .sub(Y)
    .addRowVector(intercept ? valuesOf(report, "c") : [0, 0, 0]);
  expectShrunk(W.to1DArray(), A.transpose().mmul(residual).mul(2).to1DArray(), 4);
});
