import { describe, expect, it } from "vitest";
import { toComposite } from "../../solver/reduce/to-composite";
import { Verifier } from "../../solver/verify/verifier";
import { withArena } from "../../solver/linalg/heap";
import { readProblem } from "../../solver/run/read-problem";

function judge(text, x, y = [], subgradients = []) {
  return withArena((arena) => {
    const model = toComposite(readProblem({ file: "model.admm", text }).problem!, arena);
    const candidate = { x: arena.copy(x), y: arena.copy(y), subgradients: subgradients.map((u) => arena.copy(u)) };
    return new Verifier(model, 1e-6, arena).check(candidate);
  });
}

const LP = "var x[2] >= 0\nminimize x[1] + 2 * x[2]\nsubject to\n c: x[1] + x[2] >= 3";
const FUSED = "var x[2]\nminimize sum_squares(x - [0, 5]) + 2 * norm1(diff(x))";

describe("an optimum worked out by hand passes", () => {
  it.each([
    ["an LP", LP, 3, [3, 0], [1]],
    ["soft thresholding", "var x[2]\nminimize sum_squares(x - [3, 0.2]) + norm1(x)", 2.79, [2.5, 0]],
    ["a coupled term", FUSED, 8, [1, 4], [], [[2]]],
    ["a Euclidean norm", "var x[2]\nminimize sum_squares(x - [3, 4]) + 2 * norm2(x)", 9, [2.4, 3.2]],
    ["the cone", "var X[2, 2] psd\nminimize sum_squares(X - [1, 0; 0, -2])", 4, [1, 0, 0, 0]],
    ["an optimum of zero, up to rounding", "var x\nminimize (3 * x - 1)^2", 0, [1 / 3 + 1e-15]],
    ["an interior point near a vertex", LP, 3, [3 + 1e-9, 1e-9], [1 - 1e-9]],
    ["a huge bound that stands for none", "var x in [-1e15, 1e15]\nminimize (x - 2)^2 + x", 1.75, [1.5 + 1e-9]],
  ])("%s", (_, text, objective, ...point) => {
    const verdict = judge(text, ...point);
    expect(verdict).toMatchObject({ solved: true });
    expect(verdict.objective).toBeCloseTo(objective, 7);
  });
});

describe("a point that only looks converged fails", () => {
  it.each([
    ["a feasible point that is not optimal", LP, [2, 1], [1]],
    ["a multiplier on a slack row", LP, [4, 0], [1]],
    ["a multiplier of the wrong sign", "var x\nminimize -x\nsubject to\n c: x >= 0", [0], [-1]],
    ["a small row beside a huge one", "var x[2]\nsubject to\n a: x[1] == 1e12\n b: x[2] == 1", [1e12, 1.01], [0, 0]],
    ["the origin, for tiny data", "var x\nminimize (1e-7 * x - 2e-7)^2", [0]],
    ["the origin, for a tiny row", "var x\nminimize abs(x)\nsubject to\n c: 1e-9 * x == 2e-9", [0], [0]],
    ["the origin, for a tiny solution", "var x\nminimize abs(x)\nsubject to\n c: x == 1e-9", [0], [0]],
    ["a tiny cost", "var x in [0, 1]\nminimize 1e-10 * x", [0.5]],
    ["an entry beside a huge cost", "var a >= 1\nvar b in [0, 1]\nminimize 1e12 * a + b", [1, 0.5]],
    ["a row beside a huge cost", "var a >= 1\nvar b\nminimize 1e12 * a + b\nsubject to\n c: b >= 0", [1, 0.5], [1]],
    ["a tiny column", "var a\nvar b\nminimize (a - 1)^2 + (1e-8 * b - 1)^2", [1, 0]],
    ["a gap beside a huge constant", "var x in [0, 1]\nminimize 1e12 + x", [1e-4]],
    ["a claimed subgradient that is too steep", FUSED, [2, 3], [], [[4]]],
    ["a claimed subgradient from another point", FUSED, [0.5, 4.5], [], [[1]]],
    ["a matrix outside the cone", "var X[2, 2] psd\nminimize sum_squares(X - [1, 0; 0, -2])", [1, 0, 0, -2]],
    ["a matrix that is not symmetric", "var X[2, 2] symmetric\nminimize sum_squares(X - [1, 2; 0, 1])", [1, 0, 2, 1]],
    ["a point outside the domain of log det", "var X[1, 1] psd\nminimize trace(X) - log_det(X)", [0]],
    ["a point far along a ray", "var x[2]\nminimize (x[1] - x[2])^2 - sum(x)", [1e16, 1e16]],
    // Two nearly equal columns: the optimum is 0, at (−1e8, 1e8).
    ["half the way along a flat valley", "var x[2]\nminimize sum_squares([1, 1; 0, 1e-8] * x - [0, 1])", [-5e7, 5e7]],
    ["a NaN", LP, [3, NaN], [1]],
    ["an infinite multiplier", LP, [3, 0], [Infinity]],
  ])("%s", (_, text, ...point) => {
    expect(judge(text, ...point).solved).toBe(false);
  });
});

it("measures a row by 1 + |bound| + Σ|a x|", () => {
  expect(judge("var x[2]\nsubject to\n c: 2 * x[1] - x[2] <= 3", [4, 1], [0]).primal).toBeCloseTo(4 / 13, 14);
});
