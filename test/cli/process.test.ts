import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { scratchFolder } from "../formats/scratch";
import { bundleCommandLine } from "./bundle";

const { folder, write } = scratchFolder();
const command = await bundleCommandLine(folder);
const model = write("long.admm", "var x[40000]\nminimize sum_squares(x - 1 / 3)");
const start = () => spawn(process.execPath, [command, "solve", model, "--json"]);

test("a result far larger than a pipe's buffer arrives whole", async () => {
  const child = start();
  const [out, [code]] = await Promise.all([text(child.stdout), once(child, "close")]);
  const { x } = JSON.parse(out).variables;
  expect([code, x.length, x.at(-1)]).toEqual([0, 40000, expect.closeTo(1 / 3, 5)]);
});

test("a reader that leaves early causes no stack trace", async () => {
  const child = start();
  child.stdout.once("data", () => child.stdout.destroy());
  const [err, [code]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect([code, err]).toEqual([0, ""]);
});

test.skipIf(process.platform !== "linux")("a slow reader gets all of a pipe that the errors share", () => {
  // Node makes the pipe of its error stream non-blocking, and with it this output.
  const line = `"${process.execPath}" "${command}" solve "${model}" --json 2>&1 | (sleep 1; cat)`;
  expect(JSON.parse(spawnSync(line, { shell: true, encoding: "utf8" }).stdout).variables.x.length).toBe(40000);
});

test.skipIf(process.platform !== "linux")("a full disk is an error", () => {
  const { status, stderr } = spawnSync(`"${process.execPath}" "${command}" solve "${model}" >/dev/full`, {
    shell: true,
  });
  expect([status, String(stderr)]).toEqual([2, "admm: error: Could not write the output (ENOSPC).\n"]);
});

describe.skipIf(process.platform !== "linux")("Ctrl-C", () => {
  // With so small a stepsize, the run would take far longer than any test.
  const endless = write("endless.admm", "var x\nvar y\nminimize x^2 + y^2\nsubject to\n  x + y == 1");
  const flags = ["method=gauss_seidel", "alpha=1e-12", "max_iterations=1e12", "time_limit=100"].flatMap((set) => [
    "--set",
    set,
  ]);

  /** Starts the command, and waits until it has taken the signal over from Node's own handler, which would end it. */
  async function listening(...args: string[]) {
    const child = spawn(process.execPath, [command, ...args]);
    const closed = once(child, "close");
    const tasks = `/proc/${child.pid}/task`;
    // Two of Node's threads block every signal: the debugger's from the start, and the one that breaks scripts.
    const blocksAll = (task: string) => /^SigBlk:\s*f{7}/m.test(readFileSync(join(tasks, task, "status"), "utf8"));
    // So does any thread for a moment while it starts.
    let sightings = 0;
    const isListening = () => (sightings = readdirSync(tasks).filter(blocksAll).length > 1 ? sightings + 1 : 0) > 3;
    await vi.waitUntil(isListening, { timeout: 60_000, interval: 50 });
    return { child, closed };
  }

  test("ends a run as cancelled, with its last iterate and its exports", async () => {
    const out = join(folder, "cancelled");
    const { child, closed } = await listening("solve", endless, "--json", "--out", out, ...flags);
    child.kill("SIGINT");
    const [result, [code]] = await Promise.all([text(child.stdout).then(JSON.parse), closed]);
    expect([code, result.status, Object.keys(result.variables)]).toEqual([1, "cancelled", ["x", "y"]]);
    expect(JSON.parse(readFileSync(join(out, "solution.json"), "utf8")).variables).toEqual(result.variables);
  });

  test("ends the reading of a large file", async () => {
    const rows = Array.from({ length: 1_500_000 }, (_, i) => ` c${i}: x + y${i} >= 1\n`).join("");
    const { child, closed } = await listening("solve", write("large.lp", `min x\nst\n${rows}end`));
    child.kill("SIGINT");
    expect(await Promise.all([text(child.stdout), closed])).toEqual([expect.stringMatching(/^Cancelled/), [1, null]]);
  });

  test("pressed again, ends the process even while it cannot poll", async () => {
    // Nobody reads the output, so the command is stuck writing it.
    const wide = write(
      "wide.admm",
      "var x[100000]\nvar y\nminimize sum_squares(x - 1 / 3) + y^2\nsubject to\n  x[1] + y == 1",
    );
    const { child } = await listening("solve", wide, "--json", ...flags);
    const presses = setInterval(() => child.kill("SIGINT"), 300);
    const ending = await once(child, "exit");
    clearInterval(presses);
    child.stdout.destroy();
    expect(ending).toEqual([null, "SIGINT"]);
  });
});
