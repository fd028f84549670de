// The rows that race a peer at equal accuracy.
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import type { SolveResult } from "../../../solver/report/public-types";
import { apart, type Bench, formatBytes, formatSeconds, type Line, type Row, type Timed } from "../bench";
import { corruptedLowRank, denseRegression, lassoObjective } from "../data";
import { npy } from "../npy";

const EQUAL_ACCURACY = 1e-4;
const PATH_STEPS = 50;

interface Race<Point> {
  work: string;
  atMost: number;
  ours: Timed<unknown>;
  results: SolveResult[];
  variable: string;
  /** Of the answer to the k-th problem. */
  objective(point: Point, k: number): number;
  peer: Parameters<Bench["peer"]>[0];
  /** The peer's arguments, before its tolerance. */
  words: (string | number)[];
  /** The peer runs at the first of these that brings it within equal accuracy. */
  tolerances: number[];
}

function race<Point>(
  bench: Bench,
  { work, atMost, ours, results, variable, objective, peer, words, tolerances }: Race<Point>,
): Line {
  const line = {
    work,
    product: formatSeconds(ours.seconds),
    against: `${peer}, skipped`,
    target: { atMost },
    note: apart(ours),
  };
  const unsolved = results.find(({ status }) => status !== "solved");
  if (unsolved) return { ...line, fault: unsolved.status };
  const values = results.map(({ variables }, k) => objective(variables[variable] as Point, k));
  for (const tolerance of tolerances) {
    const run = () => bench.peer<{ seconds: number; points: Point[] }>(peer, ...words, tolerance);
    const trial = run();
    if (!trial) return line;
    const gaps = values.map((value, k) => (trial.points[k] ? objective(trial.points[k], k) / value - 1 : Infinity));
    if (!gaps.every((gap) => gap <= EQUAL_ACCURACY)) continue;
    const { seconds } = trial.seconds > 4 ? trial : bench.median(() => run()!);
    return {
      ...line,
      against: `${peer} at ${tolerance.toExponential()}, ${formatSeconds(seconds)}`,
      figure: ours.seconds / seconds,
      fault: Math.min(...gaps) < -EQUAL_ACCURACY ? "less accurate than the peer" : undefined,
      note: `${line.note}; objectives within ${Math.max(...gaps.map(Math.abs)).toExponential(0)}`,
    };
  }
  return { ...line, against: `${peer} did not reach equal accuracy` };
}

function memoryLine(work: string, { peakBytes }: Timed<unknown>, dataBytes: number): Line {
  const allowed = 3 * dataBytes + 150e6;
  const against = `3 × the data + 150 MB, ${formatBytes(allowed)}`;
  return {
    work: `Peak memory, ${work}`,
    product: formatBytes(peakBytes),
    against,
    figure: peakBytes / allowed,
    target: { atMost: 1 },
  };
}

const LASSOS = {
  wide: { work: "LASSO 1,500 × 5,000", rows: 1500, cols: 5000, correlation: 0, share: 0.1 },
  tall: { work: "LASSO 10,000 × 1,000, correlated", rows: 10_000, cols: 1000, correlation: 0.95, share: 0.001 },
};

export function lassoFiles(bench: Bench, name: keyof typeof LASSOS) {
  return bench.once(name, () => {
    const { rows, cols, correlation, share } = LASSOS[name];
    const data = denseRegression(rows, cols, correlation, 100);
    const files = [
      bench.write(`${name}-A.npy`, npy(data.A.values, [rows, cols])),
      bench.write(`${name}-b.npy`, npy(data.b)),
    ];
    const lambda = share * data.lambdaMax;
    return {
      data,
      files,
      lambda,
      model: bench.write(`${name}.admm`, lassoModel(`${name}-A.npy`, `${name}-b.npy`, lambda)),
    };
  });
}

export function lassoModel(matrixFile: string, vectorFile: string, lambda: number) {
  return `param lambda = ${lambda}
data A = load("${matrixFile}")
data b = load("${vectorFile}")
var x[cols(A)]
var r[rows(A)]
minimize sum_squares(r) / 2 + lambda * norm1(x)
subject to
  fit: A * x + r == b
`;
}

const lassoRow = (name: keyof typeof LASSOS): Row => ({
  name: `lasso-${name}`,
  measure(bench) {
    const { work } = LASSOS[name];
    const { data, files, lambda, model } = lassoFiles(bench, name);
    const ours = bench.solve(model);
    const objective = (x: number[]) => lassoObjective(data, lambda, x);
    const peer = { peer: "scikit-learn" as const, words: [...files, lambda], tolerances: [1e-6, 1e-8] };
    return [
      race(bench, { work, atMost: 1, ours, results: [ours.output], variable: "x", objective, ...peer }),
      memoryLine(work, ours, data.A.values.byteLength),
    ];
  },
});

const pathRow = (name: keyof typeof LASSOS): Row => ({
  name: `path-${name}`,
  measure(bench) {
    const { data, files, model } = lassoFiles(bench, name);
    const lambdas = Array.from(
      { length: PATH_STEPS },
      (_, k) => data.lambdaMax * LASSOS[name].share ** (k / (PATH_STEPS - 1)),
    );
    const ours = bench.sweep(model, "lambda", lambdas);
    const results = ours.output.runs.map(({ result }) => result);
    const objective = (x: number[], k: number) => lassoObjective(data, lambdas[k], x);
    const peer = {
      peer: "glmnet" as const,
      words: [...files, lambdas.join()],
      tolerances: [1e-7, 1e-8, 1e-9, 1e-10, 1e-12],
    };
    const work = `Path of ${PATH_STEPS} lambdas, ${LASSOS[name].work}`;
    return [race(bench, { work, atMost: 2, ours, results, variable: "x", objective, ...peer })];
  },
});

const robustPca: Row = {
  name: "robust-pca",
  measure(bench) {
    const order = 500;
    const { values } = corruptedLowRank(order, 25, 0.05);
    const weight = 1 / Math.sqrt(order);
    const file = bench.write("M.npy", npy(values, [order, order]));
    const text = `data M = load("M.npy")
var L[rows(M), cols(M)]
var S[rows(M), cols(M)]
minimize nuclear_norm(L) + ${weight} * norm1(S)
subject to
  split: L + S == M
`;
    const ours = bench.solve(bench.write("robust-pca.admm", text));
    // S is taken as M − L, so that both points are exactly feasible.
    const objective = (rows: number[][]) => {
      const valuesOnly = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
      const nuclear = new SingularValueDecomposition(new Matrix(rows), valuesOnly).diagonal.reduce((a, b) => a + b);
      return (
        nuclear +
        weight *
          values.reduce((total, entry, at) => total + Math.abs(entry - rows[at % order][Math.floor(at / order)]), 0)
      );
    };
    const work = "Robust PCA 500 × 500";
    const peer = { peer: "NumPy's SVD" as const, words: [file, weight], tolerances: [1e-6, 1e-8] };
    return [
      race(bench, { work, atMost: 0.4, ours, results: [ours.output], variable: "L", objective, ...peer }),
      memoryLine(work, ours, values.byteLength),
    ];
  },
};

const kernels: Row = {
  name: "kernels",
  measure(bench) {
    const order = 1000;
    const works = { product: ["Dense product", 2], gram: ["Gram matrix", 1], factor: ["Cholesky", 1 / 3] } as const;
    const ours = bench.child<Record<string, number>>("kernels", String(order));
    const theirs = bench.peer<Record<string, number>>("OpenBLAS", order);
    return Object.entries(works).map(([key, [work, flopsPerCube]]) => {
      const rate = (seconds: number) => `${((flopsPerCube * order ** 3) / seconds / 1e9).toFixed(1)} GFLOP/s`;
      const against = `OpenBLAS, ${theirs ? rate(theirs[key]) : "skipped"}`;
      return {
        work: `${work}, n = 1,000`,
        product: rate(ours[key]),
        against,
        figure: theirs && theirs[key] / ours[key],
        target: { atLeast: 1 / 3 },
      };
    });
  },
};

export const PEER_ROWS = [lassoRow("wide"), lassoRow("tall"), pathRow("wide"), pathRow("tall"), robustPca, kernels];
