import { expect, it } from "vitest";
import { scatter } from "../../solver/methods/paper/scatter";
import { expectClose, testArena } from "../linalg/support";
import { prepared } from "../methods/paper/support";

const arena = testArena();

it.each([
  ["a hinge", "", "0.3 * norm1(x)"],
  ["a box", "in [-0.2, 0.4]", "0"],
  ["hinges in a box", "in [-0.5, 0.4]", "0.2 * norm1(x - 0.1) + 0.1 * sum(pos(x))"],
  ["group norms", "", "0.8 * group_norm(x, size = 3)"],
  ["group norms with a hinge, on an orthant", ">= 0", "0.3 * group_norm(x, size = 3) + 0.1 * norm1(x)"],
])("the derivative of the prox of %s agrees with central differences", (_name, attributes, objective) => {
  const { iteration } = prepared(`var x[60] ${attributes}\nminimize ${objective}\nsubject to\nx == 0.1`, {}, arena);
  const [live] = iteration.blocks;
  const [point, direction] = [1, 2].map((seed) => scatter(arena.vector(60), seed));
  const steps = arena.vector(60).fill(0.7);
  const [ahead, behind] = [1e-7, -1e-7].map((step) => {
    const out = arena.vector(60);
    live.prox(arena.copy(point.map((entry, i) => entry + step * direction[i])), steps, out);
    return out;
  });
  const exact = arena.vector(60);
  live.block.h.proxDerivative(point, steps, arena)(direction, exact);
  expectClose(
    exact,
    ahead.map((entry, i) => (entry - behind[i]) / 2e-7),
    1e-7,
  );
  expect(exact.some((entry) => entry === 0) && exact.some((entry) => entry !== 0)).toBe(true);
});
