import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateRawSync, gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { tooLarge } from "../../solver/formats/files/too-large";
import { bundleCommandLine } from "../cli/bundle";
import { FIXTURES, scratchFolder } from "./scratch";

const { folder, write } = scratchFolder();
const command = await bundleCommandLine(folder);
const MIB = 2 ** 20;
const fixture = (file: string) => readFileSync(join(FIXTURES, file));

/** Linux enforces the cap on all of the process's memory, and elsewhere it holds for the JavaScript heap. */
function checkUnderCap(model: string) {
  const node = [process.execPath, "--max-old-space-size=256", command, "check", model, "--json"];
  const [program, ...rest] =
    process.platform === "linux" ? ["sh", "-c", 'ulimit -d 700000 && exec "$@"', "sh", ...node] : node;
  const run = spawnSync(program, rest, { encoding: "utf8", timeout: 60_000 });
  expect([run.status, run.stderr]).toEqual([2, ""]);
  return JSON.parse(run.stdout).diagnostics.map(({ code }: { code: string }) => code);
}

/** A raw deflate stream of `start` and then 3 GiB of zeros, made by repeating one block. */
function bomb(start: Uint8Array = Buffer.alloc(0)) {
  const block = (bytes: Uint8Array) => deflateRawSync(bytes, { finishFlush: constants.Z_FULL_FLUSH });
  return Buffer.concat([block(start), ...Array(768).fill(block(Buffer.alloc(4 * MIB))), deflateRawSync("")]);
}

/** An archive whose first part is the bomb, with the size that its directory claims for it. */
function zipBomb(part: string, claimedSize: number, others = {}) {
  const zip = Buffer.from(zipSync({ [part]: bomb(), ...others }, { level: 0 }));
  const directory = zip.readUInt32LE(zip.length - 6);
  zip.writeUInt16LE(8, directory + 10);
  zip.writeUInt32LE(claimedSize, directory + 24);
  return zip;
}

function workbookBomb(claimedSize: number) {
  const others = unzipSync(fixture("book.xlsx"), { filter: ({ name }) => name !== "xl/sharedStrings.xml" });
  return zipBomb("xl/sharedStrings.xml", claimedSize, others);
}

function matBomb(claimedSize: number) {
  const plain = fixture("plain.mat");
  plain.writeUInt32LE(claimedSize, 132);
  const packed = Buffer.concat([Buffer.of(0x78, 0x9c), bomb(plain.subarray(128, 192))]);
  return Buffer.concat([plain.subarray(0, 128), Buffer.from(Uint32Array.of(15, packed.length).buffer), packed]);
}

function npyClaiming(shape: string) {
  const text = fixture("rows.npy").toString("latin1");
  return Buffer.from(
    text.replace(/\(4, 3\), \} */, (old) => `(${shape})}`.padEnd(old.length)),
    "latin1",
  );
}

const gzipBomb = () => Buffer.concat(Array(768).fill(gzipSync(Buffer.alloc(4 * MIB, "1\n"))));
const market = (format: string, sizes: string) => () => `%%MatrixMarket matrix ${format} real general\n${sizes}\n1\n`;

test.each<[string, () => string | Uint8Array, string]>([
  ["bomb.csv.gz", gzipBomb, "file-too-large"],
  ["bomb.npz", () => zipBomb("a.npy", 3072 * MIB), "file-too-large"],
  ["lying.npz", () => zipBomb("a.npy", 200), "file-damaged"],
  ["bomb.xlsx", () => workbookBomb(3072 * MIB), "file-too-large"],
  ["bomb.mat", () => matBomb(3072 * MIB), "file-too-large"],
  ["lying.mat", () => matBomb(144), "file-damaged"],
  ["huge.npy", () => npyClaiming("1000000, 1000000"), "data-too-large"],
  ["hollow.npy", () => npyClaiming("12000, 12000"), "file-damaged"],
  ["huge.mtx", market("coordinate", "10 10 1000000000000"), "data-too-large"],
  ["wide.mtx", market("coordinate", "1 1000000000000 0"), "data-too-large"],
  ["hollow.mtx", market("array", "12000 12000"), "bad-data"],
  ["wide.csv", () => "1,".repeat(2_000_000), "data-too-large"],
  ["deep.json", () => "[".repeat(100_000) + "]".repeat(100_000), "bad-cell"],
])("loading %s is refused under a cap on memory and time", (file, content, code) => {
  write(file, content());
  expect(checkUnderCap(write("m.admm", `data A = load("${file}")\nvar x`))).toEqual([code]);
});

test.each(["bomb.mps.gz", "bomb.admm.gz"])("so is the model %s", (file) => {
  expect(checkUnderCap(write(file, gzipBomb()))).toEqual(["file-too-large"]);
});

test("so is a file that is too large on disk", () => {
  truncateSync(write("large.lp", ""), 1024 * MIB + 1);
  expect(checkUnderCap(join(folder, "large.lp"))).toEqual(["file-too-large"]);
});

test("a size just past its limit is given in full", () => {
  expect(tooLarge("The file", 1024 * MIB + 1, 1024 * MIB).message).toBe(
    "The file takes 1,073,741,825 bytes; the limit is 1,073,741,824 bytes.",
  );
  expect(tooLarge("The file", 1536 * MIB, 1024 * MIB).message).toBe("The file takes 1.5 GiB; the limit is 1 GiB.");
});

// A tenth of the editor's limit on rows and columns, in a tenth of the 1.3 GB that three readings at once could have.
test.each([
  [
    "rows and columns with every kind of limit",
    (n: number) =>
      [
        ["ROWS", n, (i: number) => ` L row_number_${i}`],
        ["COLUMNS", n, (i: number) => ` column_number_${i} row_number_${i} 1.5`],
        ["RHS", n, (i: number) => ` r row_number_${i} 2.5`],
        ["RANGES", n, (i: number) => ` r row_number_${i} 1.5`],
        ["BOUNDS", n, (i: number) => ` LO b column_number_${i} 0.5\n UP b column_number_${i} 2.5`],
      ] as const,
  ],
  [
    "entries in no order, and a whole Q",
    () =>
      [
        ["ROWS", 1000, (i: number) => ` L r${i}`],
        ["COLUMNS", 1e6, (k: number) => ` x${(k * 7) % 1000} r${Math.floor(k / 1000)} 1`],
        ["QMATRIX", 1e6, (k: number) => ` x${k % 1000} x${Math.floor(k / 1000)} 0`],
      ] as const,
  ],
])("an MPS file of %s is read in a small heap", (_, sections) => {
  const text = sections(100_000).map(([name, count, line]) =>
    [name, ...Array.from({ length: count }, (_, k) => line(k))].join("\n"),
  );
  const file = write("heavy.mps", `${text.join("\n")}\nENDATA\n`);
  const run = spawnSync(process.execPath, ["--max-old-space-size=130", command, "check", file], { encoding: "utf8" });
  expect([run.status, run.stderr]).toEqual([0, ""]);
});
