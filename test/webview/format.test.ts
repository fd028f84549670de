import { expect, it } from "vitest";
import { describeRate, formatNumber, formatRate, formatSeconds } from "../../webview/format";

it.each([
  [0, "0"],
  [-0, "0"],
  [0.036, "0.036"],
  [-1234.56, "-1235"],
  [3.6e-6, "3.6e-6"],
  [99_999.9, "1e5"],
  [-1.5e300, "-1.5e300"],
  [Number.MAX_VALUE, "1.798e308"],
  [null, "—"],
  [NaN, "—"],
])("writes %s as %s", (value, text) => expect(formatNumber(value)).toBe(text));

it.each([
  [0.97812, "0.9781"],
  [1.027839, "1.0278"],
  [0.9999987654, "0.99999877"],
  [0.123456, "0.123"],
  [1, "1"],
])("keeps the rate %s apart from 1, as %s", (factor, text) => expect(formatRate(factor)).toBe(text));

it.each([
  [10 ** (-1 / 104), "one digit every 104 iterations"],
  [10 ** (1 / 84), "grows tenfold every 84 iterations"],
  [0.01, "gains 2.0 digits an iteration"],
  [0, "done in a few iterations"],
  [1, "no progress"],
])("describes the rate %s", (factor, text) => expect(describeRate(factor)).toBe(text));

it("picks a unit of time", () => {
  expect([0.0002, 0.0426, 0.9999, 61.27].map(formatSeconds)).toEqual(["< 1 ms", "43 ms", "1 s", "61.3 s"]);
});
