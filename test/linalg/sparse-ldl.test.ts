import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { withArena } from "../../solver/linalg/heap";
import { planElimination } from "../../solver/linalg/sparse-ldl/elimination";
import { SparseLdl } from "../../solver/linalg/sparse-ldl/sparse-ldl";
import { findSupernodes } from "../../solver/linalg/sparse-ldl/supernodes";
import { forEachEntry } from "../../solver/model/matrix";
import { SparseBuilder } from "../../solver/model/sparse-matrix";
import { expectClose, seeded } from "./support";

/** Diagonally dominant within each sign's block, and arbitrary between the two. */
function quasiDefinite(size, density, seed) {
  const random = seeded(seed);
  const signs = Array.from({ length: size }, () => (random() < 0.2 ? 1 : -1));
  const diagonal = signs.map(() => 1.1 + random());
  const builder = new SparseBuilder();
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++) {
      if (Math.abs(random()) >= density) continue;
      const value = random();
      builder.add(i, j, value);
      if (signs[i] === signs[j]) for (const k of [i, j]) diagonal[k] += Math.abs(value);
    }
  }
  diagonal.forEach((value, j) => builder.add(j, j, signs[j] * value));
  return { upper: builder.build(size, size), signs };
}

function whole(upper) {
  const matrix = Matrix.zeros(upper.rows, upper.cols);
  forEachEntry(upper, (i, j, value) => matrix.set(i, j, value).set(j, i, value));
  return matrix;
}

function patternOf(size, edges) {
  const builder = new SparseBuilder();
  for (let j = 0; j < size; j++) builder.add(j, j, 5);
  for (const [i, j] of edges) builder.add(Math.min(i, j), Math.max(i, j), -1);
  return builder.build(size, size);
}

describe("SparseLdl", () => {
  it.each([
    [1, 1],
    [2, 1],
    [7, 0],
    [9, 0.3],
    [61, 0.04],
    [150, 0.02],
    [203, 0.1],
    [215, 1],
  ])("agrees with ml-matrix at size %i and density %f, also after new values", (size, density) => {
    const { upper, signs } = quasiDefinite(size, density, size);
    const rhs = Array.from({ length: size }, (_, i) => Math.sin(i + 1));
    const expected = solve(whole(upper), Matrix.columnVector(rhs)).to1DArray();
    withArena((arena) => {
      const ldl = new SparseLdl(upper, signs, arena);
      for (const scale of [1, 4]) {
        expect(ldl.factor(upper.values.map((value) => scale * value))).toEqual({ complete: true, regularised: 0 });
        const x = arena.copy(rhs);
        ldl.solve(x);
        x.forEach((value, i) => expect(scale * value).toBeCloseTo(expected[i], 9));
      }
    });
  });

  it("solves a wide, nearly dense constraint matrix, whose columns share panels", () => {
    const [cols, rows, random] = [150, 45, seeded(3)];
    const builder = new SparseBuilder();
    const signs = Array.from({ length: cols + rows }, (_, k) => (k < cols ? 1 : -1));
    signs.forEach((sign, k) => builder.add(k, k, sign));
    for (let j = 0; j < cols; j++)
      for (let i = 0; i < rows; i++) if (random() < 0.99) builder.add(j, cols + i, random());
    const upper = builder.build(cols + rows, cols + rows);
    withArena((arena) => {
      expect(findSupernodes(planElimination(upper), arena).count).toBeLessThan(cols / 2);
      const [ldl, x] = [new SparseLdl(upper, signs, arena), arena.copy(signs)];
      ldl.factor(upper.values);
      ldl.solve(x);
      expectClose(x, solve(whole(upper), Matrix.columnVector(signs)), 1e-10);
    });
  });

  it("solves with many long columns that share no panel, between short ones", () => {
    const [cases, features, random] = [75, 14, seeded(5)];
    const size = 3 * cases + features;
    const signs = Array.from({ length: size }, (_, k) => (k < 3 * cases && k % 3 === 1 ? -1 : 1));
    const builder = new SparseBuilder();
    signs.forEach((sign, k) => builder.add(k, k, 2 * sign));
    for (let row = 1; row < 3 * cases; row += 3) {
      builder.add(row - 1, row, random());
      builder.add(row, row + 1, random());
      for (let j = 3 * cases; j < size; j++) if (random() < 0.7) builder.add(row, j, random());
    }
    const upper = builder.build(size, size);
    withArena((arena) => {
      const [ldl, x] = [new SparseLdl(upper, signs, arena), arena.copy(signs)];
      ldl.factor(upper.values);
      ldl.solve(x);
      expectClose(x, solve(whole(upper), Matrix.columnVector(signs)), 1e-10);
    });
  });

  it("takes an empty matrix", () => {
    const upper = patternOf(0, []);
    withArena((arena) => expect(new SparseLdl(upper, [], arena).factor(upper.values).complete).toBe(true));
  });

  it("replaces and counts a pivot that cancels, and still solves a consistent system", () => {
    const upper = { ...patternOf(2, [[0, 1]]), values: Float64Array.of(1, 1, 1) };
    withArena((arena) => {
      const ldl = new SparseLdl(upper, [1, 1], arena);
      expect(ldl.factor(upper.values).regularised).toBe(1);
      const x = arena.copy([3, 3]);
      ldl.solve(x);
      expect(x[0] + x[1]).toBeCloseTo(3, 12);
    });
  });

  it("stops a long factorisation when asked", () => {
    const { upper, signs } = quasiDefinite(500, 0.2, 1);
    withArena((arena) =>
      expect(new SparseLdl(upper, signs, arena).factor(upper.values, () => true).complete).toBe(false),
    );
  });
});

describe("planElimination", () => {
  it("predicts each column's count, as playing out the elimination shows", () => {
    for (let seed = 1; seed <= 40; seed++) {
      const { upper } = quasiDefinite(5 + 2 * seed, 0.02 * (1 + (seed % 6)), seed);
      const { order, counts } = planElimination(upper);
      expect([...order].sort((a, b) => a - b)).toEqual([...order.keys()]);
      const neighbours = Array.from(order, () => new Set<number>());
      forEachEntry(upper, (i, j) => [neighbours[i].add(j), neighbours[j].add(i)]);
      order.forEach((pivot, k) => {
        expect(counts[k]).toBe(neighbours[pivot].size);
        const clique = [...neighbours[pivot]].filter((node) => node !== pivot);
        for (const node of clique) {
          neighbours[node].delete(pivot);
          for (const other of clique) neighbours[node].add(other);
        }
      });
    }
  });

  it("adds no fill to a long chain with one dense row", () => {
    const size = 100_000;
    const chain = Array.from({ length: size - 2 }, (_, i) => [i + 1, i + 2]);
    const spokes = Array.from({ length: size - 1 }, (_, i) => [0, i + 1]);
    expect(planElimination(patternOf(size, [...chain, ...spokes])).entries).toBe(size + chain.length + spokes.length);
  });

  it("takes the lanes of a transport plan first, so that only its plants and towns fill in", () => {
    const [side, lanes] = [200, 200 * 200];
    const ends = (lane) => [lanes + (lane % side), lanes + side + Math.floor(lane / side)];
    const edges = Array.from({ length: lanes }, (_, lane) => ends(lane).map((end) => [lane, end])).flat();
    const { order, entries } = planElimination(patternOf(lanes + 2 * side, edges));
    expect(order).toHaveLength(new Set(order).size);
    expect(entries).toBeLessThanOrEqual(3 * lanes + side * (2 * side + 1));
  });

  it("keeps a grid's factor within nested dissection's 31/4 · n · log₂(side)", () => {
    const side = 100;
    const edges = [];
    for (let node = 0; node < side * side; node++) {
      if (node % side > 0) edges.push([node - 1, node]);
      if (node >= side) edges.push([node - side, node]);
    }
    expect(planElimination(patternOf(side * side, edges)).entries).toBeLessThan(7.75 * side * side * Math.log2(side));
  });
});
