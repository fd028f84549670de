import { execSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import { Command, Option } from "commander";
import { isSettingKey, parseSettingText, settingFault } from "../../../solver/model/settings";
import { type Answer, type Expected, judge, type Judgement, meanSeconds } from "./judge";
import { isInstalled, NATIVE_PACKAGES, solveNatively } from "./native";
import { readPlainProgram } from "./plain-program";

const SOLVERS = ["auto", "admm-alone", ...Object.keys(NATIVE_PACKAGES)];
/** A solver that overruns its limit by this factor, besides some time for reading, is ended. */
const OVERRUN = 3;

type Result = Judgement & { seconds: number };

const command = new Command("npm run bench:lpqp --")
  .description("Solves each LP and QP of a set in a fresh process, and judges the returned point.")
  .argument("<folder>", "holds expected.json and the files that it names, or folders that do")
  .argument("[names...]", "only these problems, without their extensions")
  .addOption(new Option("--solvers <solvers...>", "who takes part").choices(SOLVERS).default(SOLVERS))
  .option("--set <key=value...>", "settings; tolerance and time_limit hold for the peers too", [])
  .parse();

function readSettings(assignments: string[]) {
  const settings = { tolerance: 1e-6, time_limit: 10, threads: 1 };
  for (const assignment of assignments) {
    const [key, text = ""] = assignment.split("=");
    const fault = isSettingKey(key) ? settingFault(key, parseSettingText(text)) : `There is no setting "${key}".`;
    if (fault) command.error(fault, { exitCode: 2 });
    settings[key] = parseSettingText(text);
  }
  return settings;
}

function findSets(folder: string) {
  const inside = existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
  const sets = [folder, ...inside].filter((path) => existsSync(join(path, "expected.json")));
  if (sets.length === 0) command.error(`There is no expected.json in ${folder} or its folders.`, { exitCode: 2 });
  return sets;
}

function solveApart(solver: string, file: string, program, settings): Answer {
  const timeout = 1000 * (OVERRUN * settings.time_limit + 5);
  if (solver in NATIVE_PACKAGES) return solveNatively(solver, program, settings, timeout);
  const given = Object.entries({ ...settings, ...(solver === "admm-alone" && { finish: false }) });
  const flags = given.flatMap(([key, value]) => ["--set", `${key}=${value}`]);
  const { stdout, error } = spawnSync(process.execPath, ["dist/admm.js", "solve", file, "--json", ...flags], {
    stdio: ["ignore", "pipe", "ignore"],
    timeout,
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 29,
  });
  if (error || !stdout.length) return { status: error ? "hung" : "crashed", seconds: settings.time_limit };
  const { status, variables, seconds, iterations, conflict } = JSON.parse(stdout.toString());
  const x = program.columns.members.map(({ name }) => variables[name]);
  return { status, x, seconds: seconds.setup + seconds.solve, iterations, conflict: conflict?.length };
}

function runSet(set: string, names: string[], solvers: string[], settings) {
  const results = new Map(solvers.map((solver) => [solver, [] as Result[]]));
  for (const [entry, expected] of Object.entries<Expected>(
    JSON.parse(readFileSync(join(set, "expected.json"), "utf8")),
  )) {
    const [name, file] = [entry.replace(/\.(mps|qps|lp)(\.gz)?$/i, ""), join(set, entry)];
    if (names.length > 0 && !names.includes(name)) continue;
    let program;
    try {
      program = readPlainProgram(file);
    } catch (error) {
      console.log(`${name}: ${(error as Error).message}`);
    }
    for (const solver of solvers) {
      const answer = program ? solveApart(solver, file, program, settings) : { status: "invalid", seconds: 0 };
      const { verdict, reason } = judge(program, answer, expected);
      results.get(solver)!.push({ verdict, reason, seconds: answer.seconds });
      const figures = `${answer.seconds.toFixed(3).padStart(7)} s ${String(answer.iterations ?? "").padStart(8)}`;
      console.log(`${name.padEnd(12)} ${solver.padEnd(10)} ${verdict.padEnd(5)} ${figures}  ${reason}`.trimEnd());
    }
  }
  return results;
}

function tableRows(set: string, results: Map<string, Result[]>, timeLimit: number) {
  const ours = results.get("auto");
  return [...results].flatMap(([solver, own]) => {
    if (own.length === 0) return [];
    const counts = ["right", "wrong", "open"].map((wanted) => own.filter(({ verdict }) => verdict === wanted).length);
    const mean = meanSeconds(own, timeLimit);
    const ratio = ours ? (meanSeconds(ours, timeLimit) / mean).toPrecision(2) : "";
    return `| ${[`${set}, ${own.length}`, solver, ...counts, `${mean.toPrecision(3)} s`, ratio].join(" | ")} |`;
  });
}

const [folder, ...names] = command.args;
const settings = readSettings(command.opts().set);
const solvers = command.opts().solvers.filter(isInstalled);
const sets = findSets(folder);
execSync("npm run -s build -- cli", { stdio: "inherit" });
const results = sets.map((set) => runSet(set, names, solvers, settings));
const rows = results.flatMap((own, k) => tableRows(basename(sets[k]), own, settings.time_limit));
if (rows.length === 0) command.error(`No problem is called ${names.join(" or ")}.`, { exitCode: 2 });
if (results.length > 1) {
  const together = new Map(solvers.map((solver) => [solver, results.flatMap((own) => own.get(solver)!)]));
  rows.push(...tableRows("all", together as Map<string, Result[]>, settings.time_limit));
}
console.log(
  `\nTolerance ${settings.tolerance}, ${settings.time_limit} s a problem. ${cpus()[0].model}, Node ${process.version}.\n`,
);
console.log("| Set | Solver | Right | Wrong | Open | Mean time | auto's over it |");
console.log(["| --- | --- | --- | --- | --- | --- | --- |", ...rows].join("\n"));
