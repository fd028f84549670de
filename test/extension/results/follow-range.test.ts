import { expect, it } from "vitest";
import { followRange } from "../../../extension/results/follow-range";

const BEFORE = "var x\nsubject to\n  low_a: x >= 1\n  low_b: x >= 2\n";
const onLine = (line) => ({ line, column: 3, endLine: line, endColumn: 8 });

it("follows a line that has moved, columns and all", () => {
  expect(followRange(onLine(4), BEFORE, `# one\r\n# two\r\n${BEFORE}`)).toEqual(onLine(6));
});

it("selects the whole of a line that was edited", () => {
  const after = `\n${BEFORE.replace(">= 1", ">= 100")}`;
  expect(followRange(onLine(3), BEFORE, after)).toEqual({ line: 4, column: 3, endLine: 4, endColumn: 18 });
});

it("does not take a neighbour for a line that is gone", () => {
  expect(followRange(onLine(3), BEFORE, BEFORE.replace("  low_a: x >= 1\n", ""))).toBeUndefined();
});

it("tells equal lines apart by their order", () => {
  expect(followRange(onLine(3), "x >= 0\ny\nx >= 0", "z\nx >= 0\ny\nx >= 0")?.line).toBe(4);
});
