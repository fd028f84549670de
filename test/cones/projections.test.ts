import { describe, expect, it } from "vitest";
import { createSet } from "../../solver/cones/create-set";
import { withArena } from "../../solver/linalg/heap";
import { type Cone, coneSize } from "../../solver/model/cone";

const SLACK = 1e-11;
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Whether the point is in the cone once it has moved inwards by `e`, by the cone's definition. */
const secondOrder = ([t, ...u], e) => Math.hypot(...u) <= t + e;
const exponential = ([x, y, z], e) => y + e > 0 && x - e <= (y + e) * Math.log((z + 2 * e) / (y + e));
const dualExponential = ([u, v, w], e) => exponential([u - v, -u, w], e);
const power = (a) => (p, e) => Math.abs(p[2]) <= (p[0] + e) ** a * (p[1] + e) ** (1 - a);
const dualPower = (a) => (p, e) => power(a)([p[0] / a, p[1] / (1 - a), p[2]], e / Math.min(a, 1 - a));
const semidefinite = ([a, b, , c], e) => Math.min(a, c) + e >= 0 && b * b <= (a + e) * (c + e);

const CONES = [
  ...[1, 2, 3, 7].map((size) => [{ kind: "second-order", size }, secondOrder, secondOrder]),
  [{ kind: "exponential" }, exponential, dualExponential],
  ...[0.01, 0.3, 0.5, 0.9].map((exponent) => [{ kind: "power", exponent }, power(exponent), dualPower(exponent)]),
  [{ kind: "semidefinite", order: 2 }, semidefinite, semidefinite],
] as [Cone, typeof exponential, typeof exponential][];

/** Entries of every sign, some of them zero, whose sizes differ by up to 1e12. */
function samples(cone: Cone, count: number): number[] {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: count }, (_, k) => {
    const entry = () => (random() < 0.08 ? 0 : (2 * random() - 1) * 10 ** ((k % 4) * 4 * (random() - 0.5)));
    const point = Array.from({ length: coneSize(cone) }, entry);
    if (cone.kind === "semidefinite") point[2] = point[1];
    return point;
  }).flat();
}

const setOf = (cone, lower, arena) => createSet({ cone, lower, upper: lower.map(() => Infinity) }, arena);

describe.each(CONES)("the cone %j", (cone, isInside, isInDual) => {
  const width = coneSize(cone);
  const points = samples(cone, cone.kind === "semidefinite" ? 200 : 20_000);

  it.each([
    ["project", isInside, isInDual],
    ["projectDual", isInDual, isInside],
  ])("%s splits a point into one of the cone and one of its polar, at right angles", (method, holds, holdsInDual) =>
    withArena((arena) => {
      const out = arena.vector(points.length);
      setOf(cone, new Float64Array(points.length), arena)[method](arena.copy(points), out);
      const failures: number[][] = [];
      for (let at = 0; at < points.length; at += width) {
        const point = points.slice(at, at + width);
        const size = Math.hypot(...point) || 1;
        const nearest = [...out.subarray(at, at + width)].map((value) => value / size);
        const move = nearest.map((value, i) => value - point[i] / size);
        if (!(holds(nearest, SLACK) && holdsInDual(move, SLACK) && Math.abs(dot(nearest, move)) < SLACK))
          failures.push(point);
      }
      expect(failures.slice(0, 3)).toEqual([]);
    }),
  );

  it("calls a point nearly met only if it is nearly inside, and every point inside met", () =>
    withArena((arena) => {
      const set = setOf(cone, new Float64Array(width), arena);
      for (let at = 0; at < 200 * width; at += width) {
        const point = points.slice(at, at + width);
        const { amount } = set.violation(arena.copy(point), arena.copy(point.map(Math.abs)), 1);
        expect(isInside(point, (3 * amount + SLACK) * (1 + Math.hypot(...point))), String(point)).toBe(true);
        if (isInside(point, 0)) expect(amount).toBeLessThan(SLACK);
      }
    }));
});

it("measures from the tip, and names the first entry of the worst cone", () =>
  withArena((arena) => {
    const set = setOf({ kind: "second-order", size: 3 }, Float64Array.of(0, 0, 0, -1, 0, 0), arena);
    const [point, out] = [arena.copy([5, 3, 4, 0, 3, 4]), arena.vector(6)];
    expect(set.violation(point, point, 1)).toEqual({ amount: 4 / 7, entry: 3 });
    set.project(point, out);
    [5, 3, 4, 2, 1.8, 2.4].forEach((value, i) => expect(out[i]).toBeCloseTo(value, 14));
  }));
