import { describe, expect, it } from "vitest";
import { readSweep, readTrial, suggestSweep, sweepableNames } from "../../webview/compare/forms";
import { sweepSpec } from "../../webview/compare/sweep-specs";

describe("the form for a trial run", () => {
  it("leaves an empty field to the model", () => {
    expect(readTrial({ method: "jacobi", rho: " ", alpha: "1e-2" })).toEqual({
      value: { method: "jacobi", alpha: 0.01 },
    });
  });

  it("says what a field takes", () => {
    expect(readTrial({ method: "auto", rho: "-1", alpha: "" }).fault).toBe(
      "rho must be a positive number or auto, not -1.",
    );
  });
});

describe("the form for a sweep", () => {
  const parameters = [
    { name: "lambda", value: 4 },
    { name: "shift", value: -2 },
    { name: "alpha", value: 0 },
  ];

  it("suggests a path from sparse to dense", () => {
    expect(suggestSweep("lambda", parameters)).toEqual({ from: "400", to: "0.04", count: "41", scale: "log" });
  });

  it.each(sweepableNames(parameters))("suggests a range for %s that can be run", (name) => {
    expect(readSweep(name, suggestSweep(name, parameters), parameters).fault).toBeUndefined();
  });

  it.each([
    ["lambda", { from: "" }, /finite numbers/],
    ["lambda", { to: "0" }, /above zero/],
    ["lambda", { count: "201" }, /from 2 to 200/],
    ["tolerance", { from: "2" }, /below 1/],
  ])("refuses %s with %j", (name, edits, fault) => {
    expect(readSweep(name, { ...suggestSweep(name, parameters), ...edits }, parameters).fault).toMatch(fault);
  });
});

describe("a sweep's chart", () => {
  const sweepOf = (values, status = () => "solved") => ({
    name: "rho",
    points: values.map((value) => ({ value, status: status(value), iterations: 10 * value, objective: 1 })),
  });

  it("spaces its axis as the values are spaced", () => {
    expect(sweepSpec(sweepOf([100, 10, 1]), "Iterations").x).toMatchObject({ logarithmic: true, min: 1, max: 100 });
    expect(sweepSpec(sweepOf([1, 2, 3]), "Iterations").x.logarithmic).toBe(false);
  });

  it("keeps runs that did not solve off the line", () => {
    const { series } = sweepSpec(
      sweepOf([3, 2, 1], (value) => (value === 3 ? "diverged" : "solved")),
      "Iterations",
    );
    expect(series).toMatchObject([
      { x: [1, 2, 3], y: [10, 20, null] },
      { label: "Not solved", y: [null, null, 30] },
    ]);
  });
});
