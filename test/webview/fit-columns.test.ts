import { expect, it } from "vitest";
import { fitColumns } from "../../webview/controls/fit-columns";

const table = (name) => [{ width: name }, { width: 80, importance: 1 }, { width: 80, importance: 2 }, { width: 100 }];

it("leaves out the least important column first, and never the values", () => {
  expect([400, 300, 200, 50].map((room) => fitColumns(table(100), room))).toEqual([
    [0, 1, 2, 3],
    [0, 2, 3],
    [0, 3],
    [0, 3],
  ]);
});

it("cuts a very long name rather than lose a column", () => {
  expect(fitColumns(table(900), 500)).toEqual([0, 1, 2, 3]);
});

it("gives no room to a column that is empty", () => {
  expect(fitColumns([{ width: 50 }, { width: 50, isEmpty: true }, { width: 50 }], 900)).toEqual([0, 2]);
});
