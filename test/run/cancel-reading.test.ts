import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { analyze, check, solve } from "../../solver";
import { scratchFolder } from "../formats/scratch";

const { write } = scratchFolder();
const lines = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => `${line(k)}\n`).join("");

// A reading asks whether it is cancelled only after some time, and on this clock that is at its tenth chance.
beforeEach(() => {
  let readings = 0;
  vi.spyOn(performance, "now").mockImplementation(() => 5 * readings++);
});
afterEach(() => vi.restoreAllMocks());

/** Each file ends in a fault, so only a reading that stops early can end as cancelled. */
test.each([
  ["a.mps", `ROWS\n${lines(40_000, (k) => ` L r${k}`)}oops`],
  ["a.lp", `min x\nst\n${lines(20_000, (k) => `x >= ${k}`)}oops`],
  ["a.dat-s", `1\n1\n-150000\n1\n${lines(150_000, (k) => `1 1 ${k + 1} ${k + 1} 0.5`)}oops`],
  [
    "a.admm",
    `data y = load(${JSON.stringify(write("y.csv", `y\n${"1 000.5\n".repeat(1e6)}oops`))}, columns = "y")\nvar x\nminimize x^2`,
  ],
])("reading %s can be cancelled", (name, text) => {
  const file = write(name, text);
  expect(solve(file, { isCancelled: () => true })).toMatchObject({
    status: "cancelled",
    variables: {},
    diagnostics: [],
  });
  expect(analyze(file, { isCancelled: () => true }).status).toBe("cancelled");
  expect(check(file).status).toBe("invalid");
});

test("reading a long sum can be cancelled", () => {
  let polls = 0;
  const long = "var x\nminimize x^2 + sum{i in 1:1000, j in 1:1000}(i * j)";
  expect(solve("m.admm", { text: long, isCancelled: () => ++polls > 3 })).toMatchObject({
    status: "cancelled",
    variables: {},
  });
});
