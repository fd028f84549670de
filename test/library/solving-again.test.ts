import { Matrix } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { compile } from "../../solver/index";
import { usedBytes } from "../../solver/linalg/heap";
import { SparseLdl } from "../../solver/linalg/sparse-ldl/sparse-ldl";
import { expectNear, randomRows, seededRandom } from "../support/solve";

afterEach(() => vi.restoreAllMocks());

const [SIZE, ROWS] = [40, 12];
const STEERED = `data A
param target = zeros(${SIZE})
param cap = ones(${ROWS})
param cost = zeros(${SIZE})
param reach = 1
var x[${SIZE}] in [-reach, reach]
minimize sum_squares(x - target) + cost' * x
subject to
  total: sum(x) == 2
  caps: A * x <= cap`;

/** The optimality conditions of STEERED, from the result's own duals. Returns which bounds and rows bind. */
function expectOptimal({ status, variables, duals }, A, { target, cap, cost, reach }) {
  expect(status).toBe("solved");
  const { x } = variables;
  const activity = A.mmul(Matrix.columnVector(x)).to1DArray();
  const pull = A.transpose().mmul(Matrix.columnVector(duals.caps)).to1DArray();
  const moved = x.map((value, j) => value - (2 * (value - target[j]) + cost[j] - pull[j] - duals.total));
  expectNear(
    x,
    moved.map((value) => Math.max(-reach, Math.min(reach, value))),
    1e-8,
  );
  expectNear(Matrix.columnVector(x).sum(), 2, 1e-8);
  expectNear(
    activity,
    activity.map((value, i) => Math.min(cap[i], value - duals.caps[i])),
    1e-8,
  );
  return [x.map((value) => Math.abs(value) === reach), duals.caps.map(Boolean)].join();
}

describe("a quadratic program that is solved again", () => {
  it.each(["cap", "cost", "target", "reach"])("follows a drifting %s with the factor that it has", (name) => {
    const random = seededRandom(5);
    const A = new Matrix(randomRows(ROWS, SIZE, random));
    const draw = (length, size) => Array.from({ length }, () => size * random());
    const first = { target: draw(SIZE, 2), cap: draw(ROWS, 1), cost: draw(SIZE, 1), reach: 1 };
    const model = compile("steered.admm", { text: STEERED, data: { A } });
    expectOptimal(model.solve({ params: first }), A, first);

    const factorisations = vi.spyOn(SparseLdl.prototype, "factor");
    const [activeSets, memory] = [new Set(), []];
    for (let step = 0; step < 30; step++) {
      const nudged = name === "reach" ? 1 + 0.2 * random() : first[name].map((value) => value + 0.4 * random());
      const params = { ...first, [name]: nudged };
      const result = model.solve({ params });
      activeSets.add(expectOptimal(result, A, params));
      expect(result.phases.map((phase) => phase.name)).toEqual(["Active set"]);
      memory.push(usedBytes());
    }
    expect(activeSets.size).toBeGreaterThan(1);
    expect(factorisations).not.toHaveBeenCalled();
    expect(memory[29] - memory[9]).toBeLessThanOrEqual(2 ** 16);
    model.dispose();
  });

  it("is right after changes that leave nothing of the last answer", () => {
    const random = seededRandom(8);
    const A = new Matrix(randomRows(ROWS, SIZE, random));
    const draw = (length, size) => Array.from({ length }, () => size * random());
    const model = compile("steered.admm", { text: STEERED, data: { A }, settings: { tolerance: 1e-9 } });
    for (const size of [1, 30, 0.1, 100, 3]) {
      const params = { target: draw(SIZE, size), cap: draw(ROWS, 1), cost: draw(SIZE, size), reach: 1 + size / 50 };
      expectOptimal(model.solve({ params }), A, params);
    }
    model.dispose();
  });
});

it("moves a linear program from vertex to vertex, and past where it has none", () => {
  const text = `param need = 8
var x[2] in [0, 20]
minimize 3 * x[1] + 4 * x[2]
subject to
  a: x[1] + 2 * x[2] >= need
  b: 3 * x[1] + x[2] >= 9`;
  const model = compile("diet.admm", { text });
  const results = [8, 13, 30, 1, 61, 50].map((need) => model.solve({ params: { need } }));
  expect(results.splice(4, 1)[0].status).toBe("infeasible");
  expectNear(
    results.flatMap(({ variables }) => variables.x),
    [2, 3, 1, 6, 0, 15, 3, 0, 10, 20],
    1e-8,
  );
});

it("passes a new right side through a long family", () => {
  const text = `param first = 0
var x{t in 0:20}
minimize sum{t in 0:20}(square(x{t}))
subject to
  from: x{0} == first
  falling{t in 1:20}: x{t} >= x{t - 1} - 1`;
  const model = compile("family.admm", { text });
  const objectives = [3, 5, -2, 1.5].map((first) => model.solve({ params: { first } }).objective);
  expectNear(objectives, [9 + 4 + 1, 25 + 16 + 9 + 4 + 1, 4, 2.25 + 0.25], 1e-8);
});

it("applies the rules of convexity again when a bound changes its sign", () => {
  const text =
    "param least = 0\nvar x >= least\nminimize x\nsubject to\n norm2([pos(x - 5), 0]) + square(x + abs(x)) <= 9";
  const model = compile("signs.admm", { text });
  const results = [1, 0.5, -1, 1].map((least) => model.solve({ params: { least } }));
  expect(results.map(({ status }) => status)).toEqual(["solved", "solved", "invalid", "solved"]);
  expectNear([results[0].objective, results[1].objective, results[3].objective], [1, 0.5, 1], 1e-5);
});
