import { describe, expect, it } from "vitest";
import { Cholesky } from "../../solver/linalg/cholesky";
import { addGram, addOuterGram, denseIn, multiply } from "../../solver/linalg/dense";
import { createOperator } from "../../solver/linalg/operator";
import { runTogether, withThreads } from "../../solver/linalg/parallel/threads";
import { kernels } from "../../solver/linalg/runtime";
import { axpy, dot, fill } from "../../solver/linalg/vector";
import { dense } from "../../solver/model/matrix";
import { toSparse } from "../../solver/model/sparse-matrix";
import { seeded, testArena } from "./support";

const arena = testArena();
const PLENTY = 1e8;

function filled(rows: number, cols: number, seed: number) {
  return dense(rows, cols, arena.copy(Float64Array.from({ length: rows * cols }, seeded(seed))));
}

function expectSameBitsOnThreads(compute: () => Float64Array[]) {
  const bytes = () => Buffer.concat(compute().map((values) => new Uint8Array(values.slice().buffer)));
  const alone = bytes();
  for (const count of [2, 3, 5, 2]) expect(withThreads(count, bytes).equals(alone)).toBe(true);
}

describe("large kernels", () => {
  it("give the same bits on any number of threads", () => {
    const [a, b, thin] = [filled(701, 403, 1), filled(403, 517, 2), filled(403, 21, 3)];
    const sparse = toSparse(b);
    expectSameBitsOnThreads(() => {
      const [tall, wide, narrow, outer] = [
        denseIn(arena, 701, 517),
        denseIn(arena, 517, 701),
        denseIn(arena, 701, 21),
        denseIn(arena, 403, 403),
      ];
      multiply(a, b, tall);
      multiply(b, a, wide, { transposeA: true, transposeB: true });
      multiply(a, thin, narrow);
      addOuterGram(1, b, outer);
      const cholesky = new Cholesky(403, arena);
      addGram(1, a, cholesky.matrix);
      expect(cholesky.factor()).toBe(true);
      const vectors = [a, sparse].flatMap((map) => {
        const [image, back, sizes] = [arena.vector(map.rows), arena.vector(map.cols), arena.vector(map.cols)];
        const operator = createOperator(map, arena);
        operator.addTo(0.3, thin.values, image);
        operator.addTransposeTo(0.7, image, back);
        operator.addTransposeWithAbsTo(0.1, image, back, sizes);
        const rowSizes = arena.vector(map.rows);
        operator.addWithAbsTo(0.2, back, image, rowSizes);
        return [image, back, sizes, rowSizes];
      });
      return [...[tall, wide, narrow, outer, cholesky.matrix].map((matrix) => matrix.values), ...vectors];
    });
  });
});

describe("runTogether", () => {
  it("sets up and solves blocks as one thread does", () => {
    const data = Array.from({ length: 7 }, (_, k) => filled(150 + k, 90, k));
    expectSameBitsOnThreads(() => {
      const blocks = data.map((a) => ({ a, cholesky: new Cholesky(90, arena), x: arena.vector(90) }));
      const tasks = blocks.map(({ a, cholesky, x }) => () => {
        addGram(1, a, cholesky.matrix);
        cholesky.decompose();
        fill(1, x);
        cholesky.solve(x);
      });
      runTogether(tasks, PLENTY);
      expect(blocks.every(({ cholesky }) => cholesky.succeeded())).toBe(true);
      return blocks.map(({ x }) => x);
    });
  });

  it.each([
    [10_000, 1],
    [3, 20_000],
  ])("runs each call once when %i tasks of %i calls overflow the queue", (count, calls) => {
    const one = arena.copy([1]);
    const totals = Array.from({ length: count }, () => arena.vector(1));
    const tasks = totals.map((total) => () => {
      for (let i = 0; i < calls; i++) axpy(1, one, total);
    });
    withThreads(3, () => runTogether(tasks, PLENTY));
    expect(new Set(totals.map(([total]) => total))).toEqual(new Set([calls]));
  });

  it("gives a task the results of its earlier calls", () => {
    const sums: number[] = [];
    const tasks = [2, 3].map((value) => () => {
      const x = arena.vector(5);
      fill(value, x);
      sums.push(dot(x, x));
    });
    withThreads(2, () => runTogether(tasks, PLENTY));
    expect(sums).toEqual([20, 45]);
  });

  it("reports a kernel that fails, and works afterwards", () => {
    const x = arena.vector(2);
    const pastTheHeap = () => kernels().fillWith(1, 0, 2 ** 32 - 8);
    expect(() => withThreads(2, () => runTogether([pastTheHeap, pastTheHeap], PLENTY))).toThrow(/kernel failed/);
    withThreads(2, () => runTogether([() => fill(1, x.subarray(0, 1)), () => fill(2, x.subarray(1))], PLENTY));
    expect([...x]).toEqual([1, 2]);
  });
});
