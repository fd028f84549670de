import { describe, expect, it } from "vitest";
import { runSolve } from "../../solver/run/solve";
import { expectNear, literal, randomRows, seededRandom } from "../support/solve";

const SIZE = 12;
const indices = Array.from({ length: SIZE }, (_, j) => j);

/** F'F for a wide F, so that it is singular, with `lowered` of its diagonal taken off, and each entry saved by `save`. */
function savedGram(save, lowered = 0) {
  const factor = randomRows(4, SIZE, seededRandom(3));
  const entry = (i, j) => factor.reduce((sum, row) => sum + row[i] * row[j], 0) * (i === j ? 1 - lowered : 1);
  return indices.map((i) => indices.map((j) => Number(save(entry(i, j)))));
}

// Each writes ½x'Qx − Q[1, :]·x in a box, whose minimum is −Q[1, 1] / 2.
const upperEntries = (Q) => indices.flatMap((i) => indices.slice(i).map((j) => [i, j, Q[i][j]]));
const signed = (value) => `${value < 0 ? "-" : "+"} ${Math.abs(value)}`;
const WRITERS = {
  "model.admm": (Q) =>
    `data Q = ${literal(Q)}\nvar x[${SIZE}] in [0, 1]\nminimize quad_form(x, Q) / 2 - dot(Q[1, :], x)`,
  "model.mps": (Q) =>
    [
      ...["NAME saved", "ROWS", " N cost", "COLUMNS", ...indices.map((j) => ` x${j} cost ${-Q[0][j]}`), "RHS"],
      ...["BOUNDS", ...indices.map((j) => ` UP b x${j} 1`)],
      ...["QUADOBJ", ...upperEntries(Q).map(([i, j, value]) => ` x${i} x${j} ${value}`), "ENDATA"],
    ].join("\n"),
  "model.lp": (Q) =>
    [
      ...["Minimize", ...indices.map((j) => ` ${signed(-Q[0][j])} x${j}`), " + ["],
      ...upperEntries(Q).map(
        ([i, j, value]) => ` ${i === j ? `${signed(value)} x${i} ^ 2` : `${signed(2 * value)} x${i} * x${j}`}`,
      ),
      ...[" ] / 2", "Subject To", "Bounds", ...indices.map((j) => ` x${j} <= 1`), "End"],
    ].join("\n"),
};

describe.each(Object.keys(WRITERS))("a singular Q in %s", (file) => {
  const run = (Q) => runSolve({ file, text: WRITERS[file](Q) });
  const codesOf = (report) => report.diagnostics.map(({ code, severity }) => `${severity} ${code}`);

  it("is taken in silence with all its digits", () => expect(codesOf(run(savedGram(String)))).toEqual([]));

  it("is solved with a warning when it was saved with six", () => {
    for (const lowered of [0, 4e-6]) {
      const Q = savedGram((entry) => entry.toPrecision(6), lowered);
      const report = run(Q);
      expect([report.status, codesOf(report)]).toEqual(["solved", ["warning nearly-semidefinite"]]);
      expectNear(report.objective, -Q[0][0] / 2);
    }
  });

  it("is refused when it is indefinite", () => expect(run(savedGram(String, 1e-3)).status).toBe("invalid"));
});

it("repairs the matrix of a concave form too", () => {
  const Q = savedGram((entry) => entry.toPrecision(6), 4e-6);
  const text = `data Q = -${literal(Q)}\nvar x[${SIZE}] in [0, 1]\nmaximize x' * Q * x / 2 - dot(Q[1, :], x)`;
  const report = runSolve({ file: "model.admm", text });
  expect(report.diagnostics.map(({ code }) => code)).toEqual(["nearly-semidefinite"]);
  expectNear(report.objective, Q[0][0] / 2);
});
