import { expect, it } from "vitest";
import { exponentials, logisticLosses, logisticProxes, sigmoids } from "../../solver/linalg/exponential";
import { withArena } from "../../solver/linalg/heap";

// An odd count, longer than one piece.
const POINTS = [0, 1e-300, -1e-17, ...Array.from({ length: 4200 }, (_, k) => 700 * Math.sin(k) ** 5)];
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

function applied(kernel, points) {
  return withArena((arena) => {
    const out = arena.vector(points.length);
    kernel(arena.copy(Float64Array.from(points)), out, arena);
    return [...out];
  });
}

it.each([
  ["exp", exponentials, Math.exp],
  ["the logistic loss", logisticLosses, (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)))],
  ["the sigmoid", sigmoids, sigmoid],
])("gives %s to a few units in the last place", (_name, kernel, expected) => {
  const errors = applied(kernel, POINTS).map((value, k) => Math.abs(value / expected(POINTS[k]) - 1));
  expect(Math.max(...errors)).toBeLessThan(8 * Number.EPSILON);
});

it("overflows, underflows and passes on what is not a number", () => {
  const points = [800, Infinity, -800, -Infinity, NaN];
  expect(applied(exponentials, points)).toEqual([Infinity, Infinity, 0, 0, NaN]);
  expect(applied(logisticLosses, points)).toEqual([800, Infinity, 0, 0, NaN]);
  expect(applied(sigmoids, points)).toEqual([1, 1, 0, 0, NaN]);
});

it.each([1e-9, 0.3, 40, 1e9])("solves u + %s sigmoid(u) = x", (step) => {
  const prox = (x, out, arena) => logisticProxes(x, arena.vector(x.length).fill(step), out);
  const errors = applied(prox, POINTS).map((u, k) => {
    const pull = step * sigmoid(u);
    return Math.abs(u + pull - POINTS[k]) / (1 + Math.abs(u) + pull);
  });
  expect(Math.max(...errors)).toBeLessThan(1e-13);
});
