import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { FIXTURES, load, refusalOf, scratchFolder } from "./scratch";

const { write } = scratchFolder();

// The matrices of fixtures/write-fixtures.py.
const matrix = (text: string) => text.split(";").map((row) => row.trim().split(" ").map(Number));
const REAL = matrix("1.5 -2 0; 0 0.25 6; -7 0 1024; 0 0 3");
const WHOLE = matrix("1 2 0; 0 5 6; 7 0 100; 0 0 3");
const SYMMETRIC = matrix("2 -1 0; -1 3 0.5; 0 0.5 4");
const SKEW = matrix("0 -1 2; 1 0 0; -2 0 0");
const VECTOR = [[0.1], [-1 / 3], [1e-300], [6.02214076e23]];
const nonzeros = (rows: number[][]) => rows.map((row) => row.map((value) => Number(value !== 0)));

const CASES: [file: string, name: string | undefined, kind: string, rows: number[][]][] = [
  ...["rows.npy", "fortran.npy", "version-3.npy", "one.npz", "savetxt.txt", "array.mtx"].map((file) => [
    file,
    undefined,
    "dense",
    REAL,
  ]),
  ...["csr.npz", "csc.npz", "coo.npz", "dia.npz", "bsr.npz", "untidy.npz", "coordinate.mtx"].map((file) => [
    file,
    undefined,
    "sparse",
    REAL,
  ]),
  ..."f2 f4 _f4 _f8".split(" ").map((code) => ["types.npz", `real${code}`, "dense", REAL]),
  ..."i1 u1 i2 u2 i4 u4 i8 u8 _i2 _i8".split(" ").map((code) => ["types.npz", `whole${code}`, "dense", WHOLE]),
  ["types.npz", "wide", "dense", [[-(2 ** 40) - 1], [-1], [2 ** 52 + 1]]],
  ["types.npz", "flags", "dense", nonzeros(WHOLE)],
  ["types.npz", "vector", "dense", VECTOR],
  ["types.npz", "scalar", "dense", [[2.5]]],
  ["pattern.mtx", undefined, "sparse", nonzeros(REAL)],
  ["symmetric-array.mtx", undefined, "dense", SYMMETRIC],
  ["symmetric-coordinate.mtx", undefined, "sparse", SYMMETRIC],
  ["skew-array.mtx", undefined, "dense", SKEW],
  ["skew-coordinate.mtx", undefined, "sparse", SKEW],
  ...["plain.mat", "compressed.mat"].flatMap((file) => [
    [file, "A", "dense", REAL],
    [file, "single", "dense", REAL],
    [file, "whole", "dense", WHOLE],
    [file, "S", "sparse", REAL],
    [file, "flags", "sparse", nonzeros(WHOLE)],
    [file, "a_rather_long_name", "dense", VECTOR],
  ]),
  ["book.xlsx", " plain NUMBERS", "dense", REAL],
];

describe("files written by NumPy, SciPy and LibreOffice", () => {
  test.each(CASES)("%s %s", (file, name, kind, rows) => {
    expect(load(file, { name })).toEqual({ kind, rows, warnings: [] });
    const last = rows[0].length;
    expect(load(file, { name, columns: [last, 1] }).rows).toEqual(rows.map((row) => [row[last - 1], row[0]]));
  });

  test.each(["book.xlsx", "book.csv"])("%s, with a title, a margin, a formula and a number typed as text", (file) => {
    expect(load(file, { columns: ["größe", "R&D", "c"] }).rows).toEqual(REAL);
    expect(load(file, { columns: [1, 2, 3] }).rows).toEqual(REAL);
    expect(refusalOf(() => load(file, { columns: ["note"] })).message).toMatch(
      /Row 4, column 5 \("note"\) holds "fine, thanks"/,
    );
  });

  test("a date in a sheet is not taken for its count of days", () => {
    expect(refusalOf(() => load("book.xlsx", { columns: ["day"] })).message).toMatch(/Row 4, column 4 .* date/);
  });

  test("says which sheet it chose", () => {
    expect(load("book.xlsx", { columns: ["c"] }).warnings).toEqual([
      expect.stringMatching(/"Messy" is read, not "Plain numbers"/),
      expect.stringMatching(/row 6 is left out/),
    ]);
  });

  test("a sheet without the wanted columns is passed over", () => {
    const parts = unzipSync(readFileSync(join(FIXTURES, "book.xlsx")));
    const [first, second] = ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"];
    const swapped = write("swapped.xlsx", zipSync({ ...parts, [first]: parts[second], [second]: parts[first] }));
    expect(load(swapped, { columns: ["Größe", "R&D", "c"] }).rows).toEqual(REAL);
  });

  test("NumPy's header comment names the columns", () => {
    expect(load("savetxt.txt", { columns: ["b"] }).rows).toEqual(REAL.map((row) => [row[1]]));
  });

  test.each(["rows.npy", "coordinate.mtx", "csr.npz"])("%s is known by its bytes, gzipped and misnamed", (file) => {
    expect(load(write("misnamed.csv", gzipSync(readFileSync(join(FIXTURES, file))))).rows).toEqual(REAL);
  });

  test.each([
    ["types.npz", "complex", /complex/],
    ["types.npz", "cube", /3 dimensions/],
    ["types.npz", "pickled", /pickled/],
    ["types.npz", "records", /named fields/],
    ["types.npz", "missing", /Row 2, column 2 is NaN/],
    ["types.npz", "empty", /0 x 3/],
    ["types.npz", "vectr", /Did you mean "vector"/],
    ["types.npz", undefined, /Pick one/],
    ["rows.npy", "A", /one array/],
    ["plain.mat", "a", /no array "a"/],
    ["compressed.mat", "note", /is text/],
    ["compressed.mat", "record", /struct/],
    ["compressed.mat", "z", /complex/],
    ["plain.mat", "cube", /3 dimensions/],
    ["level-4.mat", undefined, /level 5/],
    ["book.xlsx", "Other", /no sheet "Other".*"Messy"/],
  ])("refuses %s %s", (file, name, reason) => {
    const { message } = refusalOf(() => load(file, { name }));
    expect(message).toMatch(reason);
    expect(message).toContain(file);
  });

  test("a changed byte in an archive fails its checksum", () => {
    const bytes = readFileSync(join(FIXTURES, "one.npz"));
    bytes[bytes.indexOf(Buffer.from(Float64Array.of(1024).buffer)) + 6] ^= 1;
    expect(refusalOf(() => load(write("flipped.npz", bytes))).message).toMatch(/checksum/);
  });

  test.each(["rows.npy", "csr.npz", "plain.mat", "book.xlsx"])("%s cut short is refused", (file) => {
    const bytes = readFileSync(join(FIXTURES, file));
    const name = file.endsWith(".mat") ? "A" : undefined;
    expect(refusalOf(() => load(write(file, bytes.subarray(0, -30)), { name })).message).toMatch(/cut short/);
  });
});

describe("Matrix Market", () => {
  const file = (kind: string, body: string) => write("m.mtx", `%%MatrixMarket matrix coordinate ${kind}\n${body}`);

  test("adds repeated entries up, and says so", () => {
    expect(load(file("real general", "1 1 2\n1 1 2\n1 1 3\n"))).toMatchObject({
      rows: [[5]],
      warnings: [expect.stringMatching(/added up/)],
    });
  });

  test.each([
    ["real general", "2 2 1\n0 1 5\n", 3, /from 1 to 2/],
    ["real general", "2 2 1\n1 1 5\n2 2 1\n", 4, /more entries/],
    ["real general", "2 2 2\n1 1 5\n", 3, /cut short/],
    ["real general", "2 2 1\n1 1 nan\n", 3, /finite/],
    ["real symmetric", "2 2 2\n2 1 5\n1 2 5\n", 4, /one triangle/],
    ["complex general", "1 1 1\n1 1 2 3\n", 1, /complex/],
  ])("refuses %s %j", (kind, body, line, reason) => {
    expect(refusalOf(() => load(file(kind, body)))).toMatchObject({
      message: expect.stringMatching(reason),
      place: { line },
    });
  });
});

describe("JSON", () => {
  test.each([
    ["[1, 2.5]", {}, [[1], [2.5]]],
    ['\ufeff[[1, "2"], [3, 4]]', {}, matrix("1 2; 3 4")],
    ["7", {}, [[7]]],
    ['{"note": "x", "A": [[1, 2]]}', {}, [[1, 2]]],
    ['{"__proto__": [1], "b": [2]}', { name: "__proto__" }, [[1]]],
    ['[{"id": "p", "x": 1}, {"x": 2, "id": null}]', { columns: ["X"] }, [[1], [2]]],
  ])("reads %s", (text, selection, rows) => {
    expect(load(write("d.json", text), selection).rows).toEqual(rows);
  });

  test.each([
    ["[[1, 2], [3]]", /Row 2 has 1 value/],
    ["[[1, 2], [3, null]]", /Row 2, column 2 is null/],
    ['[1, ""]', /Row 2, column 1/],
    ["[1e999]", /Infinity/],
    ["[[[1]]]", /a list/],
    ["[]", /no entries/],
    ["[1,\n NaN]", /Row 2, column 2: .* not valid JSON/],
    ["[1, 2,]", /Row 1, column 6/],
    ["[1, 2", /ends too soon/],
    ['[{"a": 1}, {"b": 2}]', /Row 2, column 1 is missing/],
  ])("refuses %j", (text, reason) => {
    expect(refusalOf(() => load(write("d.json", text))).message).toMatch(reason);
  });
});
