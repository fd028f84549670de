// Installs the package as a user would, from a tarball and from a git URL, and uses it outside the checkout.
// The git URL gives the last commit, and npm builds that with its own install of the development dependencies.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { version } from "../../package.json";
import { runScript } from "../../scripts/run-script";
import { isInstalled, ON_THIS_MACHINE, OPEN_MPI } from "../cluster/launch";

const ROOT = resolve(__dirname, "../..");
const SHIPPED = /^(package\.json|README\.md|LICENSE|dist|docs|examples)$/;

/** The mean of 1, 2 and 6 is 3, and the squared distances from it add up to 14. */
const FILES = {
  "package.json": "{}",
  "y.csv": "y\n1\n2\n6\n",
  "mean.admm": 'var m\nminimize sum_squares(m - load("y.csv"))\n',
  "shards.admm": 'data y{k in 1:3} = load("y.csv")[k]\nvar m\nminimize sum{k in 1:3}(sum_squares(m - y{k}))\n',
  "formats.admm": `var m
minimize sum_squares(m - load("plants-zstd.parquet", columns = "capacity")) + sum_squares(m - load("grey.png")) + sum_squares(m - load("grey.jpg"))`,
  "use.cjs": 'console.log(JSON.stringify(require("admm-workbench").solve("mean.admm")));',
  "use.mjs": 'import { solve } from "admm-workbench";\nconsole.log(JSON.stringify(solve("mean.admm")));',
};

const TYPED_USE = `import { analyze, check, compile, solve, sweep, type SolveResult } from "admm-workbench";
const result: SolveResult = solve("mean.admm", { settings: { method: "jacobi" } });
const objective: number | null = result.objective;
const analysis = analyze("mean.admm");
export const used = [objective, analysis.status === "analyzed" && analysis.stepsize.recommended];
export const more = [check("mean.admm").size?.rows, sweep("mean.admm", "rho", [1]).runs[0].result.status];
export const later: Promise<SolveResult> = compile("mean.admm").solveAsync({ signal: undefined, warmStart: false });
// @ts-expect-error
solve("mean.admm", { settings: { method: "newton" } });
`;

function run(cwd: string, program: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: "utf8" });
  assert.equal(status, 0, `${program} ${args.join(" ")} failed:\n${error?.message ?? stdout + stderr}`);
  return stdout;
}

/** npm names its own script for the scripts that it runs, which spares a shell on Windows. */
const npm = (cwd: string, ...args: string[]) => run(cwd, process.execPath, process.env.npm_execpath!, ...args);

/** The bytecode in the package is from the Node that built it, and another release of Node 20 would crash on it. */
function useWithOtherNode(project: string) {
  const other = process.env.ADMM_OTHER_NODE;
  if (!other) return console.log("ADMM_OTHER_NODE names no second Node: skipped.");
  const otherVersion = run(project, other, "--version").trim();
  assert.notEqual(otherVersion, process.version);
  const command = join(project, "node_modules/admm-workbench/dist/admm.js");
  for (const model of ["mean.admm", "formats.admm"])
    assert.equal(JSON.parse(run(project, other, command, "solve", model, "--json")).status, "solved");
  console.log(`The command works on Node ${otherVersion} too.`);
}

/** Through the link that npm makes, from which the command must still find koffi. */
function useOnRanks(project: string) {
  if (!isInstalled(OPEN_MPI)) return console.log("Open MPI is not installed: skipped.");
  Object.assign(process.env, ON_THIS_MACHINE);
  const output = run(project, OPEN_MPI, "-n", "2", "node_modules/.bin/admm", "solve", "shards.admm", "--mpi", "--json");
  assert.ok(Math.abs(JSON.parse(output).objective - 14) < 1e-4);
  console.log("The command works on two MPI ranks.");
}

function installAndUse(project: string, source: string) {
  mkdirSync(project);
  for (const [name, text] of Object.entries({ ...FILES, "use.cts": TYPED_USE, "use.mts": TYPED_USE })) {
    writeFileSync(join(project, name), text);
  }
  for (const name of ["plants-zstd.parquet", "grey.png", "grey.jpg"])
    copyFileSync(join(ROOT, "test/formats/fixtures", name), join(project, name));
  npm(project, "install", "--prefer-offline", "--no-audit", "--no-fund", source);

  const installed = join(project, "node_modules", "admm-workbench");
  assert.deepEqual(
    readdirSync(installed).filter((name) => !SHIPPED.test(name)),
    [],
  );
  assert.match(readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8"), /^commander .*\n\n.*MIT/m);

  const admm = (...args: string[]) => npm(project, "exec", "--offline", "--", "admm", ...args);
  assert.equal(admm("--version").trim(), version);
  const outputs = [
    admm("solve", "mean.admm", "--json"),
    ...["use.cjs", "use.mjs"].map((file) => run(project, process.execPath, file)),
  ];
  for (const { status, objective, variables } of outputs.map((output) => JSON.parse(output))) {
    assert.equal(status, "solved");
    assert.ok(Math.abs(objective - 14) < 1e-4 && Math.abs(variables.m - 3) < 1e-4);
  }

  // Their libraries are in the bundles, and nothing is installed beside the package.
  assert.equal(JSON.parse(admm("solve", "formats.admm", "--json")).status, "solved");
  const byLibrary = 'console.log(require("admm-workbench").solve("formats.admm").status)';
  assert.equal(run(project, process.execPath, "-e", byLibrary).trim(), "solved");
  const onThread = 'require("admm-workbench").compile("mean.admm").solveAsync().then((r) => console.log(r.status))';
  assert.equal(run(project, process.execPath, "-e", onThread).trim(), "solved");

  const compiler = [require.resolve("typescript/bin/tsc"), "--noEmit", "--strict", "--lib", "es2020"];
  run(project, process.execPath, ...compiler, "--module", "nodenext", "use.cts", "use.mts");
  run(project, process.execPath, ...compiler, "--module", "commonjs", "--moduleResolution", "node10", "use.cts");
  console.log(`The command, the library and its types work when installed from ${source}`);
}

runScript(async () => {
  assert.ok(process.env.npm_execpath, "Run this with npm run test:package.");
  const folder = mkdtempSync(join(tmpdir(), "admm-package-"));
  try {
    npm(ROOT, "pack", "--pack-destination", folder);
    installAndUse(join(folder, "from-tarball"), join(folder, `admm-workbench-${version}.tgz`));
    useWithOtherNode(join(folder, "from-tarball"));
    useOnRanks(join(folder, "from-tarball"));
    installAndUse(join(folder, "from-git"), `git+${pathToFileURL(ROOT)}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
