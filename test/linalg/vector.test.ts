import { describe, expect, it } from "vitest";
import * as vector from "../../solver/linalg/vector";
import { expectClose, list, seeded, testArena } from "./support";

const arena = testArena();
const random = seeded(7);
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

describe.each([0, 1, 2, 3, 5, 8, 15, 33])("vectors of length %i", (length) => {
  const [a, b, c] = [0, 1, 2].map(() => list(length, random));
  type Update = (x: Float64Array, y: Float64Array, out: Float64Array) => void;

  it("round every entry as scalar code does, and write nothing past the end", () => {
    const updates: [Update, (x: number, y: number, out: number) => number][] = [
      [(x, _, out) => vector.axpy(0.3, x, out), (x, _, out) => out + 0.3 * x],
      [(x, y, out) => vector.combine(0.3, x, -0.7, y, out), (x, y) => 0.3 * x - 0.7 * y],
      [(x, _, out) => vector.combine(0.3, x, 2, out, out), (x, _, out) => 0.3 * x + 2 * out],
      [(x, _, out) => vector.scaleInto(0.3, x, out), (x) => 0.3 * x],
      [(_, __, out) => vector.fill(4, out), () => 4],
      [vector.multiplyEntries, (x, y) => x * y],
      [(x, _, out) => vector.squareRoots(x, out), Math.sqrt],
      [vector.divideEntries, (x, y) => x / y],
      [(x, y, out) => vector.addProducts(0.3, x, y, out), (x, y, out) => out + 0.3 * x * y],
      [(x, _, out) => vector.addAbs(0.3, x, out), (x, _, out) => out + 0.3 * Math.abs(x)],
      [(x, y, out) => vector.clamp(x, y, out, out), (x, y, out) => Math.min(Math.max(x, y), out)],
    ];
    for (const [update, entry] of updates) {
      const fenced = arena.copy([7, ...c, 7]);
      update(arena.copy(a), arena.copy(b), fenced.subarray(1, -1));
      expect([...fenced]).toEqual([7, ...list(length, (i) => entry(a[i], b[i], c[i])), 7]);
    }
  });

  it("reduce to the plain sums and maxima", () => {
    const [x, y, sizes] = [a, b, c.map(Math.abs)].map((values) => arena.copy([...values, 1e9]).subarray(0, length));
    const pairs = [
      [vector.dot(x, y), sum(a.map((entry, i) => entry * b[i]))],
      [vector.norm1(x), sum(a.map(Math.abs))],
      [vector.norm2(x), Math.hypot(...a)],
      [vector.normInf(x), Math.max(0, ...a.map(Math.abs))],
      [vector.distance(x, y), Math.hypot(...a.map((entry, i) => entry - b[i]))],
      [vector.maxRatio(x, sizes, 0.5), Math.max(0, ...a.map((entry, i) => Math.abs(entry) / (0.5 + sizes[i])))],
    ];
    for (const [actual, expected] of pairs) expectClose([actual], [expected]);
  });
});

describe("special values", () => {
  it.each([NaN, Infinity])("carry %d through every norm, wherever it lies", (special) => {
    const ones = arena.vector(11).fill(1);
    for (let at = 0; at < 11; at++) {
      const x = arena.copy(list(11, (i) => (i === at ? special : i)));
      const norms = [
        vector.norm1(x),
        vector.norm2(x),
        vector.normInf(x),
        vector.distance(x, ones),
        vector.maxRatio(x, ones, 1),
      ];
      expect(norms).toEqual(list(5, () => special));
    }
  });

  it("keep NaN through a clamp, and count 0 / 0 as 0", () => {
    const [x, zeros] = [arena.vector(3).fill(NaN), arena.vector(3)];
    vector.clamp(x, zeros, zeros, x);
    expect([...x]).toEqual([NaN, NaN, NaN]);
    expect(vector.maxRatio(zeros, zeros, 0)).toBe(0);
  });
});
