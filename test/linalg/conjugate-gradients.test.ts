import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { watched } from "../../solver/methods/interruption";
import { ConjugateGradients } from "../../solver/linalg/conjugate-gradients";
import { divideEntries } from "../../solver/linalg/vector";
import { entriesOf, expectClose, list, randomMatrix, seeded, testArena, withEigenvalues } from "./support";

const arena = testArena();
const random = seeded(9);
const RULE = { tolerance: 1e-13, maxIterations: 500 };

function solverFor(a: Matrix, preconditioned = false) {
  const diagonal = arena.copy(a.diag());
  const apply = (x: Float64Array, out: Float64Array) => out.set(a.mmul(Matrix.columnVector([...x])).to1DArray());
  const precondition = (residual: Float64Array, out: Float64Array) => divideEntries(residual, diagonal, out);
  return new ConjugateGradients(a.rows, preconditioned ? { apply, precondition } : { apply }, arena);
}

describe("ConjugateGradients", () => {
  const a = withEigenvalues(
    list(31, (i) => 1 + (i % 3)),
    random,
  );
  const b = randomMatrix(31, 1, random);

  it("takes one step for each distinct eigenvalue, and none from the answer", () => {
    const [solver, rhs, x] = [solverFor(a), arena.copy(entriesOf(b)), arena.vector(31)];
    expect([solver.solve(rhs, x, RULE), solver.iterations]).toEqual([true, 3]);
    expectClose(x, solve(a, b));
    expect([solver.solve(rhs, x, RULE), solver.iterations]).toEqual([true, 0]);
  });

  it("undoes bad scaling with a diagonal preconditioner", () => {
    const scales = list(31, (i) => 1.3 ** i);
    const scaled = a.clone().mulRowVector(scales).mulColumnVector(scales);
    const [plain, preconditioned] = [false, true].map((choice) => {
      const [solver, x] = [solverFor(scaled, choice), arena.vector(31)];
      expect(solver.solve(arena.copy(entriesOf(b)), x, RULE)).toBe(true);
      expectClose(x, solve(scaled, b));
      return solver.iterations;
    });
    expect(preconditioned).toBeLessThan(plain / 3);
  });

  it("stops where its rule says", () => {
    const outcome = (rule: object, solver = solverFor(a)) => [
      solver.solve(arena.copy(entriesOf(b)), arena.vector(31), { ...RULE, ...rule }),
      solver.iterations,
    ];
    expect(outcome({ maxIterations: 2 })).toEqual([false, 2]);
    expect(watched({ poll: () => "cancelled" }, () => outcome({}))).toMatchObject({ stop: "cancelled" });
    expect(outcome({ reduction: 0.9 })).toEqual([true, 1]);
  });

  it("solves a singular system only if it has a solution", () => {
    const solver = solverFor(Matrix.diag([2, 0]));
    const x = arena.vector(2);
    expect([solver.solve(arena.copy([4, 0]), x, RULE), ...x]).toEqual([true, 2, 0]);
    expect(solver.solve(arena.copy([4, 1]), x, RULE)).toBe(false);
    expect(solver.solve(arena.copy([Infinity, 0]), x, RULE)).toBe(false);
  });
});
