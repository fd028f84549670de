import { describe, expect, it } from "vitest";
import { readAveraged, readSweep, readTrial, suggestSweep, sweepableNames } from "../../webview/compare/forms";
import { bestRun } from "../../webview/compare/overlay-spec";
import { quantitySpec, sweepSpec } from "../../webview/compare/sweep-specs";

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

it("reads the values to average over as a range or a list, and refuses the rest", () => {
  expect(["1:3", " 2, 0.5 "].map((text) => readAveraged(text).value)).toEqual([
    [1, 2, 3],
    [2, 0.5],
  ]);
  for (const text of ["", "3", "5:1", "1:51", "1:99999999999", "1, x", "1,,2"])
    expect(readAveraged(text).fault, text).toMatch(/2 to 50/);
});

describe("a chart of a sweep's outputs", () => {
  /** Each row is the swept value, the risk and the gain. */
  const sweepOf = (rows, fields = {}) => ({
    name: "t",
    points: rows.map(([value, risk, gain]) => ({
      value,
      outputs: [
        { name: "risk", mean: risk, standardError: fields.average ? 2 : null },
        { name: "gain", mean: gain, standardError: null },
      ],
    })),
    ...fields,
  });

  it("draws one output against another, without the points that have none", () => {
    const { series } = quantitySpec(
      sweepOf([
        [1, 9, 5],
        [2, null, null],
        [3, 4, 2],
      ]),
      "gain",
      "risk",
    );
    expect(series).toMatchObject([
      { style: "marked", x: [4, 9], y: [2, 5], names: ["gain at t = 3", "gain at t = 1"] },
    ]);
  });

  it("does not join points in another order than the sweep's", () => {
    expect(
      quantitySpec(
        sweepOf([
          [1, 1, 1],
          [2, 5, 2],
          [3, 3, 3],
        ]),
        "gain",
        "risk",
      ).series[0].style,
    ).toBe("dots");
  });

  it("has room for each standard error, and rings the least mean", () => {
    const fields = { average: { name: "fold", values: [1, 2] }, least: { output: "risk", point: 0 } };
    const { series, y } = quantitySpec(
      sweepOf(
        [
          [2, 3, 0],
          [1, 7, 0],
        ],
        fields,
      ),
      "risk",
    );
    expect(series).toMatchObject([
      { x: [1, 2], y: [7, 3], errors: [2, 2] },
      { style: "ring", x: [2], y: [3] },
    ]);
    expect([y.min < 1, y.max > 9]).toEqual([true, true]);
  });
});

it("takes neither a stale run nor one that failed for the best", () => {
  const run = (iterations, fields = {}) => ({ iterations, status: "solved", ...fields });
  const runs = [run(1, { stale: "edited" }), run(2, { status: "diverged" }), run(9), run(5)];
  expect([bestRun(runs), bestRun([runs[0], runs[2]])]).toEqual([runs[3], undefined]);
});
