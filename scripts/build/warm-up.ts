// Usage: warm-up.ts BUNDLE   Runs the command line on small models, and saves the bytecode that they needed.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { CachedScript } from "../../solver/cli/cached-script";

const FILES = {
  "table.csv": "a,b,y\n1,0.5,2\n-1,2,1\n3,1.5,4\n",
  "lasso.admm": `param lambda = 0.1
data A = standardize(load("table.csv", columns = 1:2))
data b = center(load("table.csv", columns = "y"))
var x[cols(A)]
var r[rows(A)]
minimize sum_squares(r) + lambda * norm1(x)
subject to
  fit: A * x + r == b`,
  "general.admm": `var x{k in 1:2}[2] >= 0
minimize sum{k in 1:2}(norm2(x{k} - [1, 2]) + x{k}[1]^2)
subject to
  cap: sum(x{1} + x{2}) <= 3
options
  tolerance = 1e-4`,
  "cones.admm": `var x[6]
var S[2, 2] psd
minimize 100 * trace(S) - sum(x)
subject to
  long: norm2(x) <= 3
  short: norm2(x[1:2]) <= x[3]
  growth: exp(x[4]) + power(x[5], 1.5) <= 1000 * S[1, 2]`,
  "linear.mps": "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c -1 r 1\n y c -2 r 3\nRHS\n b r 4\nBOUNDS\n UP b x 2\nENDATA",
};

const COMMANDS = [["lasso.admm", "--json"], ["general.admm"], ["cones.admm", "--json"], ["linear.mps", "--json"]];

const script = new CachedScript(resolve(process.argv[2]));
const folder = mkdtempSync(join(tmpdir(), "admm-warm-up-"));
try {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  for (const [model, ...flags] of COMMANDS) {
    process.argv = [process.execPath, "admm", "solve", join(folder, model), "--set", "time_limit=2", ...flags];
    script.run();
  }
  script.saveCache();
  // Whether the models were solved is for the tests to say.
  process.exitCode = 0;
} finally {
  rmSync(folder, { recursive: true });
}
