import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readProblem } from "../../solver/run/read-problem";
import { BAKERY, BAKERY_LP, BAKERY_MPS, errorsOf, programOf } from "../formats/program";
import { scratchFolder } from "../formats/scratch";

const { folder, write } = scratchFolder();

const SAVINGS = Object.entries({
  "UTF-8": (text: string) => Buffer.from(text),
  "a byte-order mark": (text: string) => Buffer.from(`\ufeff${text}`),
  "UTF-16 with CRLF": (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "unmarked big-endian UTF-16": (text: string) => Buffer.from(text, "utf16le").swap16(),
  "a legacy code page": (text: string) => Buffer.from(text, "latin1"),
  "gzip and a DOS end of file": (text: string) => gzipSync(`${text}\x1a`),
});

describe.each(SAVINGS)("a model saved with %s", (_, save) => {
  test.each([
    ["m.MPS", BAKERY_MPS],
    ["m.qps.gz", BAKERY_MPS],
    ["m.lp", BAKERY_LP],
  ])("%s", (name, text) => {
    expect(programOf(readProblem({ file: write(name, save(text.replace("Loaves", "Brötchen"))) }))).toEqual(BAKERY);
  });

  test("m.admm", () => {
    const data = write("maße.csv", "Größe\n4\n5\n");
    const file = write("m.admm", save('# Übung\nvar x[2] >= load("maße.csv", columns = "Größe")\n'));
    const { problem, diagnostics, dataFiles } = readProblem({ file });
    expect([diagnostics.filter(({ severity }) => severity === "error"), dataFiles]).toEqual([[], [data]]);
    expect([...problem!.variables[0].lower]).toEqual([4, 5]);
  });
});

test("a guessed code page is reported where it shows in a name", () => {
  const file = write("names.lp", Buffer.from("min x\nst\n ma\xdf: x + \x9cuf >= 1\nend", "latin1"));
  expect(programOf(readProblem({ file }))).toMatchObject({
    columns: { œuf: [0, Infinity] },
    warnings: ["3 guessed-encoding"],
  });
});

test("a path in another code page is still found", () => {
  write("вес.csv", "7");
  const { problem } = readProblem({
    file: write("p.admm", Buffer.from('var x >= load("\xe2\xe5\xf1.csv")', "latin1")),
  });
  expect(problem!.variables[0].lower[0]).toBe(7);
});

test("given text is read instead of the file, which need not exist", () => {
  expect(programOf(readProblem({ file: join(folder, "unsaved.mps"), text: `\ufeff${BAKERY_MPS}` }))).toEqual(BAKERY);
  expect(readProblem({ file: "Untitled-1", text: "var x\nvar y[" }).symbols?.[0].name).toBe("x");
});

test.each([
  ["file-not-found", () => join(folder, "none.admm")],
  ["not-a-file", () => folder],
  ["unknown-format", () => write("m.txt", "var x")],
  ["not-text", () => write("zeroed.mps", BAKERY_MPS.replace(" cake flour 1.5", "\0".repeat(15)))],
  ["file-damaged", () => write("cut.mps.gz", gzipSync(BAKERY_MPS).subarray(0, -10))],
])("%s", (code, file) =>
  expect(errorsOf(readProblem({ file: file() }))).toEqual([expect.stringContaining(`1 ${code}:`)]),
);

test("an LP file has no params", () => {
  expect(errorsOf(readProblem({ file: "m.lp", text: BAKERY_LP, params: { p: 1 } }))).toEqual([
    expect.stringContaining("unknown-param"),
  ]);
});
