// The rows on MPI ranks. BENCH_SHARD_GB sets the size of the large data, which is written to the benchmark's folder.
import { rmSync } from "node:fs";
import { randomStream } from "../../../solver/model/random-stream";
import { isInstalled, OPEN_MPI } from "../../cluster/launch";
import { type Bench, formatBytes, formatSeconds, type Line, type Row } from "../bench";
import { npy } from "../npy";

const LARGE_BYTES = 1e9 * Number(process.env.BENCH_SHARD_GB ?? 6);
/** Near the most that one process can hold, which is where a user has to choose. */
const FITTING_BYTES = LARGE_BYTES / 2;
const [SHARDS, COLUMNS, LARGE_RANKS] = [24, 500, 4];
const ALLOWANCE_BYTES = 200e6;

/** Uniform features, of which every tenth matters. Gives the models, and the paths of the large files. */
function writeShards(bench: Bench, name: string, bytes: number) {
  const rows = Math.ceil(bytes / (8 * SHARDS * COLUMNS));
  const random = randomStream(1, 1);
  const A = new Float64Array(rows * COLUMNS);
  const paths = Array.from({ length: SHARDS }, (_, shard) => {
    const b = Float64Array.from({ length: rows }, () => 8 * (random() - 0.5));
    for (let j = 0, at = 0; j < COLUMNS; j++) {
      const weight = j % 10 === 0 ? Math.cos(j) : 0;
      for (let i = 0; i < rows; i++) b[i] += weight * (A[at++] = 2 * random() - 1);
    }
    bench.write(`${name}-b-${shard + 1}.npy`, npy(b));
    return bench.write(`${name}-A-${shard + 1}.npy`, npy(A, [rows, COLUMNS]));
  });
  const over = `{k in 1:${SHARDS}}`;
  const model = (kind: string, loss: string, weight: number) =>
    bench.write(
      `${name}-${kind}.admm`,
      `data A${over} = load("${name}-A-{k}.npy")
data b${over} = load("${name}-b-{k}.npy")
var z[${COLUMNS}]
minimize sum${over}(${loss}) + ${weight * rows * SHARDS} * norm1(z)
options
  time_limit = 3600
`,
    );
  const models = {
    LASSO: model("lasso", "sum_squares(A{k} * z - b{k})", 0.02),
    "Logistic regression": model("logistic", "sum(logistic(-sign(b{k}) .* (A{k} * z)))", 0.002),
  };
  return { models: Object.entries(models), paths };
}

function shardsRow(name: string, bytes: number, measure: (bench: Bench, work: string, model: string) => Line): Row {
  return {
    name,
    measure(bench) {
      if (!isInstalled(OPEN_MPI)) return (console.error(`Skipping ${name}: Debian has MPI as openmpi-bin.`), []);
      const { models, paths } = writeShards(bench, name, bytes);
      const lines = models.map(([kind, model]) => measure(bench, `${kind}, ${formatBytes(bytes)} of shards`, model));
      for (const path of paths) rmSync(path);
      return lines;
    },
  };
}

const memory = shardsRow("cluster-memory", LARGE_BYTES, (bench, work, model) => {
  const { output, seconds, read, peakBytes } = bench.solveOnRanks(model, LARGE_RANKS);
  const share = LARGE_BYTES / LARGE_RANKS;
  const isRefused = bench.isRefused(model);
  return {
    work: `${work}: peak memory of one of ${LARGE_RANKS} ranks`,
    product: formatBytes(peakBytes),
    against: `its share, ${formatBytes(share)}`,
    figure: peakBytes / share,
    target: { atMost: 1.5 + ALLOWANCE_BYTES / share },
    fault: output.status !== "solved" ? output.status : isRefused ? undefined : "one process can read it too",
    note: `${output.iterations} iterations in ${formatSeconds(seconds)}, reading ${formatSeconds(read)}${isRefused ? "; one process refuses it" : ""}`,
  };
});

const speed = shardsRow("cluster-speed", FITTING_BYTES, (bench, work, model) => {
  const [alone, two] = bench.inTurn(
    () => bench.solveOnce(model),
    () => bench.solveOnRanks(model, 2),
  );
  const isSame = Math.abs(Number(two.output.objective) / Number(alone.output.objective) - 1) <= 1e-4;
  return {
    work,
    product: `${formatSeconds(two.seconds)} on two ranks`,
    against: `${formatSeconds(alone.seconds)} on one thread`,
    figure: alone.seconds / two.seconds,
    target: { atLeast: 1.6 },
    fault: two.output.status !== "solved" ? two.output.status : isSame ? undefined : "the answers differ",
    note: `${two.output.iterations} iterations; with reading and start-up, ${formatSeconds(two.process)} against ${formatSeconds(alone.process)}`,
  };
});

export const CLUSTER_ROWS = [speed, memory];
