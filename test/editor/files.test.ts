import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeEach, expect, test } from "vitest";
import { cbf, MIXED_CBF, TWO_BLOCKS_SDPA } from "../formats/conic-samples";
import { useEditor } from "./harness/use-editor";

const CONFLICTING_CBF = cbf(
  "# |x| <= 1 and x >= 2; VER; 1; OBJSENSE; MIN; VAR; 1 1; F 1; CON; 4 3; L+ 1; Q 2; L+ 1; " +
    "ACOORD; 3; 0 0 1; 2 0 1; 3 0 1; BCOORD; 3; 0 9; 1 1; 3 -2",
);
const fixture = (name: string) => readFileSync(`test/formats/fixtures/${name}`);

const editor = useEditor({
  examples: false,
  files: {
    "typo.cbf": MIXED_CBF.replace("L- 1", "LE 1"),
    "conflict.cbf": CONFLICTING_CBF,
    "blocks.dat-s.gz": gzipSync(TWO_BLOCKS_SDPA),
    "cities.lp": Buffer.from("Maximize\n 2 Köln + Zürich\nSubject To\n c: Köln + Zürich <= 3\nEnd\n", "latin1"),
    "plants.parquet": fixture("plants-zstd.parquet"),
    "grey.png": fixture("grey.png"),
    "grey.jpg": fixture("grey.jpg"),
    "formats.admm": `data plants = table("plants.parquet", key = "plant")
var x
minimize sum_squares(x - plants.capacity) + sum_squares(x - load("grey.png")) + sum_squares(x - load("grey.jpg"))`,
  },
});
beforeEach(() => editor.closeModels());

async function solve(file: string, status: string) {
  await editor.open(file);
  await editor.command("ADMM: Solve");
  await expect.poll(() => editor.statusItem.innerText()).toContain(`ADMM: ${status}`);
}
const messageOn = async (line: number) => (await editor.problems()).find((one) => one.line === line)?.message;

test("a CBF file's mistake shows as soon as it is opened", async () => {
  await editor.open("typo.cbf");
  await expect.poll(() => messageOn(17)).toContain("not a cone");
});

test("a CBF file's conflict shows on its own cones", async () => {
  await solve("conflict.cbf", "Infeasible");
  await expect.poll(() => messageOn(12)).toContain("cone{3}");
  expect(await messageOn(11)).toBeUndefined();
  await editor.screenshot("cbf-conflict");
});

test("a gzipped SDPA file opens as text and solves", async () => {
  await solve("blocks.dat-s.gz", "Solved");
  await editor.panel.getByText("4.333").first().waitFor();
  await editor.screenshot("sdpa-solved");
});

test("a Windows-1252 LP file solves under its own names", async () => {
  await solve("cities.lp", "Solved");
  await expect
    .poll(async () => (await editor.problems()).map(({ message }) => message).join())
    .toMatch(/Windows-1252.*Köln/);
  await editor.screenshot("windows-1252");
});

test("the installed extension reads Parquet, PNG and JPEG", () => solve("formats.admm", "Solved"));
