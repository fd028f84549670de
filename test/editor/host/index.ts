import Mocha from "mocha";
import { readdirSync } from "node:fs";
import { join } from "node:path";

/** VS Code calls this inside the extension host. ADMM_HOST_TESTS, a regular expression, picks tests by name. */
export async function run() {
  const mocha = new Mocha({
    timeout: 120_000,
    slow: 0,
    color: false,
    grep: process.env.ADMM_HOST_TESTS,
    failZero: true,
  });
  const suites = readdirSync(__dirname).filter((name) => name.endsWith(".suite.js"));
  for (const name of suites.sort()) mocha.addFile(join(__dirname, name));
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} in-host tests failed.`);
}
