import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runCheck } from "../../solver/run/check";
import { runSolve } from "../../solver/run/solve";

const folder = mkdtempSync(join(tmpdir(), "admm-unsaved-"));
afterAll(() => rmSync(folder, { recursive: true }));
const data = join(folder, "b.csv");
writeFileSync(data, "1\n2\n");
const model = { file: join(folder, "m.admm"), text: 'var x[2] <= 0\nminimize sum_squares(x - load("b.csv"))\n' };

test("a solve reads a data file's unsaved text in its place", () => {
  expect(runSolve({ ...model, unsaved: { [data]: "3\n4\n" } }).objective).toBeCloseTo(25, 4);
  expect(runSolve(model).objective).toBeCloseTo(5, 4);
});

test("a check follows each unsaved edit, though it caches data", () => {
  const isValid = (text) => runCheck({ ...model, unsaved: text && { [data]: text } }).size !== undefined;
  expect([undefined, "1\n2\n3\n", "5\n6\n", "1\nx\n", undefined].map(isValid)).toEqual([
    true,
    false,
    true,
    false,
    true,
  ]);
});
