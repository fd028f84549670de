import { afterEach, describe, expect, test } from "vitest";
import { atomOf, ATOMS } from "../../solver/atoms/atoms";
import { evaluateAtom } from "../../solver/atoms/results";
import { createFunction } from "../../solver/atoms/terms";
import { Arena } from "../../solver/linalg/heap";
import { dense } from "../../solver/model/matrix";
import type { Shape } from "../../solver/model/problem";
import { expectNear, literal, solved } from "../support/solve";
import { seededNormal } from "./models";
import { ROWS, sample, shapeOf } from "./table";

const arena = new Arena();
afterEach(() => arena.dispose());

const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => Array.from(a).reduce((sum, x, i) => sum + x * b[i], 0);
const between = (a: number[], b: number[], share: number) => a.map((x, i) => x + share * (b[i] - x));

test("every atom has a row", () => {
  expect([...new Set(ROWS.map(({ atom }) => atom))].sort()).toEqual(ATOMS.map(({ name }) => name).sort());
});

describe.each(ROWS)("$text", ({ atom: name, number, text, takes, curvature, value }) => {
  const call = { atom: name, number };
  const atom = atomOf(call);
  const side = curvature === "convex" ? 1 : -1;
  const formula = ([a, b]: number[][]) => value(a, b);
  const resultsAt = (point: number[][]) =>
    evaluateAtom(
      call,
      point.map((entries, k) =>
        dense(shapeOf(takes[k])[0] ?? 1, shapeOf(takes[k])[1] ?? 1, Float64Array.from(entries)),
      ),
    );
  const draw = (normal: () => number) => takes.map((kind) => sample(kind, normal));

  test("has the value and the curvature of its definition", () => {
    const normal = seededNormal(1);
    expect(atom.curvature(call)).toBe(curvature);
    for (let trial = 0; trial < 20; trial++) {
      const [first, second] = [draw(normal), draw(normal)];
      expectNear(
        resultsAt(first).reduce((a, b) => a + b),
        formula(first),
        1e-10,
      );
      const middle = first.map((entries, k) => between(entries, second[k], 0.5));
      expect(side * (formula(first) + formula(second) - 2 * formula(middle))).toBeGreaterThan(-1e-12);
    }
  });

  test("keeps what it says of its sign and its monotonicity", () => {
    const normal = seededNormal(2);
    const SIGNS = { unknown: 0, nonnegative: 1, nonpositive: -1 } as const;
    const names = Object.keys(SIGNS) as (keyof typeof SIGNS)[];
    for (let trial = 0; trial < 90; trial++) {
      const signs = takes.map((kind, k) => (kind === "vector" ? names[Math.floor(trial / 3 ** k) % 3] : "unknown"));
      const within = (point: number[][]) =>
        point.map((entries, k) => entries.map((x) => SIGNS[signs[k]] * Math.abs(x) || x));
      const [point, other] = [within(draw(normal)), within(draw(normal))];
      for (const result of resultsAt(point)) expect(SIGNS[atom.sign(call, signs)] * result).toBeGreaterThan(-1e-12);
      takes.forEach((_, k) => {
        const direction = { rising: 1, falling: -1, neither: 0 }[atom.monotonicity(call, signs, k)];
        const higher = point.with(
          k,
          point[k].map((x, i) => Math.max(x, other[k][i])),
        );
        if (direction !== 0) expect(direction * (formula(higher) - formula(point))).toBeGreaterThan(-1e-12);
      });
    }
  });

  test("has a cone form that gives its value", () => {
    const point = draw(seededNormal(3));
    const names = ["a", "b"].slice(0, takes.length);
    const declarations = takes.map((kind, k) => {
      const shape = shapeOf(kind);
      return `var ${names[k]}${shape.length > 0 ? `[${shape}]` : ""} ${shape[1] === 3 ? "symmetric" : ""}`;
    });
    const equations = names.map((each, k) => `vec(${each}) == ${literal(point[k])}`);
    const goal = side > 0 ? `minimize t\nsubject to\nsum(${text}) <= t` : `maximize t\nsubject to\nsum(${text}) >= t`;
    const report = solved([...declarations, "var t", goal, ...equations].join("\n"));
    expectNear(report.objective, formula(point), 2e-5);
  });

  if (!atom.term) return;
  const shape = shapeOf(takes[0]) as unknown as Shape;
  const term = () => createFunction({ function: call, weight: 0.7 }, shape, arena);
  const weighted = (entries: number[]) => 0.7 * side * formula([entries]);

  test("has a prox u of v with (v − u) / step as a subgradient", () => {
    const [f, normal] = [term(), seededNormal(4)];
    const anywhere = takes[0] === "definite" ? "symmetric" : takes[0] === "positive vector" ? "vector" : takes[0];
    for (let trial = 0; trial < 40; trial++) {
      const [step, out] = [10 ** normal(), arena.vector(f.size)];
      const v = sample(anywhere, normal);
      f.prox(arena.copy(v), step, out);
      const u = [...out];
      // An entropy's prox may be too small for a double, and the definition is then 0 · ∞.
      if (Number.isNaN(weighted(u)) && u.includes(0)) continue;
      expect(f.value(out)).toBeCloseTo(weighted(u), 8);
      const slope = v.map((x, i) => (x - u[i]) / step);
      for (const share of [1, 1e-2, 1e-4, 1, 1e-2, 1e-4]) {
        const w = between(u, sample(takes[0], normal), share);
        const slack = weighted(w) - weighted(u) - (dot(slope, w) - dot(slope, u));
        expect(slack).toBeGreaterThan(-1e-10 * (1 + Math.abs(weighted(u))));
      }
    }
  });

  test.each([1e-14, 1e14])("has a finite prox with a step of %d, and keeps a NaN", (step) => {
    const [f, normal] = [term(), seededNormal(5)];
    const out = arena.vector(f.size);
    for (const size of [0, 1e-9, 1, 1e12]) {
      f.prox(
        arena.copy(sample(shape[1] === 3 ? "symmetric" : shape[1] ? "matrix" : "vector", normal).map((x) => size * x)),
        step,
        out,
      );
      expect(out.every(Number.isFinite)).toBe(true);
    }
    f.prox(arena.vector(f.size).fill(NaN), step, out);
    expect(out.some(Number.isNaN)).toBe(true);
  });

  if (!atom.term.isSmooth) return;
  test("has derivatives that match differences", () => {
    const [{ smooth }, normal] = [term(), seededNormal(6)];
    const [[point], [direction]] = [draw(normal), draw(normal)];
    const out = arena.vector(point.length);
    const slopeAt = (entries: number[]) => (smooth.gradient(arena.copy(entries), out), dot(out, direction));
    const [ahead, behind] = [1e-6, -1e-6].map((length) => point.map((x, i) => x + length * direction[i]));
    expect(slopeAt(point)).toBeCloseTo((weighted(ahead) - weighted(behind)) / 2e-6, 6);
    const bend = (slopeAt(ahead) - slopeAt(behind)) / 2e-6;
    smooth.hessianTimes(arena.copy(point), arena.copy(direction), out);
    expect(dot(out, direction)).toBeCloseTo(bend, 6);
    expect(bend).toBeLessThanOrEqual(smooth.lipschitz() * dot(direction, direction) + 1e-6);
  });
});
