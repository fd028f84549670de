import { describe, expect, it } from "vitest";
import { countFrom, findNotFinite } from "../../solver/linalg/generated/passes";
import { usedBytes, withArena } from "../../solver/linalg/heap";

describe.each([0, 3, 17, 5000, 300_000])("a pass over %i entries", (length) => {
  it("writes a part of an array from anywhere, and nothing beside it", () => {
    withArena((arena) => {
      for (const whole of [new Int32Array(length + 2), arena.indices(length + 2)]) {
        countFrom(7, whole.subarray(1, length + 1));
        expect(whole.findIndex((value, k) => value !== (k === 0 || k > length ? 0 : k + 6))).toBe(-1);
      }
    });
  });

  it("reads to the last entry, and frees its copy", () => {
    const before = usedBytes();
    expect(findNotFinite(new Float64Array(length).fill(NaN, length - 1))).toBe(length - 1);
    expect(usedBytes()).toBe(before);
  });
});
