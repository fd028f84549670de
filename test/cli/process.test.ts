import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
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
