// npm run bench -- [NAME]... [--runs N] [--lpqp FOLDER] [--keep FOLDER]
// A name selects the rows that start with it. --keep leaves the generated models in that folder, for profiling.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem, type } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Bench, type Line, type Row } from "./bench";
import { CLUSTER_ROWS } from "./rows/cluster";
import { PEER_ROWS } from "./rows/peers";
import { READING_ROWS } from "./rows/reading";
import { SCALE_ROWS, smallModel } from "./rows/scale";

// Starting a process takes longer once this one holds the large data, so the row that times that comes first.
const ROWS = [smallModel, ...PEER_ROWS, ...READING_ROWS, ...SCALE_ROWS, ...CLUSTER_ROWS];

function tableRow({ work, product, against, figure, target, fault, note = "" }: Line) {
  const [sign, limit] = "atMost" in target ? ["≤", target.atMost] : ["≥", target.atLeast];
  const isMet = figure !== undefined && (sign === "≤" ? figure <= limit : figure >= limit);
  const verdict = fault ? `no: ${fault}` : figure === undefined ? "not measured" : isMet ? "yes" : "no";
  const cells = [
    work,
    product,
    against,
    figure?.toFixed(2) ?? "",
    `${sign} ${Number(limit.toFixed(2))}`,
    verdict,
    note,
  ];
  return `| ${cells.join(" | ")} |`;
}

function printTable(rows: Row[], bench: Bench) {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${type()}, Node ${process.version}.`);
  console.log("Times are set-up plus solve in a fresh process, on one thread unless a row says otherwise.\n");
  console.log(`| Work | ADMM Workbench | Against | Ratio | Target | Met | Notes |\n|${" --- |".repeat(7)}`);
  for (const row of rows) {
    try {
      for (const line of row.measure(bench)) console.log(tableRow(line));
    } catch (error) {
      console.error(`The row ${row.name} failed. ${error}`);
      process.exitCode = 1;
    }
  }
}

function main() {
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: { runs: { type: "string", default: "5" }, lpqp: { type: "string" }, keep: { type: "string" } },
  });
  const unknown = names.find((name) => !ROWS.some((row) => row.name.startsWith(name)));
  if (unknown)
    throw new Error(`No row starts with "${unknown}". The rows are ${ROWS.map(({ name }) => name).join(", ")}.`);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error("--runs takes a positive whole number.");
  const rows = ROWS.filter((row) => names.length === 0 || names.some((name) => row.name.startsWith(name)));

  const folder = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), "admm-bench-"));
  mkdirSync(folder, { recursive: true });
  try {
    printTable(rows, new Bench(folder, Number(values.runs)));
  } finally {
    if (!values.keep) rmSync(folder, { recursive: true });
  }

  if (!values.lpqp) return console.error("\nSkipping the LP and QP sets. Give their folder with --lpqp.");
  console.log();
  const { status } = spawnSync("npm", ["run", "-s", "bench:lpqp", "--", values.lpqp], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}

try {
  main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
