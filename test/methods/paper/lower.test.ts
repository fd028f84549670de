import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { independentGroups } from "../../../solver/methods/paper/block-form";
import { testArena } from "../../linalg/support";
import { example, prepared } from "./support";

const arena = testArena();

it("puts the user's variables first, then slacks, then auxiliary blocks, each on its own line", () => {
  const text = [
    "var x[3]",
    "var t",
    "minimize sum_squares(x - 1) + norm1(x) +",
    "  sum_squares(x - t) +",
    "  norm1(diff(x))",
    "subject to",
    "  total: sum(x) == 1",
    "  band: 1 <= x + t <= 4",
  ].join("\n");
  const { form } = prepared(text, {}, arena);
  expect(form.blocks.map(({ name, size, range, g, h }) => [name, size, range.line, g.length, h !== undefined])).toEqual(
    [
      ["x", 3, 1, 1, true],
      ["t", 1, 2, 0, false],
      ["slack of band", 3, 8, 0, true],
      ["sum_squares on line 4", 3, 4, 1, false],
      ["norm1 on line 5", 2, 5, 0, true],
    ],
  );
  expect(form.rowGroups.map(({ range }) => range.line)).toEqual([7, 8, 4, 5]);
  expect([...form.q.subarray(0, 4)]).toEqual([1, 1, 1, 1]);
});

it("makes a block of each column of an MPS file, and a slack only for its inequalities", () => {
  const { form } = prepared(readFileSync("examples/feed-mix.mps", "utf8"), {}, arena, "feed-mix.mps");
  expect(form.blocks.map(({ name, size }) => `${name} ${size}`)).toEqual([
    "MAIZE 1",
    "SOY 1",
    "BRAN 1",
    "slack of rows 2",
  ]);
  expect([...form.slackOf]).toEqual([-1, 3, 4]);
});

it("sees that consensus blocks are independent", () => {
  const { form } = prepared(example("consensus"), {}, arena);
  expect(independentGroups(form.blocks, (block) => block).map((group) => group.length)).toEqual([4, 1]);
});
