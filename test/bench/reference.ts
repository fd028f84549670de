// Records the status, iterations and time of every case in some folders of models, or compares them with a record:
//   npm run bench:reference -- ../shared/models ../shared/lpqp/netlib --save before.json
//   npm run bench:reference -- ../shared/models ../shared/lpqp/netlib --against before.json
// A folder lists its cases in expected.json. The comparison fails if a case that had its expected status has lost it.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { parseArgs } from "node:util";

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    command: { type: "string", default: "dist/admm.js" },
    set: { type: "string", multiple: true, default: [] },
    only: { type: "string", default: "" },
    save: { type: "string" },
    against: { type: "string" },
  },
});

/** Changes in iterations or time smaller than this factor are not listed. */
const NOTABLE = 1.5;
/** Keeps cases that take next to no time from deciding the mean. */
const SHIFT_SECONDS = 0.1;

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

function solve(file, want) {
  const settings = ["threads=1", "time_limit=10", ...flags.set].flatMap((setting) => ["--set", setting]);
  const words = [flags.command, "solve", file, "--json", ...settings];
  const run = spawnSync(process.execPath, words, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (!run.stdout) return { status: "crashed", isRight: false, iterations: 0, seconds: 0 };
  const { status, objective, iterations = 0, seconds } = JSON.parse(run.stdout);
  const isClose =
    !("objective" in want) || Math.abs(objective - want.objective) <= 1e-4 * (1 + Math.abs(want.objective));
  const isRight = status === (want.status ?? status) && (status !== "solved" || isClose);
  return { status, isRight, iterations, seconds: seconds.setup + seconds.solve };
}

const before = flags.against ? readJson(flags.against) : {};
const record = {};
const describe = ({ status, isRight, iterations, seconds }) =>
  `${status}${isRight ? "" : " (not as expected)"}, ${iterations} iterations, ${seconds.toFixed(3)} s`;
const ratiosOf = (now, old) => [
  (now.iterations + 10) / (old.iterations + 10),
  (now.seconds + SHIFT_SECONDS) / (old.seconds + SHIFT_SECONDS),
];

for (const folder of folders) {
  const pairs = [];
  const cases = Object.entries(readJson(join(folder, "expected.json"))).filter(([name]) => name.match(flags.only));
  let right = 0;
  for (const [name, want] of cases) {
    const key = `${basename(folder)}/${name}`;
    const now = (record[key] = solve(join(folder, extname(name) ? name : `${name}.admm`), want));
    const old = before[key];
    if (now.isRight) right++;
    if (old) pairs.push(ratiosOf(now, old));
    if (old?.isRight && !now.isRight) process.exitCode = 1;
    const isNotable = old && ratiosOf(now, old).some((ratio) => ratio > NOTABLE || ratio < 1 / NOTABLE);
    if (!old || isNotable || old.isRight !== now.isRight)
      console.log(`${key}: ${describe(now)}${old ? `; was ${describe(old)}` : ""}`);
  }
  const mean = (k) => Math.exp(pairs.reduce((sum, pair) => sum + Math.log(pair[k]), 0) / pairs.length).toFixed(2);
  const change = pairs.length > 0 ? `; iterations ${mean(0)} and time ${mean(1)} times the record's` : "";
  console.log(`== ${basename(folder)}: ${right} of ${cases.length} as expected${change}`);
}
if (flags.save) writeFileSync(flags.save, JSON.stringify(record, null, 1));
