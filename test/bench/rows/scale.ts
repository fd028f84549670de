// The rows that compare the product with itself: on more threads, on more data, and over many solves.
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { apart, type Bench, formatBytes, formatSeconds, type Line, type Row, type Settings } from "../bench";
import { denseRegression, noisySteps, sparseRegression } from "../data";
import { npy, sparseNpz } from "../npy";
import { lassoFiles, lassoModel } from "./peers";

function writeRegression(bench: Bench, name: string, rows: number, cols: number) {
  const { A, b, lambdaMax } = denseRegression(rows, cols, 0, Math.ceil(Math.min(rows, cols) / 5));
  bench.write(`${name}-A.npy`, npy(A.values, [rows, cols]));
  bench.write(`${name}-b.npy`, npy(b));
  return { loads: `data A = load("${name}-A.npy")\ndata b = load("${name}-b.npy")`, lambdaMax };
}

function consensusModel(bench: Bench) {
  const [blocks, rows, cols] = [16, 1000, 800];
  const { loads, lambdaMax } = writeRegression(bench, "consensus", blocks * rows, cols);
  const share = `${rows} * (k - 1) + 1 : ${rows} * k`;
  const text = `${loads}
var x{k in 1:${blocks}}[cols(A)]
var z[cols(A)]
minimize sum{k in 1:${blocks}}(sum_squares(A[${share}, :] * x{k} - b[${share}])) + ${0.01 * lambdaMax} * norm1(z)
subject to
  agree{k in 1:${blocks}}: x{k} - z == 0
`;
  return bench.write("consensus.admm", text);
}

const threadsRow = (name: string, work: string, settings: Settings): Row => ({
  name,
  measure(bench) {
    const target = { atLeast: 1.6 };
    if (availableParallelism() < 2) return [{ work, product: "skipped", against: "there is only one core", target }];
    const model = bench.once("consensus", () => consensusModel(bench));
    const [one, two] = bench.solveInTurn(model, [settings, { ...settings, threads: 2 }]);
    return [
      {
        work,
        product: `${formatSeconds(two.seconds)} on two threads`,
        against: `${formatSeconds(one.seconds)} on one`,
        figure: one.seconds / two.seconds,
        target,
        fault: isDeepStrictEqual(one.output.variables, two.output.variables) ? undefined : "the answers differ",
        note: `${two.output.status} after ${two.output.iterations} iterations; ${apart(two)}`,
      },
    ];
  },
});

/** `write` makes the model at a size; the row runs it at a tenth of `size` and at all of it. */
const growthRow = (
  name: string,
  work: string,
  size: number,
  write: (bench: Bench, size: number) => string,
  settings?: Settings,
): Row => ({
  name,
  measure(bench): Line[] {
    const [small, large] = [size / 10, size].map((each) => bench.solve(write(bench, each), settings));
    const [before, after] = [small, large].map(({ output }) => output.seconds.solve / output.iterations);
    const target = { atMost: 13 };
    return [
      {
        work: `Time per iteration, ${work}`,
        product: formatSeconds(after),
        against: `${formatSeconds(before)} at a tenth`,
        figure: after / before,
        target,
        note: `${large.output.status} after ${large.output.iterations} iterations and ${formatSeconds(large.seconds)}; ${apart(large)}`,
      },
      {
        work: `Peak memory, ${work}`,
        product: formatBytes(large.peakBytes),
        against: `${formatBytes(small.peakBytes)} at a tenth`,
        figure: large.peakBytes / small.peakBytes,
        target,
      },
    ];
  },
});

function sparseLasso(bench: Bench, entries: number) {
  const { A, b, lambdaMax } = sparseRegression(entries / 100, entries / 50, 50, entries / 2500);
  bench.write("sparse-A.npz", sparseNpz(A));
  bench.write("sparse-b.npy", npy(b));
  return bench.write("sparse.admm", lassoModel("sparse-A.npz", "sparse-b.npy", 0.05 * lambdaMax));
}

function totalVariation(bench: Bench, points: number) {
  bench.write("steps.npy", npy(noisySteps(points)));
  const text = `data s = load("steps.npy")\nvar x[rows(s)]\nminimize sum_squares(x - s) / 2 + 2 * norm1(diff(x))\n`;
  return bench.write("steps.admm", text);
}

function scalarBlocks(bench: Bench, blocks: number) {
  const text = `${writeRegression(bench, "blocks", 50, blocks).loads}
var x{k in 1:${blocks}} in [-5, 5]
minimize sum{k in 1:${blocks}}(abs(x{k}))
subject to
  fit: sum{k in 1:${blocks}}(A[:, k] * x{k}) == b
`;
  return bench.write("blocks.admm", text);
}

const repeatedSolves: Row = {
  name: "repeated",
  measure(bench) {
    const { early, late } = bench.child<{ early: number; late: number }>(
      "repeated-solves",
      lassoFiles(bench, "wide").model,
    );
    const work = "Memory after 100 solves of the wide LASSO";
    // The garbage collector's timing alone moves the figure by a few percent.
    return [
      {
        work,
        product: formatBytes(late),
        against: `${formatBytes(early)} after 20`,
        figure: late / early,
        target: { atMost: 1.1 },
      },
    ];
  },
};

export const smallModel: Row = {
  name: "small",
  measure(bench) {
    const { lambdaMax } = writeRegression(bench, "small", 40, 20);
    const model = bench.write("small.admm", lassoModel("small-A.npy", "small-b.npy", 0.1 * lambdaMax));
    const { process, output } = bench.solve(model, { threads: "auto" });
    const fault = output.status === "solved" ? undefined : output.status;
    return [
      {
        work: "A small model, whole process",
        product: formatSeconds(process),
        against: "0.2 s",
        figure: process / 0.2,
        target: { atMost: 1 },
        fault,
        note: `Node alone takes ${formatSeconds(bench.emptyProcess())}`,
      },
    ];
  },
};

export const SCALE_ROWS = [
  threadsRow("consensus", "Consensus, 16 blocks of 1,000 × 800, auto", {}),
  threadsRow("consensus-gauss-seidel", "The same, gauss_seidel", { method: "gauss_seidel", max_iterations: 60 }),
  threadsRow("consensus-jacobi", "The same, jacobi", { method: "jacobi", max_iterations: 60 }),
  growthRow("scale-lasso", "sparse LASSO with 10 million nonzeros", 1e7, sparseLasso),
  growthRow("scale-total-variation", "total variation of a million points", 1e6, totalVariation, {
    max_iterations: 50,
  }),
  growthRow("scale-blocks", "10,000 blocks, auto", 1e4, scalarBlocks, { max_iterations: 100, finish: "false" }),
  growthRow("scale-blocks-gauss-seidel", "10,000 blocks, gauss_seidel", 1e4, scalarBlocks, {
    method: "gauss_seidel",
    max_iterations: 100,
  }),
  repeatedSolves,
];
