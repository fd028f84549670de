import { expect, test } from "vitest";
import { analyze, check, solve } from "../../solver";
import { scratchFolder } from "../formats/scratch";

const { write } = scratchFolder();
const lines = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => `${line(k)}\n`).join("");

/** Each file ends in a fault, so only a reading that stops early can end as cancelled. */
test.each([
  ["a.mps", `ROWS\n${lines(400_000, (k) => ` L r${k}`)}oops`],
  ["a.lp", `min x\nst\n${lines(200_000, (k) => `x >= ${k}`)}oops`],
  ["a.dat-s", `1\n1\n-1500000\n1\n${lines(1_500_000, (k) => `1 1 ${k + 1} ${k + 1} 0.5`)}oops`],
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
