import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { textOfColumn } from "../../solver/formats/columns/table-content";
import { readCbf } from "../../solver/formats/conic/read-cbf";
import { readSdpa } from "../../solver/formats/conic/read-sdpa";
import type { Selection } from "../../solver/formats/data-file";
import { createDataMemory } from "../../solver/formats/data-memory";
import { sourceOfBytes } from "../../solver/formats/files/byte-source";
import { readLp } from "../../solver/formats/lp/read-lp";
import { readMps } from "../../solver/formats/mps/read-mps";
import { openDataFile } from "../../solver/formats/open-data-file";
import { DataError } from "../../solver/model/data-source";
import { hasErrors } from "../../solver/model/diagnostic";
import { entryCount } from "../../solver/model/matrix";
import { EVERY_CONE_CBF, MIXED_CBF, TWO_BLOCKS_SDPA } from "./conic-samples";
import { BAKERY_LP, BAKERY_MPS } from "./program";
import { FIXTURES } from "./scratch";

const RUNS = Number(process.env.MUTATION_RUNS ?? 150);
const WORDS = [..."\n\r\t ,;:.\"'#%*-+[]<=/^\\019e\0\xff", "1e999", "99999999999", "inf", "nan", "RHS", "end", "\n\n"];

/** A few deletions, insertions, overwrites and copies of a stretch. Bytes are held as Latin-1 text. */
function mutationsOf(original: string) {
  const place = fc.noBias(fc.nat(original.length));
  const byte = fc.nat(255).map((code) => String.fromCharCode(code));
  const stretch = fc.tuple(place, fc.nat(40)).map(([at, length]) => original.slice(at, at + length));
  const edit = fc.tuple(
    place,
    fc.constantFrom(0, 1, 1, 1, 4, 20, 1e6, "overwrite" as const),
    fc.oneof(fc.constantFrom("", ...WORDS), byte, stretch),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (text, [at, cut, added]) =>
          text.slice(0, at) + added + text.slice(at + (cut === "overwrite" ? added.length : cut)),
        original,
      ),
    );
}

/** Both outcomes must occur, or the mutations would be testing nothing. */
function survives<Input>(inputs: fc.Arbitrary<Input>, isAccepted: (input: Input) => boolean) {
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(inputs, (input) => void outcomes.add(isAccepted(input))),
    { seed: 7, numRuns: RUNS },
  );
  expect(outcomes.size).toBe(2);
}

test.each([
  ["MPS", readMps, BAKERY_MPS],
  ["LP", readLp, BAKERY_LP],
  [
    "quadratic MPS",
    readMps,
    BAKERY_MPS.replace("ENDATA", "QCMATRIX oven\n loaf loaf 2\n loaf cake 1\n cake loaf 1\n cake cake 2 $ a\nENDATA"),
  ],
  ["one-line LP", readLp, "max x + y st [ x^2 + y * y ] <= 4 c: [ x^2 - 2 y * z ] <= 0 bounds -1 <= x <= 3 z <= 1 end"],
  ["CBF", readCbf, MIXED_CBF],
  ["CBF with every cone", readCbf, EVERY_CONE_CBF],
  ["SDPA", readSdpa, TWO_BLOCKS_SDPA],
])("a mutated %s file gives a problem or a located error", (_, read, original) => {
  survives(mutationsOf(original), (text) => {
    const { problem, diagnostics } = read(text, { file: "m" });
    const lines = text.split(/\r\n?|\n/);
    expect(hasErrors(diagnostics)).toBe(problem === undefined);
    for (const { line, column, endLine, endColumn, message } of diagnostics) {
      expect(line >= 1 && column >= 1 && endLine >= line && endColumn <= lines[endLine - 1].length + 1).toBe(true);
      expect(message).not.toMatch(/undefined|\bNaN\b/);
    }
    for (const { lower, upper } of problem ? [...problem.variables, ...problem.constraints] : []) {
      expect(lower.every((bound) => bound < Infinity) && upper.every((bound) => bound > -Infinity)).toBe(true);
    }
    if (problem) expect([...problem.objective.linear, problem.objective.constant].every(Number.isFinite)).toBe(true);
    return problem !== undefined;
  });
});

function isRead(bytes: Uint8Array, file: string, selection: Selection): boolean {
  try {
    const matrix = openDataFile(sourceOfBytes(bytes), { path: file }).read(selection, {
      ...createDataMemory(),
      warn: () => undefined,
    });
    expect(
      matrix.rows * matrix.cols > 0 &&
        matrix.values.length === entryCount(matrix) &&
        matrix.values.every(Number.isFinite),
    ).toBe(true);
    return true;
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    expect(error.message).not.toMatch(/undefined|\bNaN x|(row|column) NaN/i);
    return false;
  }
}

const fixture = (file: string) => readFileSync(join(FIXTURES, file), "latin1");

test.each<[string, Selection, string?]>([
  ["plain.csv", {}, "a,b\n1.5,2\n3,-4e1\n"],
  ["column.csv", {}, "y\n1,5\n2\n"],
  ["data.json", { name: "A" }, '{"A": [[1, 2.5], [3, 4]], "b": [{"x": 1}]}'],
  ["book.csv", { columns: ["c", 1] }],
  ["savetxt.txt", {}],
  ["rows.npy", {}],
  ["csr.npz", {}],
  ["symmetric-coordinate.mtx", {}],
  ["skew-array.mtx", {}],
  ["examples.svm", { name: "X" }, "1 1:0.5 3:2\n-1 2:1e3 # note\n"],
  ["struct.mat", { name: "Problem.inner.b" }],
  ["plants-none.parquet", { columns: ["capacity", "open"] }],
  ["plants-snappy.parquet", { columns: ["capacity", "open"] }],
  ["plants-zstd.parquet", { columns: ["capacity", "open"] }],
  ["colour.jpg", {}],
  ["plain.mat", { name: "A" }],
  ["plain.mat", { name: "S" }],
  ["compressed.mat", { name: "S" }],
])("a mutated %s %j gives finite numbers or a DataError", (file, selection, original = fixture(file)) => {
  survives(mutationsOf(original), (text) => isRead(Buffer.from(text, "latin1"), file, selection));
});

test.each([
  ["plants.csv", 'plant,cost,open\nPorto,"1,5",True\n"Le ""H""",,False\n007,NA,true\n'],
  ["names.txt", "plant\tregion\nPorto\tSouth\nOslo\tNorth\n"],
  ["plants.json", '[{"a": "p", "x": 1}, {"x": null, "b": true}]'],
  ["plants-none.parquet", fixture("plants-none.parquet")],
])("a mutated %s gives a whole table or a DataError", (file, original) => {
  survives(mutationsOf(original), (text) => {
    try {
      const data = openDataFile(sourceOfBytes(Buffer.from(text, "latin1")), { path: file });
      const table = data.readTable?.({}, { ...createDataMemory(), warn: () => undefined });
      for (const column of table?.columns ?? []) {
        const { codes, texts } = textOfColumn(column);
        expect(codes.length === table!.rows && codes.every((code) => code >= -1 && code < texts.length)).toBe(true);
        expect(new Set([...texts, ""]).size).toBe(texts.length + 1);
      }
      return true;
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      return false;
    }
  });
});

test.each<[string, Selection]>([
  ["book.xlsx", { columns: [1, 3] }],
  ...["bsr.npz", "csr.npz", "csc.npz", "coo.npz", "dia.npz"].map((file): [string, Selection] => [file, {}]),
])("so does %s with a part mutated behind a good checksum", (file, selection) => {
  const parts = unzipSync(readFileSync(join(FIXTURES, file)));
  const changes = Object.entries(parts).map(([name, bytes]) =>
    mutationsOf(Buffer.from(bytes).toString("latin1")).map((text) => ({ [name]: Buffer.from(text, "latin1") })),
  );
  survives(fc.oneof(...changes), (change) => isRead(zipSync({ ...parts, ...change }, { level: 0 }), file, selection));
});
