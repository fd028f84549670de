import { describe, expect, it } from "vitest";
import { address, Arena, freeBytes, isResident, OutOfMemoryError, withArena } from "../../solver/linalg/heap";
import { memory } from "../../solver/linalg/runtime";
import { axpy, dot } from "../../solver/linalg/vector";
import { list, seeded, testArena } from "./support";

const arena = testArena();

describe("the heap", () => {
  it("hands out zeroed arrays that never overlap, however arenas come and go", () => {
    const random = seeded(8);
    const free = freeBytes();
    const owners = list(5, () => 0).map(() => ({
      arena: new Arena(),
      arrays: [] as [Float64Array | Int32Array, number][],
    }));
    for (let step = 1; step <= 600; step++) {
      const owner = owners[Math.floor(2.5 * (random() + 1))];
      const length = Math.floor(10 ** (2.2 * (random() + 1))) - 1;
      const array = random() < 0 ? owner.arena.vector(length) : owner.arena.indices(length);
      expect(array.every((entry) => entry === 0)).toBe(true);
      expect(address(array) % 16).toBe(0);
      owner.arrays.push([array.fill(step), step]);
      if (random() < 0.8) continue;
      for (const [kept, mark] of owner.arrays.splice(0)) expect(kept.every((entry) => entry === mark)).toBe(true);
      owner.arena.dispose();
    }
    for (const owner of owners) owner.arena.dispose();
    expect(freeBytes()).toBe(free);
  });

  it("joins freed neighbours, so repeated work does not grow the memory", () => {
    withArena((scratch) => list(8, () => scratch.vector(100_000).length));
    const size = memory().buffer.byteLength;
    const starts = list(20, (round) => withArena((scratch) => address(scratch.vector(800_000 - round))));
    expect(new Set(starts).size).toBe(1);
    expect(memory().buffer.byteLength).toBe(size);
  });

  it("keeps arrays usable as it grows, past 2 GiB too", () => {
    const early = arena.copy([1, 2, 3]);
    arena.vector(2 ** 28);
    const late = arena.vector(5000).subarray(-3);
    expect(address(late)).toBeGreaterThan(2 ** 31);
    axpy(2, early, late);
    expect(dot(early, late)).toBe(28);
  });

  it("refuses more than it can hold, and loses nothing by it", () => {
    const free = freeBytes();
    expect(() => withArena((scratch) => [scratch.vector(9000), scratch.vector(1e12)])).toThrow(OutOfMemoryError);
    expect(freeBytes()).toBe(free);
  });

  it.each([-1, 1.5, NaN])("refuses a length of %d before it takes anything", (length) => {
    const free = freeBytes();
    expect(() => arena.vector(length)).toThrow(/length/);
    expect(freeBytes()).toBe(free);
  });

  it("adopts outside arrays by copying, and refuses their addresses", () => {
    const outside = Float64Array.of(1, 2);
    const adopted = arena.adopt(outside);
    expect([isResident(outside), isResident(adopted), ...adopted]).toEqual([false, true, 1, 2]);
    expect(arena.adopt(adopted)).toBe(adopted);
    expect(() => address(outside)).toThrow(/not in WebAssembly memory/);
    arena.dispose();
    arena.vector(2).fill(9);
    expect([...arena.adopt(outside)]).toEqual([1, 2]);
  });
});
