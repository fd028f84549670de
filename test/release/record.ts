// Usage: record.ts CHECKOUT   Records what a built checkout of a release does, as the fixtures that later ones are held to.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { runScript } from "../../scripts/run-script";
import { COMMANDS, exportsIn, FIXTURES, flagsIn, MODELS, STORED_MODEL, VERBS } from "./surface";

runScript(async () => {
  const release = resolve(process.argv[2]);
  const admm = (...args: string[]) =>
    spawnSync(process.execPath, [join(release, "dist/admm.js"), ...args], { cwd: MODELS, encoding: "utf8" });
  const out = mkdtempSync(join(tmpdir(), "admm-record-"));
  const solves = readdirSync(MODELS)
    .filter((name) => name.includes("."))
    .map((name) => ["solve", name]);
  const runs = [...solves, ...COMMANDS].map((args) => {
    const { status: code, stdout } = admm(...args, "--json");
    // Of a long list, the start is enough to show the fields.
    return { args, code, result: JSON.parse(stdout, (_, value) => (Array.isArray(value) ? value.slice(0, 3) : value)) };
  });
  admm("solve", "bakery.admm", "--out", out);
  admm("sweep", "terms.admm", "lambda", "--values", "1,2", "--out", out);
  const { commands, configuration, languages } = JSON.parse(
    readFileSync(join(release, "package.json"), "utf8"),
  ).contributes;
  const surface = {
    exports: exportsIn(readFileSync(join(release, "solver/index.ts"), "utf8")),
    flags: Object.fromEntries(VERBS.map((verb) => [verb, flagsIn(admm(verb, "--help").stdout)])),
    files: Object.fromEntries(
      readdirSync(out).map((name) => [
        name,
        name.endsWith(".csv") ? readFileSync(join(out, name), "utf8").split(/\r?\n/)[0] : "",
      ]),
    ),
    commands: commands.map(({ command }) => command),
    settings: Object.assign({}, ...configuration.map(({ properties }) => properties)),
    languages: languages.map(({ id, extensions }) => ({ id, extensions })),
    runs,
  };
  const text = JSON.stringify(surface, (key, value) => (key === "description" ? undefined : value));
  writeFileSync(join(FIXTURES, "surface.json"), `${text.replaceAll(MODELS, ".")}\n`);

  // The panel's results, through the release's own store.
  const modules = ["solver/run/solve", "solver/run/analyze", "solver/run/sweep", "extension/panel/job-store"];
  const stdin = { contents: modules.map((path) => `export * from "./${path}";`).join(""), resolveDir: release };
  const outfile = join(out, "release.js");
  await build({ stdin, outfile, bundle: true, platform: "node" });
  const { runSolve, runAnalyze, runSweep, JobStore } = createRequire(__filename)(outfile);
  rmSync(out, { recursive: true });
  const request = { file: "bakery.admm", text: readFileSync(join(MODELS, "bakery.admm"), "utf8"), detailed: true };
  const plan = { name: "rho", values: [1, 2] };
  const jobs = [
    { request: { kind: "solve" }, result: { kind: "solve", report: runSolve(request) }, ordinal: 1 },
    { request: { kind: "analyze" }, result: { kind: "analyze", report: runAnalyze(request) } },
    { request: { kind: "sweep", plan }, result: { kind: "sweep", report: runSweep(request, plan) } },
  ];
  await new JobStore(FIXTURES).save(
    STORED_MODEL,
    jobs.map((job, at) => ({ ...job, id: at + 1, overrides: {}, freshness: "current" })),
  );
});
