import { expect, it } from "vitest";
import { Anderson } from "../../solver/methods/splitting/anderson";
import { withArena } from "../../solver/linalg/heap";

it("finds the fixed point of a slow affine map in about as many steps as it has dimensions", () => {
  const factors = [0.99, 0.9, 0.5, -0.7];
  withArena((arena) => {
    const anderson = new Anderson(4, 5, arena);
    const [point, image] = [arena.vector(4), arena.vector(4)];
    for (let step = 0; step < 10; step++) {
      factors.forEach((factor, i) => (image[i] = factor * point[i] + 1));
      anderson.advance(point, image);
    }
    factors.forEach((factor, i) => expect(point[i]).toBeCloseTo(1 / (1 - factor), 6));
  });
});

it("goes back to the plain step when an extrapolation makes the residual larger", () => {
  // Slow far from the origin and fast near it, so the secant overshoots to the other side.
  const map = (s) => s - Math.atan(s);
  withArena((arena) => {
    const anderson = new Anderson(1, 1, arena);
    const point = arena.copy([10]);
    const accepted = [0, 1, 2].map(() => anderson.advance(point, arena.copy([map(point[0])])));
    expect(accepted).toEqual([true, true, false]);
    expect(point[0]).toBe(map(map(10)));
  });
});
