import { afterEach, describe, expect, test } from "vitest";
import { toComposite } from "../../solver/reduce/to-composite";
import { Arena } from "../../solver/linalg/heap";
import { dense, identity } from "../../solver/model/matrix";
import { type Shape, sizeOf, type Term, type Variable } from "../../solver/model/problem";
import { toSparse } from "../../solver/model/sparse-matrix";
import { createFunction } from "../../solver/atoms/terms";
import {
  affine,
  type Attributes,
  type Call,
  diagonal,
  eigenvaluesOf,
  filled,
  groupsOf,
  problemOf,
  randomDense,
  seededNormal,
  selection,
  sparse,
  sum,
  term,
  valueOfTerms,
  variable,
  whole,
} from "./models";

const arena = new Arena();
afterEach(() => arena.dispose());

const data = seededNormal(1);
const noise = (length: number) => filled(length, data);
const below = (length: number) => filled(length, () => -0.1 - Math.abs(data()));
const above = (length: number) => filled(length, () => 0.1 + Math.abs(data()));

/** FF' for a random F. */
function semidefinite(order: number, rank: number, normal = data) {
  const factor = filled(order * rank, normal);
  const entry = (i: number, j: number) =>
    sum(
      filled(rank, (k) => factor[i + k * order] * factor[j + k * order]),
      (t) => t,
    );
  return dense(
    order,
    order,
    filled(order * order, (at) => entry(at % order, Math.floor(at / order))),
  );
}

interface Case {
  x: Variable;
  terms: Term[];
  /** Made by createFunction instead of as a variable's own function. */
  alone?: boolean;
}

const alone = (kind: Call, shape: Shape, attributes?: Attributes): Case => ({
  x: variable(shape, attributes),
  terms: [term(kind, 0.7, whole(shape))],
  alone: true,
});
const own = (shape: Shape, attributes: Attributes, ...terms: Term[]): Case => ({
  x: variable(shape, attributes),
  terms,
});
const of = (kind: Call, shape: Shape, scale = 1) => term(kind, 0.6, whole(shape, scale));

// Sizes of 16 and more go through the kernels, and odd ones through their tails.
const CASES: Record<string, Case> = {
  sum_squares: alone("sum_squares", [5]),
  "quad_form, dense": alone({ atom: "quad_form", matrix: semidefinite(6, 8) }, [6]),
  "quad_form, singular": alone({ atom: "quad_form", matrix: semidefinite(6, 2) }, [6]),
  "quad_form, sparse": alone({ atom: "quad_form", matrix: toSparse(semidefinite(7, 3)) }, [7]),
  "quad_form, diagonal": alone({ atom: "quad_form", matrix: diagonal([2, 0, 0.5]) }, [3]),
  "quad_form, identity": alone({ atom: "quad_form", matrix: identity(3) }, [3]),
  logistic: alone("logistic", [5]),
  huber: alone({ atom: "huber", number: 0.8 }, [7]),
  norm1: alone("norm1", [3]),
  "norm1, long": alone("norm1", [19]),
  pos: alone("pos", [17]),
  neg: alone({ atom: "neg" }, [17]),
  norm2: alone("norm2", [2, 3]),
  norm_inf: alone("norm_inf", [9]),
  group_norm: alone(
    groupsOf(8, 3, (g) => g),
    [8],
  ),
  nuclear_norm: alone("nuclear_norm", [3, 5]),
  log_det: alone("log_det", [3, 3], { psd: true }),
  "weighted squares": alone({ atom: "square", weights: above(5) }, [5]),
  "weighted logistic": alone({ atom: "logistic", weights: above(19) }, [19]),
  "weighted huber": alone({ atom: "huber", number: 0.5, weights: above(6) }, [6]),
  "weighted pos": alone({ atom: "pos", weights: above(17) }, [17]),
  "norm_inf of groups": alone(
    groupsOf(8, 3, (g) => 1 + g, "norm_inf"),
    [8],
  ),
  "weighted abs, alone on its variable": own([18], {}, of({ atom: "abs", weights: above(18) }, [18], 2)),
  nothing: own([4], {}),
  box: own([3], { lower: [0, -Infinity, 1], upper: [Infinity, 2, 1] }),
  "box, long": own([21], { lower: below(21), upper: above(21) }),
  "a scalar's abs in a box": own([], { lower: -1, upper: 1.2 }, of("norm1", [])),
  "pos of a negative multiple": own([18], {}, of("pos", [18], -2)),
  "abs of one shifted entry": own([2], { lower: 0 }, term("norm1", 1, affine({ 0: selection(2, [0]) }, -3))),
  "weighted, shifted norm1 in a box": own(
    [17],
    { lower: below(17), upper: above(17) },
    term("norm1", 0.5, affine({ 0: diagonal(noise(17)) }, noise(17))),
  ),
  "several kinks on one entry": own(
    [3],
    { upper: 1 },
    of("norm1", [3]),
    of("pos", [3], -1),
    term("pos", 2, affine({ 0: selection(3, [0, 0, 2, 0], -0.5) }, noise(4))),
  ),
  "a median": own([], {}, term("norm1", 0.3, affine({ 0: randomDense(9, 1, data) }, noise(9)))),
  "a constant row": own([2], {}, term("norm1", 1, affine({ 0: sparse(2, 2, [[0, 1, 2]]) }, [1, -4]))),
  "norm2 of a multiple": own([4], {}, of("norm2", [4], -3)),
  "norm2 in a box": own([5], { lower: below(5), upper: above(5) }, of("norm2", [5])),
  "norm2 in a box without zero": own([3], { lower: [0.5, -1, -Infinity], upper: [2, 1, -0.1] }, of("norm2", [3])),
  "norm2 of two slices": own(
    [6],
    {},
    term("norm2", 1, affine({ 0: selection(6, [0, 1], 2) })),
    term("norm2", 0.5, affine({ 0: selection(6, [5, 3]) })),
  ),
  "norm1 with groups, nonnegative": own([20], { lower: 0 }, of("norm1", [20]), of(groupsOf(20, 4), [20])),
  "shifted hinges with groups in a box": own(
    [9],
    { lower: -0.5, upper: above(9) },
    term("norm1", 0.4, affine({ 0: identity(9) }, noise(9))),
    of(
      groupsOf(9, 3, (g) => g),
      [9],
      2,
    ),
  ),
  "two norm_inf": own([5], {}, of("norm_inf", [5], -2), of("norm_inf", [5])),
  "nuclear_norm of a multiple": own([4, 3], {}, of("nuclear_norm", [4, 3], -2)),
  symmetry: own([3, 3], { symmetric: true }),
  "symmetric norm1": own([5, 5], { symmetric: true }, of("norm1", [5, 5])),
  "symmetric norm_inf": own([3, 3], { symmetric: true }, of("norm_inf", [3, 3])),
  "symmetric, with lopsided weights and bounds": own(
    [4, 4],
    { symmetric: true, lower: below(16), upper: above(16) },
    term("norm1", 1, affine({ 0: diagonal(noise(16)) })),
    term("pos", 1, affine({ 0: selection(16, [1, 7]) }, 0.2)),
    of("norm2", [4, 4]),
  ),
  psd: own([4, 4], { psd: true }),
  "psd with log det and nuclear_norm": own([3, 3], { psd: true }, of("log_det", [3, 3]), of("nuclear_norm", [3, 3], 2)),
  "symmetric nuclear_norm": own([4, 4], { symmetric: true }, of("nuclear_norm", [4, 4])),
};

const SMOOTH_KINDS = ["square", "quad_form", "logistic", "huber"];

function build({ x, terms, alone: isAlone }: Case) {
  if (isAlone) return createFunction(terms[0], x.shape, arena);
  const model = toComposite(problemOf([x], terms), arena);
  expect(model.coupled).toEqual([]);
  return model.own[0].function;
}

const mirror = (at: number, order: number) => Math.floor(at / order) + (at % order) * order;

function feasiblePoint({ shape, lower, upper, symmetric, cone }: Variable, normal: () => number) {
  const [order = 1] = shape;
  if (cone) return semidefinite(order, order + 2, normal).values;
  const clip = (value: number, at: number) => Math.min(Math.max(value, lower[at]), upper[at]);
  const point = filled(lower.length, normal).map(clip);
  return symmetric
    ? point.map((_, at) => clip(clip(point[Math.max(at, mirror(at, order))], at), mirror(at, order)))
    : point;
}

function expectFeasible({ shape, lower, upper, symmetric, cone }: Variable, point: Float64Array) {
  const [order = 1] = shape;
  expect(point.every((value, at) => value >= lower[at] && value <= upper[at])).toBe(true);
  if (symmetric) expect(point.every((value, at) => value === point[mirror(at, order)])).toBe(true);
  if (cone) expect(Math.min(...eigenvaluesOf(point, order))).toBeGreaterThan(-1e-12 * (1 + Math.hypot(...point)));
}

describe.each(Object.entries(CASES))("%s", (_name, example) => {
  const { x, terms } = example;
  const size = sizeOf(x.shape);
  const formula = (point: Float64Array) => valueOfTerms(terms, [x], point);

  test("the prox u of v has (v − u) / step as a subgradient", () => {
    const f = build(example);
    const normal = seededNormal(2);
    for (let trial = 0; trial < 24; trial++) {
      const byEntry = f.proxEntrywise !== undefined && trial % 2 === 1;
      const step = 10 ** normal();
      const steps = arena.copy(filled(size, () => (byEntry ? 10 ** normal() : step)));
      const prox = (point: Float64Array) => {
        const out = arena.vector(size);
        if (byEntry) f.proxEntrywise!(arena.copy(point), steps, out);
        else f.prox(arena.copy(point), step, out);
        return out;
      };
      const spread = 3 ** normal();
      const v = filled(size, () => spread * normal());
      const u = prox(v);
      const value = formula(u);
      expectFeasible(x, u);
      expect(f.value(u)).toBeCloseTo(value, 8);

      // Nearby proxes lie along the edges of the set and of the kinks, where a wrong slope shows first.
      for (let rival = 0; rival < 12; rival++) {
        const far = rival % 2 ? feasiblePoint(x, normal) : prox(v.map((entry) => entry + 0.01 * normal()));
        const share = rival % 4 < 2 ? 1 : 1e-3;
        const w = u.map((entry, i) => entry + share * (far[i] - entry));
        const promised = sum(w, (entry, i) => ((v[i] - u[i]) / steps[i]) * (entry - u[i]));
        expect(formula(w) - value - promised).toBeGreaterThan(-1e-11 * (1 + Math.abs(value)));
      }
    }
  });

  test("the recession slope is the slope far out, or the direction is off the domain", () => {
    const f = build(example);
    const normal = seededNormal(3);
    for (let trial = 0; trial < 6; trial++) {
      const start = feasiblePoint(x, normal);
      const direction = trial % 2 ? feasiblePoint(x, normal) : filled(size, normal);
      const { slope, offDomain } = f.recession(arena.copy(direction));
      const far = start.map((entry, i) => entry + 1e8 * direction[i]);
      const leaves =
        far.some((entry, at) => entry < x.lower[at] || entry > x.upper[at]) ||
        (x.symmetric && far.some((entry, at) => entry !== far[mirror(at, x.shape[0]!)])) ||
        (x.cone && Math.min(...eigenvaluesOf(far, x.shape[0]!)) < 0);
      const farSlope = leaves ? Infinity : formula(far) / 1e8;
      expect(offDomain > 1e-9).toBe(farSlope > 1e4);
      if (farSlope <= 1e4) expect(slope).toBeCloseTo(farSlope, 5);
    }
  });

  test("a NaN is not shrunk to a number", () => {
    const out = arena.vector(size);
    build(example).prox(arena.vector(size).fill(NaN), 1, out);
    expect(out.some(Number.isNaN)).toBe(true);
  });

  if (!example.alone || !SMOOTH_KINDS.includes(terms[0].function.atom)) return;
  test("its derivatives match differences and their bounds", () => {
    const smooth = build(example).smooth!;
    const normal = seededNormal(4);
    const gradientAt = (point: Float64Array) => {
      const out = arena.vector(size);
      smooth.gradient(arena.copy(point), out);
      return out;
    };
    for (let trial = 0; trial < 10; trial++) {
      const [point, direction] = [arena.copy(filled(size, normal)), arena.copy(filled(size, normal))];
      const [ahead, behind] = [1e-6, -1e-6].map((length) => point.map((entry, i) => entry + length * direction[i]));
      const along = (vector: Float64Array) => sum(vector, (entry, i) => entry * direction[i]);
      expect(along(gradientAt(point))).toBeCloseTo((formula(ahead) - formula(behind)) / 2e-6, 6);
      const curved = arena.vector(size);
      smooth.hessianTimes(point, direction, curved);
      expect(along(curved)).toBeCloseTo((along(gradientAt(ahead)) - along(gradientAt(behind))) / 2e-6, 6);
      expect(along(curved) / along(direction)).toBeLessThanOrEqual(smooth.lipschitz() + 1e-12);
      expect(along(curved) / along(direction)).toBeGreaterThanOrEqual(smooth.strongConvexity() - 1e-12);
    }
  });
});

test("a quadratic form is flat along its null space only, however its rows are scaled", () => {
  const matrix = dense(3, 3, Float64Array.of(1e12, -1e12, 0, -1e12, 1e12, 0, 0, 0, 1e-6));
  const f = createFunction({ function: { atom: "quad_form", matrix }, weight: 1 }, [3], arena);
  expect(f.recession(arena.copy([1, 1, 0])).offDomain).toBeLessThan(1e-8);
  expect(f.recession(arena.copy([0, 0, 1])).offDomain).toBeCloseTo(1, 6);
  expect(f.traits.strictlyConvex).toBe(false);
});

test.each([1e-12, 1e12])("the logistic prox solves its equation with a step of %d", (step) => {
  const v = arena.copy([-800, -1, 0, 1, 800, 1e11]);
  const u = arena.vector(v.length);
  createFunction({ function: { atom: "logistic" }, weight: 1 }, [v.length], arena).prox(v, step, u);
  u.forEach((entry, i) =>
    expect(Math.abs(entry + step / (1 + Math.exp(-entry)) - v[i])).toBeLessThan(1e-12 * (1 + Math.abs(v[i]))),
  );
});
