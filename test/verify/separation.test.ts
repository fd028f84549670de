import { describe, expect, it } from "vitest";
import { solved } from "../support/solve";

const warningOf = (text) => solved(text).diagnostics.find(({ code }) => code === "separable-classes");

const model = (noise, loss, declarations = "var w[3]") => `data X = randn(120, 3, seed = 4)
data s = X * [3, -6, 2] + ${noise} * randn(120, seed = 5)
data y = s ./ sqrt(s .^ 2)
data flag = (y + 1) / 2 .* [ones(20); zeros(100)]
var c
${declarations}
minimize ${loss}`;
const LOSS = "sum(logistic(-y .* (X * w + c)))";

describe("a logistic model", () => {
  it.each([LOSS, "sum(logistic(X * w + c)) - dot((y + 1) / 2, X * w + c)"])(
    "is told of separable classes in %s",
    (loss) => {
      expect(warningOf(model(0, loss))).toMatchObject({
        severity: "warning",
        line: 7,
        message: expect.stringMatching(/separable, so no finite estimate exists.*w\[2\]/),
      });
    },
  );

  it("is told of one column that gives some cases away", () => {
    const text = model(5, "sum(logistic(-y .* (X * w + c + leak * flag)))", "var w[3]\nvar leak");
    expect(warningOf(text)?.message).toMatch(/in \d+ of the 120 cases.*as leak grows/);
  });

  it.each([
    ["overlapping classes", model(2, LOSS)],
    ["a penalty", model(0, `${LOSS} + 1e-3 * sum_squares(w)`)],
    ["a penalty on part of the coefficients", model(0, `${LOSS} + 1e-2 * norm1(w[1:2])`)],
    ["bounds", model(0, LOSS, "var w[3] in [-20, 20]")],
    ["a constraint", `${model(0, LOSS)}\nsubject to\n  w[2] >= -20`],
  ])("is not with %s", (_, text) => expect(warningOf(text)).toBeUndefined());
});
