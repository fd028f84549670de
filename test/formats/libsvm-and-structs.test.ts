import { describe, expect, test } from "vitest";
import { load, refusalOf, scratchFolder } from "./scratch";

const { write } = scratchFolder();

describe("LIBSVM", () => {
  const X = [
    [0.5, 0, -2],
    [0, 0, 0],
    [0, 1000, 0],
  ];
  test.each([
    ["a1a", "+1 1:0.5 3:-2 \n-1\n2.5 2:1e3\n"],
    ["from-zero.txt", "# written from 0\n1 0:0.5 2:-2\n-1 \n2.5 1:1000 # note 7:7\n"],
    ["data.libsvm", "\ufeff1\t1:.5\t3:-2\r\n\r\n-1\r\n2.5\t2:1000"],
  ])("%s", (file, text) => {
    expect(load(write(file, text), { name: "X" })).toEqual({ kind: "sparse", rows: X, warnings: [] });
    expect(load(write(file, text), { name: "y" }).rows).toEqual([[1], [-1], [2.5]]);
    expect(load(write(file, text), { name: "X", columns: [3] }).rows).toEqual([[-2], [0], [0]]);
  });

  test("a query id is left out with a word", () => {
    expect(load(write("q", "1 qid:4 1:2\n"), { name: "X" })).toMatchObject({
      rows: [[2]],
      warnings: [expect.stringMatching(/qid/)],
    });
  });

  test.each([
    ["1 1:2\n", undefined, /name = "X"/],
    ["1 1:2\n1 2:1 2:3\n", "X", /Row 2, column 3: .* must rise/],
    ["1 1:2\n1 2:nan\n", "X", /Row 2, column 2/],
    ["1 1:2\n1 2\n", "X", /Row 2, column 2/],
    ["1 1:2\n1:3 2:4\n", "X", /Row 2, column 1: .* label/],
    ["1 1:2\n1 99999999999:1\n", "X", /limit/],
    ["1,2 1:2\n", "y", /Row 1, column 1/],
  ])("%j is refused", (text, name, reason) => {
    expect(refusalOf(() => load(write("bad", text), { name })).message).toMatch(reason);
  });
});

describe.each(["struct.mat", "struct-compressed.mat"])("%s", (file) => {
  test("a dotted name reaches into structs", () => {
    expect(load(file, { name: "Problem.A" })).toMatchObject({
      kind: "sparse",
      rows: [
        [1, 0],
        [0, 2],
      ],
    });
    expect(load(file, { name: "Problem.inner.b" }).rows).toEqual([[7], [8]]);
  });

  test.each([
    [undefined, /struct with "Problem.title", "Problem.A", "Problem.inner"/],
    ["Problem.a", /Did you mean "Problem.A"/],
    ["Problem.title", /is text/],
    ["Problem.A.x", /not a struct/],
    ["Problem.inner.none", /no entries|empty/],
  ])("%s is refused", (name, reason) => {
    expect(refusalOf(() => load(file, { name })).message).toMatch(reason);
  });
});
