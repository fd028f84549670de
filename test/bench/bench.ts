import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import type { SolveResult, SweepResult } from "../../solver/report/public-types";
import { ON_THIS_MACHINE, OPEN_MPI } from "../cluster/launch";

const CLI = "dist/admm.js";
const ONE_THREAD = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };

export type Settings = Record<string, string | number>;

export interface Line {
  work: string;
  product: string;
  against: string;
  /** Absent when there is nothing to compare with. */
  figure?: number;
  target: { atMost: number } | { atLeast: number };
  /** Why the figure does not count, if it does not. */
  fault?: string;
  note?: string;
}

export interface Row {
  name: string;
  measure(bench: Bench): Line[];
}

export interface Timed<Output> {
  output: Output;
  /** Set-up and solve. */
  seconds: number;
  read: number;
  process: number;
  peakBytes: number;
}

export const formatSeconds = (seconds: number) =>
  seconds < 0.01 ? `${(1000 * seconds).toPrecision(2)} ms` : `${seconds.toPrecision(3)} s`;
export const formatBytes = (bytes: number) => `${Math.round(bytes / 1e6)} MB`;

export function apart({ read, process, peakBytes }: Timed<unknown>) {
  return `reading ${formatSeconds(read)}, whole process ${formatSeconds(process)}, peak ${formatBytes(peakBytes)}`;
}

/** Runs everything in fresh processes, on files in one folder. */
export class Bench {
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly folder: string,
    private readonly runs: number,
  ) {}

  /** Returns the file's path. */
  write(name: string, content: string | Uint8Array): string {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  /** For data that several rows share. */
  once<Made>(name: string, make: () => Made): Made {
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as Made;
  }

  /** The run with the median time. One that takes long is not repeated, since it is less noisy anyway. */
  median<Run extends { seconds: number }>(run: () => Run): Run {
    const started = performance.now();
    const runs = [run()];
    const count = performance.now() - started > 4000 ? 1 : this.runs;
    while (runs.length < count) runs.push(run());
    return runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  }

  /** On one thread, unless the settings say otherwise. */
  solve(model: string, settings: Settings = {}): Timed<SolveResult> {
    return this.median(() => this.solveOnce(model, settings));
  }

  solveInTurn(model: string, both: [Settings, Settings]): Timed<SolveResult>[] {
    return this.inTurn(...both.map((settings) => () => this.solveOnce(model, settings)));
  }

  /** Runs two in turn, so that a slow spell of the machine hits both. Gives the pair with the median ratio. */
  inTurn<Output>(...both: (() => Timed<Output>)[]): Timed<Output>[] {
    const pairs = Array.from({ length: this.runs }, () => both.map((run) => run()));
    const ratio = ([first, second]: Timed<unknown>[]) => first.seconds / second.seconds;
    return pairs.sort((a, b) => ratio(a) - ratio(b))[pairs.length >> 1];
  }

  /** Under Open MPI. The peak is that of the rank with the highest. */
  solveOnRanks(model: string, count: number): Timed<SolveResult> {
    return this.product<SolveResult>(["solve", model, "--mpi"], (result) => [result], [OPEN_MPI, "-n", String(count)]);
  }

  /** Whether one process finds the model too large to read. */
  isRefused(model: string): boolean {
    const { status, stdout } = spawnSync(process.execPath, [CLI, "check", model, "--json"], { encoding: "utf8" });
    return status === 2 && /limit-exceeded|out-of-memory|too-large/.test(stdout);
  }

  sweep(model: string, name: string, values: number[]): Timed<SweepResult> {
    const words = ["sweep", model, name, "--values", values.join(), "--set", "threads=1"];
    return this.median(() => this.product<SweepResult>(words, ({ runs }) => runs.map(({ result }) => result)));
  }

  emptyProcess(): number {
    return this.median(() => this.spawn(process.execPath, ["--print", "0"])).seconds;
  }

  /** Runs a script of children/, bundled so that no compiler is loaded beside it, and returns the JSON that it prints. */
  child<Output>(name: string, ...words: string[]): Output {
    return JSON.parse(this.spawn(process.execPath, [this.bundle(name), ...words]).stdout);
  }

  /** Runs a script of peers/ on one thread. Nothing, and a message, if the peer is not installed. */
  peer<Output>(name: keyof typeof PEERS, ...words: (string | number)[]): Output | undefined {
    const { command, probe, script, install } = PEERS[name];
    const isInstalled = this.once(name, () => {
      const found = spawnSync(command, probe).status === 0;
      if (!found) console.error(`Skipping ${name}, which is not installed. Debian has it as ${install}.`);
      return found;
    });
    if (!isInstalled) return undefined;
    return JSON.parse(this.spawn(command, [join(__dirname, "peers", script), ...words.map(String)], ONE_THREAD).stdout);
  }

  solveOnce(model: string, settings: Settings = {}): Timed<SolveResult> {
    const flags = Object.entries({ threads: 1, ...settings }).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
    return this.product<SolveResult>(["solve", model, ...flags], (result) => [result]);
  }

  private product<Output>(
    words: string[],
    resultsOf: (output: Output) => SolveResult[],
    launcher: string[] = [],
  ): Timed<Output> {
    const flags = ["--require", this.bundle("peak-memory"), CLI, ...words, "--json"];
    const [program, ...rest] = [...launcher, process.execPath, ...flags];
    const { stdout, stderr, seconds } = this.spawn(program, rest, ON_THIS_MACHINE);
    const output: Output = JSON.parse(stdout);
    const total = (part: keyof SolveResult["seconds"]) =>
      resultsOf(output).reduce((sum, result) => sum + result.seconds[part], 0);
    const peakBytes = Math.max(...Array.from(stderr.matchAll(/peak bytes (\d+)/g), (match) => Number(match[1])));
    return { output, seconds: total("setup") + total("solve"), read: total("read"), process: seconds, peakBytes };
  }

  private bundle(name: string): string {
    const outfile = join(this.folder, `${name}.js`);
    const entryPoints = [join(__dirname, "children", `${name}.ts`)];
    this.once(outfile, () => buildSync({ entryPoints, outfile, bundle: true, platform: "node" }));
    return outfile;
  }

  /** The command line exits with 1 when it stops at a limit, which some rows ask for. */
  private spawn(command: string, words: string[], env = {}) {
    const started = performance.now();
    const options = { encoding: "utf8", maxBuffer: 2 ** 29, env: { ...process.env, ...env } } as const;
    const { status, stdout, stderr } = spawnSync(command, words, options);
    if ((status !== 0 && status !== 1) || !stdout) {
      throw new Error(`${command} ${words.join(" ")} failed: ${stderr} ${stdout?.slice(0, 1000)}`);
    }
    return { stdout, stderr, seconds: (performance.now() - started) / 1000 };
  }
}

const python = (module: string, script: string, install: string) => ({
  command: process.env.BENCH_PYTHON ?? "/usr/bin/python3",
  probe: ["-c", `import ${module}`],
  script,
  install,
});

const PEERS = {
  "scikit-learn": python("sklearn", "lasso.py", "python3-sklearn"),
  "NumPy's SVD": python("numpy", "robust_pca.py", "python3-numpy"),
  OpenBLAS: python("numpy", "kernels.py", "python3-numpy with libopenblas0"),
  pandas: python("pandas", "read_csv.py", "python3-pandas"),
  glmnet: { command: "Rscript", probe: ["-e", "library(glmnet)"], script: "path.R", install: "r-cran-glmnet" },
};
