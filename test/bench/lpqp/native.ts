import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Answer } from "./judge";
import type { Limits } from "./peers";
import type { PlainProgram } from "./plain-program";

export const NATIVE_PACKAGES = { highs: "highspy", clarabel: "clarabel" };
const PYTHON = process.env.BENCH_PYTHON ?? "/usr/bin/python3";

export function isInstalled(solver: string) {
  const isMissing =
    solver in NATIVE_PACKAGES && spawnSync(PYTHON, ["-c", `import ${NATIVE_PACKAGES[solver]}`]).status !== 0;
  if (isMissing) console.log(`Skipping ${solver}, since ${PYTHON} has no ${NATIVE_PACKAGES[solver]}.`);
  return !isMissing;
}

/** JSON has no infinity, but NumPy reads the word. */
const asList = (_key, value) =>
  ArrayBuffer.isView(value)
    ? Array.from(value as Float64Array, (each) => (Number.isFinite(each) ? each : String(each)))
    : value;

export function solveNatively(solver: string, program: PlainProgram, limits: Limits, timeout: number): Answer {
  const { hessian, matrix, linear } = program;
  const [columns, rows] = [program.columns, program.rows].map(({ lower, upper }) => ({ lower, upper }));
  const { stdout, status, error } = spawnSync(PYTHON, [join(__dirname, "../peers/program.py"), solver], {
    input: JSON.stringify({ hessian, matrix, linear, columns, rows, limits }, asList),
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    timeout,
    maxBuffer: 2 ** 29,
  });
  return status === 0 ? JSON.parse(String(stdout)) : { status: error ? "hung" : "crashed", seconds: limits.time_limit };
}
