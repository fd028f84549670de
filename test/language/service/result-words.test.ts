import { expect, it } from "vitest";
import { parseModel } from "../../../solver/language/document";
import { inlayHints } from "../../../solver/language/service/inlay-hints";
import { describeRows, describeValues } from "../../../solver/language/service/result-words";
import { solved } from "../../support/solve";
import { constraintResult, variableResult } from "./marked-text";

it("hints mark what binds, with its price", () => {
  // A unit of b displaces two of a, each worth 3.
  const text =
    "var a >= 0\nvar b >= 0\nvar x[2] in [0, 1]\nmaximize 3 * a + 4 * b + sum(x)\nsubject to\n a + 2 * b <= 6\n a <= 10\n x[1] + x[2] <= [1.5, 3] + x[2] / 2 - 0.75";
  const hints = inlayHints(parseModel(text), solved(text)).map(({ label }) => label);
  expect(hints).toEqual([
    "value 6",
    "value 0, at its lower bound, reduced cost -2",
    "values [0.25, 1], 1 at a bound",
    "value 19.25",
    "binding, dual 3",
    "dual 0, slack 4",
    "1 of 2 binding, duals [1, 0]",
  ]);
});

it("an output gets its value", () => {
  const text = "var t\nlet twice = 2 * t\nlet root = sqrt(-t)\nminimize (t - 3)^2";
  const hints = inlayHints(parseModel(text), solved(text)).map(({ label }) => label);
  expect(hints.slice(1, 3)).toEqual(["value 6", "no value"]);
});

it("a count of nonzeros leaves out noise", () => {
  const x = { ...variableResult("x", [8], [2, 1e-18, 0, 0, -1e-17, 0, -1, 0]), noise: 1e-6 };
  expect(describeValues([x])).toBe("2 of 8 nonzero, values from -1 to 2");
});

it("labels name the largest entries and the worst row, on one line", () => {
  const labels = [["OAK", "ELM", "two\nlines", "FIR", "YEW"]];
  expect(describeValues([{ ...variableResult("w", [5], [1, 0, -5, 3, 2]), labels }])).toBe(
    "4 of 5 nonzero, values two lines: -5; FIR: 3; YEW: 2; …",
  );
  const rows = [-1, -7].map((slack) => [0, slack]);
  expect(describeRows([{ ...constraintResult("cap", rows), labels: [["Lyon", "Porto"]] }], 1e-6)).toBe(
    "2 of 2 rows violated, by up to 7 at cap[Porto]",
  );
});
