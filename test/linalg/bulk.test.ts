import { describe, expect, it } from "vitest";
import { copyRows, firstNotFinite, mapPages } from "../../solver/linalg/bulk";
import { withThreads } from "../../solver/linalg/parallel/threads";
import { dense } from "../../solver/model/matrix";
import { testArena } from "./support";

const arena = testArena();

describe.each([
  ["resident", (length: number) => arena.vector(length)],
  ["ordinary", (length: number) => new Float64Array(length)],
])("on %s arrays", (_, vector) => {
  it.each([1, 3])("copies a run of rows on %i threads", (threads) => {
    const [rows, cols, top, height] = [3001, 1203, 17, 2399];
    const matrix = dense(rows, cols, vector(rows * cols));
    for (let at = 0; at < rows * cols; at++) matrix.values[at] = at;
    const out = dense(height, cols, vector(height * cols));
    withThreads(threads, () => copyRows(matrix, top, out));
    expect(out.values.findIndex((value, at) => value !== top + (at % height) + rows * Math.floor(at / height))).toBe(
      -1,
    );
  });

  it.each([NaN, Infinity, -Infinity])("finds the first %d wherever it lies, among the largest doubles", (bad) => {
    const values = vector(40_003).fill(Number.MAX_VALUE);
    expect(firstNotFinite(values)).toBe(-1);
    for (const at of [40_002, 32_768, 16_383, 5, 0]) {
      values[at] = bad;
      expect(firstNotFinite(values)).toBe(at);
    }
  });
});

it("maps an array's pages and leaves its neighbours alone", () => {
  const whole = arena.vector(3_000_003);
  whole[0] = whole[whole.length - 1] = 7;
  withThreads(2, () => mapPages(whole.subarray(1, -1)));
  expect([...whole.filter((value) => value !== 0)]).toEqual([7, 7]);
});
