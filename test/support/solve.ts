import { expect } from "vitest";
import { runSolve } from "../../solver/run/solve";

export function solveText(text, settings = {}, extra = {}) {
  return runSolve({ file: "model.admm", text, settings, ...extra });
}

export function solved(text, settings = {}) {
  const report = solveText(text, settings);
  expect([report.status, ...report.diagnostics.filter((d) => d.severity === "error").map((d) => d.message)]).toEqual([
    "solved",
  ]);
  return report;
}

export const valuesOf = (report, name) => [...report.variables.find((variable) => variable.name === name).values];
export const dualsOf = (report, name) => [...report.constraints.find((constraint) => constraint.name === name).duals];

export function expectNear(actual, expected, tolerance = 1e-4) {
  const [got, want] = [[actual].flat(), [expected].flat()];
  expect(got).toHaveLength(want.length);
  const scale = Math.max(...want.map(Math.abs)) || 1;
  expect(Math.max(...want.map((value, i) => Math.abs(got[i] - value))) / scale).toBeLessThanOrEqual(tolerance);
}

/** An array of rows as a model's matrix, or of numbers as its vector. */
export const literal = (rows) =>
  `[${Array.isArray(rows[0]) ? rows.map((row) => row.join(", ")).join("; ") : rows.join(", ")}]`;

/** Uniform on (−1, 1), by Park and Miller's generator. */
export function seededRandom(seed) {
  let state = 1 + 7919 * seed;
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

export const randomRows = (rows, cols, random) =>
  Array.from({ length: rows }, () => Array.from({ length: cols }, random));
