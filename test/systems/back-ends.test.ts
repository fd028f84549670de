import { Matrix, solve } from "ml-matrix";
import { describe, expect, it, vi } from "vitest";
import { withArena } from "../../solver/linalg/heap";
import { withWatch } from "../../solver/linalg/interruption";
import { dense, identity } from "../../solver/model/matrix";
import { SparseBuilder } from "../../solver/model/sparse-matrix";
import { planSystem } from "../../solver/systems/choose";
import { planDense } from "../../solver/systems/dense";
import { planDenseByRows } from "../../solver/systems/dense-by-rows";
import { planIterative } from "../../solver/systems/iterative";
import { planSparse } from "../../solver/systems/sparse";
import { expectNear, randomRows, seededRandom } from "../support/solve";

const USAGE = { factorisations: 5, solves: 200 };
const BACK_ENDS = {
  dense: planDense,
  "dense by rows": planDenseByRows,
  sparse: (matrix) => planSparse(matrix, {}),
  iterative: planIterative,
};

function systemOf(map, arena, random) {
  const positive = (size) => arena.copy(Float64Array.from({ length: size }, () => 1.5 + random()));
  const groups = [{ parts: [{ offset: 0, scale: 2, map }], weights: positive(map.rows) }];
  return { diagonal: positive(map.cols), forms: [], groups };
}

describe.each(Object.entries(BACK_ENDS))("the %s back end", (_name, plan) => {
  const random = seededRandom(4);
  const B = new Matrix(randomRows(9, 30, random));
  const rhs = randomRows(1, 39, random)[0];
  const map = dense(9, 30, Float64Array.from(B.transpose().to1DArray()));
  const written = ({ diagonal, groups: [{ weights }] }) =>
    B.transpose()
      .mmul(Matrix.diag([...weights]))
      .mmul(B)
      .mul(4)
      .add(Matrix.diag([...diagonal]));

  it("solves as LU does, and again after the weights change by a common factor and one by one", () =>
    withArena((arena) => {
      const matrix = systemOf(map, arena, random);
      const system = plan(matrix).create(arena);
      const { weights } = matrix.groups[0];
      for (const factorOf of [() => 1, () => 7, (i) => 1 + i]) {
        weights.forEach((weight, i) => (weights[i] = weight * factorOf(i)));
        system.factor();
        const x = arena.copy(Float64Array.from(rhs.slice(0, 30)));
        system.solve(x, 1e-13);
        expectNear([...x], solve(written(matrix), Matrix.columnVector(rhs.slice(0, 30))).to1DArray(), 1e-9);
      }
    }));

  it("does no work to factor what it has factored", () =>
    withArena((arena) => {
      const system = plan(systemOf(map, arena, random)).create(arena);
      system.factor();
      const load = vi.spyOn(system, "load");
      system.factor();
      expect(load).not.toHaveBeenCalled();
      system.plan.matrix.diagonal[3] *= 2;
      system.factor();
      expect(load).toHaveBeenCalledOnce();
    }));
});

describe("the cost model", () => {
  const filled = (rows, cols) => dense(rows, cols, new Float64Array(rows * cols).fill(1));
  function differences(size) {
    const builder = new SparseBuilder();
    for (let i = 0; i + 1 < size; i++) for (const step of [0, 1]) builder.add(i, i + step, 1 - 2 * step);
    return builder.build(size - 1, size);
  }

  it.each([
    ["a tall dense matrix", filled(900, 60), "dense"],
    ["a wide one", filled(60, 900), "dense by rows"],
    ["a band", differences(5000), "sparse"],
    ["a multiple of the identity", identity(5000), "sparse"],
  ])("factors %s in the way that suits it", (_name, map, backEnd) => {
    expect(withArena((arena) => planSystem(systemOf(map, arena, seededRandom(1)), USAGE).backEnd)).toBe(backEnd);
  });
});

it.each([
  ["dense", 2100, 1400],
  ["dense by rows", 1000, 2100],
])("%s factors afresh after it was stopped", (name, rows, cols) =>
  withArena((arena) => {
    const random = seededRandom(2);
    const values = Float64Array.from({ length: rows * cols }, random);
    const matrix = systemOf(dense(rows, cols, arena.copy(values)), arena, random);
    const [stopped, fresh] = [0, 1].map(() => BACK_ENDS[name](matrix).create(arena));
    const stop = () => {
      throw new Error("stop");
    };
    expect(() => withWatch(stop, () => stopped.factor())).toThrow("stop");
    const [x, expected] = [stopped, fresh].map((system) => {
      const rhs = arena.vector(cols).fill(1);
      system.factor();
      system.solve(rhs);
      return [...rhs];
    });
    expectNear(x, expected, 1e-12);
  }),
);
