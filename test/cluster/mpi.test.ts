import { spawn, spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { solveOnCluster } from "../../extension/jobs/cluster-job";
import { runSolve } from "../../solver/run/solve";
import { bundleCommandLine } from "../cli/bundle";
import { isInstalled, MPICH, ON_THIS_MACHINE, OPEN_MPI } from "./launch";
import { EXCHANGE, LASSO, LOADS, writeShards } from "./shards";

const folder = mkdtempSync(join(tmpdir(), "admm-mpi-"));
const installed = join(folder, "installed");
const command = join(installed, "admm.js");
const env = { ...process.env, ...ON_THIS_MACHINE };
const options = { cwd: folder, env, encoding: "utf8", timeout: 100_000 };
const COPIES = `${LOADS}var x{k in 1:4}[6]\nvar z[6]
minimize sum{k in 1:4}(sum_squares(A{k} * x{k} - b{k}))\nsubject to\n  agree{k in 1:4}: x{k} == z\n`;
/** The duals do not move, so a run goes on until it is stopped, on any machine. */
const ENDLESS = { method: "gauss_seidel", rho: 1, alpha: 1e-30, max_iterations: 2e9, time_limit: 1000 };

beforeAll(async () => {
  mkdirSync(installed);
  symlinkSync(resolve("node_modules"), join(installed, "node_modules"));
  await bundleCommandLine(installed);
  writeShards(folder);
  for (const [name, text] of Object.entries({ lasso: LASSO, exchange: EXCHANGE, copies: COPIES }))
    writeFileSync(join(folder, `${name}.admm`), text);
  writeFileSync(join(folder, "missing.admm"), LASSO.replace("1:4", "1:6"));
}, 120_000);
afterAll(() => rmSync(folder, { recursive: true }));
// The tests block while a job runs, and the test runner needs a turn in between.
afterEach(() => new Promise((done) => setTimeout(done, 20)));

const solveWords = (...words) => [process.execPath, command, "solve", ...words, "--json"];
const resultOf = ({ status, stdout }) => ({ exitCode: status, ...JSON.parse(stdout) });
const run = ([program, ...words], extra = {}) =>
  resultOf(spawnSync(program, words, { ...options, env: { ...env, ...extra } }));
const onRanks = (launcher, count, ...words) => run([launcher, "-n", String(count), ...solveWords(...words, "--mpi")]);

function expectAnswerOf(model, result) {
  const expected = runSolve({ file: join(folder, model) });
  expect(result).toMatchObject({ exitCode: 0, status: "solved" });
  expect(result.objective / expected.objective).toBeCloseTo(1, 5);
  expect(Object.keys(result.variables)).toEqual(expected.variables.map(({ name }) => name));
}

describe("without what it needs, --mpi says what to install", () => {
  it("koffi", () => {
    copyFileSync(command, join(folder, "alone.js"));
    const alone = [process.execPath, "alone.js", "solve", "lasso.admm", "--json"];
    expect(run(alone, { NODE_PATH: "" }).status).toBe("solved");
    const { exitCode, diagnostics } = run([...alone, "--mpi"], { NODE_PATH: "" });
    expect([exitCode, diagnostics[0].message]).toEqual([2, expect.stringContaining("npm install koffi")]);
  });

  it("MPI", () => {
    const { exitCode, diagnostics } = run(solveWords("lasso.admm", "--mpi"), {
      ADMM_MPI_LIBRARY: join(folder, "none.so"),
    });
    expect([exitCode, diagnostics[0].message]).toEqual([2, expect.stringContaining("install openmpi-bin or mpich")]);
  });
});

describe.each([OPEN_MPI, MPICH])("under %s", (launcher) => {
  it.skipIf(!isInstalled(launcher))("rank 0 prints one answer and writes the export", () => {
    const result = onRanks(launcher, 2, "exchange.admm", "--out", `${launcher}.json`);
    expectAnswerOf("exchange.admm", result);
    expect(JSON.parse(readFileSync(join(folder, `${launcher}.json`), "utf8")).variables).toEqual(result.variables);
  });
});

describe.skipIf(!isInstalled(OPEN_MPI))("a job", () => {
  it("ends with 2 and one error for a shard that is missing, and for an export that only rank 0 can refuse", () => {
    expect(onRanks(OPEN_MPI, 3, "missing.admm")).toMatchObject({ exitCode: 2, diagnostics: [{ line: 1 }] });
    const refused = onRanks(OPEN_MPI, 2, "lasso.admm", "--out", "lasso.admm/out.json");
    expect(refused).toMatchObject({ exitCode: 2, diagnostics: [{ code: "usage" }] });
  });

  /** Starts an endless run on two ranks, and sends rank 1 a signal so many milliseconds after the first checkpoint. */
  async function signalled(name, signal, delay = 0) {
    const settings = Object.entries(ENDLESS).flatMap((setting) => ["--set", setting.join("=")]);
    const flags = [...settings, "--checkpoint", name, "--checkpoint-every", "0.1", "--out", `${name}.json`];
    const noted = ["sh", "-c", `echo $$ > ${name}-$OMPI_COMM_WORLD_RANK.pid; exec "$@"`, "sh"];
    const job = spawn(OPEN_MPI, ["-n", "2", ...noted, ...solveWords("copies.admm", "--mpi", ...flags)], options);
    let stdout = "";
    job.stdout.on("data", (text) => (stdout += text));
    const ended = new Promise((done) => job.on("close", done));
    await vi.waitFor(() => expect(existsSync(join(folder, name))).toBe(true), { timeout: options.timeout });
    await new Promise((done) => setTimeout(done, delay));
    process.kill(Number(readFileSync(join(folder, `${name}-1.pid`), "utf8")), signal);
    return { status: await ended, stdout, wasTimedOut: job.killed };
  }

  it("fails when a rank is killed, with no export, and resumes on more ranks", async () => {
    const { status, stdout, wasTimedOut } = await signalled("killed", "SIGKILL");
    expect([status > 2, stdout, wasTimedOut, existsSync(join(folder, "killed.json"))]).toEqual([
      true,
      "",
      false,
      false,
    ]);
    const resumed = onRanks(OPEN_MPI, 3, "copies.admm", "--checkpoint", "killed");
    expectAnswerOf("copies.admm", resumed);
    expect(resumed.diagnostics).toMatchObject([{ code: "resumed" }]);
  });

  it("is cancelled as a whole when one rank is interrupted", async () => {
    // Nothing shows when a rank's thread has begun to listen. Before that the signal kills it, so the next try waits longer.
    let job;
    for (const delay of [700, 5000, 30_000]) if (!job?.stdout) job = await signalled(`after-${delay}`, "SIGINT", delay);
    expect(resultOf(job)).toMatchObject({ exitCode: 1, status: "cancelled" });
  });
});

describe.skipIf(!isInstalled(OPEN_MPI))("launched for the editor", () => {
  const environment = Object.entries(ON_THIS_MACHINE).map(([name, value]) => `${name}=${value}`);
  const launcher = ["env", ...environment, OPEN_MPI, "-n", "2", process.execPath, command];

  it("takes the editor's settings, and relays progress, every rank's files and the report", async () => {
    const file = join(folder, "a $lasso; b.admm");
    writeFileSync(file, LASSO);
    const [onProgress, onRead] = [vi.fn(), vi.fn()];
    const outcome = await solveOnCluster(launcher, { file, defaults: { tolerance: 1e-8 } }, { onProgress, onRead });
    expect(outcome).toMatchObject({ kind: "done", output: { status: "solved", file, settings: { tolerance: 1e-8 } } });
    expect(outcome.output.variables[0].values).toBeInstanceOf(Float64Array);
    expect(onProgress).toHaveBeenCalledWith(expect.objectContaining({ stage: "ADMM" }));
    expect(onRead.mock.calls[0][0]).toHaveLength(8);
  });

  it("can be cancelled", async () => {
    const cancellation = new AbortController();
    const onProgress = ({ iteration }) => iteration > 0 && cancellation.abort();
    const request = { file: join(folder, "copies.admm"), settings: ENDLESS };
    const outcome = await solveOnCluster(launcher, request, { signal: cancellation.signal, onProgress });
    expect(outcome.output?.status ?? outcome.kind).toMatch(/^(cancelled|stopped)$/);
  });

  it("names a program that cannot be started", async () => {
    const outcome = await solveOnCluster([join(folder, "none")], { file: join(folder, "lasso.admm") }, {});
    expect(outcome).toMatchObject({ kind: "failed", message: expect.stringContaining("admm.clusterCommand") });
  });
});

const NAMESPACES = ["unshare", "--user", "--map-root-user", "--net"];
const hasNamespaces =
  [OPEN_MPI, "ip"].every(isInstalled) && spawnSync(NAMESPACES[0], [...NAMESPACES.slice(1), "true"]).status === 0;

// The launcher and rank 0 are in one new namespace and rank 1 in another, joined by a pair of virtual interfaces.
const TWO_NAMESPACES = `set -e
unshare --net tail --pid=$$ -f /dev/null >/dev/null 2>&1 & other=$!
trap 'kill $other' EXIT
while [ "$(readlink /proc/$other/ns/net)" = "$(readlink /proc/$$/ns/net)" ]; do sleep 0.05; done
ip link set lo up
ip link add near type veth peer name far netns $other
ip address add 192.0.2.1/24 dev near
ip link set near up
nsenter -t $other -n sh -c 'ip link set lo up; ip address add 192.0.2.2/24 dev far; ip link set far up'
printf '#!/bin/sh\\nshift\\nexec nsenter -t %s -n sh -c "$*"\\n' $other > enter
chmod +x enter
export OMPI_MCA_plm=rsh OMPI_MCA_plm_rsh_agent=$PWD/enter OMPI_MCA_btl=self,tcp OMPI_MCA_rtc=^hwloc
export OMPI_MCA_oob_tcp_if_include=192.0.2.0/24 OMPI_MCA_btl_tcp_if_include=192.0.2.0/24
${OPEN_MPI} --host 192.0.2.1,192.0.2.2 -n 2 sh -c 'readlink /proc/self/ns/net > net-$OMPI_COMM_WORLD_RANK; exec "$@"' sh "$@"`;

it.skipIf(!hasNamespaces)("solves over TCP between two network namespaces", () => {
  expectAnswerOf(
    "lasso.admm",
    run([...NAMESPACES, "sh", "-c", TWO_NAMESPACES, "sh", ...solveWords("lasso.admm", "--mpi")]),
  );
  expect(readFileSync(join(folder, "net-0"), "utf8")).not.toBe(readFileSync(join(folder, "net-1"), "utf8"));
});
