import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { applyEdits } from "../../solver/report/relax/apply-edits";
import { runSolve } from "../../solver/run/solve";

const BUDGET = `param budget = 100
var a
var b
minimize a + b
subject to
  need_a: 30 <= a
  order: a + 20 <= b
  money: 2 * a + b + 15 <= budget`;
const FEED = readFileSync("examples/feed-mix.mps", "utf8").replace("SOY       40", "SOY       5");

const errorsOf = (text, file = "m.admm") =>
  runSolve({ file, text }).diagnostics.filter(({ code }) => code === "infeasible");
const adviceOf = (text, file?) =>
  errorsOf(text, file).map(({ message }) => message.split(" The model is infeasible")[0]);
const feasibly = (advice) => `${advice} to make the model feasible.`;

describe("advice", () => {
  it("comes first, and speaks of the sides as written", () => {
    // With b = a + 20 the money needed is 3a + 35, and with a = 30 and no gap it is 105.
    expect(adviceOf(BUDGET)).toEqual(
      [
        "Lower the limit of need_a from 30 to 21.66666",
        "Lower the constant in order from 20 to -5",
        "Raise budget from 100 to 125",
      ].map(feasibly),
    );
    expect(errorsOf(BUDGET)[2].message).toMatch(/because money cannot be met together with need_a and order\.$/);
  });

  it("keeps every digit", () => {
    expect(adviceOf("var a <= 1.5\nvar b in [0, 7]\nsubject to\n big: a + b >= 1234567")).toEqual(
      [
        "Lower the limit of big from 1234567 to 8.5",
        "Raise the upper bound of a from 1.5 to 1234560",
        "Raise the upper bound of b from 7 to 1234565.5",
      ].map(feasibly),
    );
  });

  it("gives the value of a side that is computed, and only an amount where no side is constant", () => {
    const text =
      "data need = 2 * [1, 5]\nvar x[2]\nvar t\nsubject to\n low: need <= x\n link: x[2] <= t\n cap: t + 1 <= 2 * 4";
    expect(adviceOf(text)).toEqual(
      ["Lower the limit of low[2] from 10 to 7", "Loosen link by 3", "Lower the constant in cap from 1 to -2"].map(
        feasibly,
      ),
    );
  });

  it("says when a member cannot help alone", () => {
    // With 5 of soy, even 95 of bran give only 16.5 of the 20 of protein, whatever the fibre.
    expect(adviceOf(FEED, "m.mps")[2]).toBe("Changing FIBRE alone cannot make the model feasible.");
  });

  it("looks past the conflict to the whole model", () => {
    const text = "var t\nsubject to\n cap: t <= 1\n some: t >= 2\n more: t >= 5";
    const [onCap] = adviceOf(text);
    expect(onCap).toBe(feasibly("Raise the limit of cap from 1 to 5"));
  });

  it("promises nothing on a model too large to test", () => {
    expect(adviceOf(BUDGET.replace("var b", "var b\nvar spare[6000] in [0, 1]"))[2]).toBe(
      "Raise budget from 100 to 125 or more, though that may not be enough.",
    );
  });

  it("is given for limits that cross", () => {
    expect(errorsOf("var t\nsubject to\n band: 3 <= t + 1 <= 2")[0].message).toMatch(
      /^(Lower the lower limit of band from 3 to 2|Raise the upper limit of band from 2 to 3) .* above its upper limit, by 1\.$/,
    );
  });

  it.each([
    ["m.admm", BUDGET, 3],
    ["m.mps", FEED, 3],
    ["m.lp", "Maximize\n x\nSubject To\n c: 3 x + y >= 11\nBounds\n x <= 2\n 1 <= y <= 4\nEnd\n", 3],
  ])("in %s comes with edits, each of which gives a model that solves", (file, text, count) => {
    const fixes = errorsOf(text, file).flatMap(({ fixes = [] }) => fixes);
    expect(fixes.map((fix) => runSolve({ file, text: applyEdits(text, [fix]) }).status)).toEqual(
      Array(count).fill("solved"),
    );
  });
});

describe("places", () => {
  const linesOf = (text, file?) =>
    errorsOf(text, file).map(({ line, related }) => [line, related.map((place) => place.line)]);

  it("each member is on its own line, and links to the others and to its param", () => {
    expect(linesOf(BUDGET)).toEqual([
      [6, [7, 8]],
      [7, [6, 8]],
      [8, [6, 7, 1]],
    ]);
  });

  it("in an MPS file a bound is on its own line, and a row links to its right side", () => {
    expect(linesOf(FEED, "m.mps").map(([line, related]) => [line, related.slice(3)])).toEqual([
      [8, [19]],
      [9, [19]],
      [10, [20]],
      [22, []],
    ]);
  });

  it("in an LP file the bound that takes part is marked, and not the other", () => {
    const text = "Minimize\n x\nSubject To\n c: x >= 3\nBounds\n x <= 2\n x >= 1\nEnd\n";
    expect(linesOf(text, "m.lp").map(([line]) => line)).toEqual([4, 6]);
  });
});

it("names a member of a packed family once, with the entries that take part", () => {
  const text = "var X[3, 2000]\nsubject to\n a{k in 1:2000}: X[:, k] >= 1\n b: X[1, 2] + 2 * X[3, 2] <= 1";
  expect(runSolve({ file: "m.admm", text }).conflict).toEqual(["a{2}", "b"]);
  expect(errorsOf(text)[1].message).toContain("together with a{2} (at [3] and [1]).");
});
