// Ranks as worker threads, so that many models can be tried on many ranks without starting a job for each.
import { join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import { build } from "esbuild";
import { NODE_BUNDLE } from "../../scripts/build/node";
import type { ClusterRequest } from "../../solver/cluster/solve-across";
import type { SolveReport } from "../../solver/model/report";

export interface RankResult {
  report: SolveReport;
  dataFiles: string[];
  /** The length of each reduction, in order. */
  reductions: number[];
}

export async function startThreadRanks(folder: string, most: number) {
  const outfile = join(folder, "rank.js");
  await build({ ...NODE_BUNDLE, entryPoints: [join(__dirname, "thread-rank.ts")], outfile });
  const workers = Array.from({ length: most }, () => new Worker(outfile));
  return {
    /** `cancel` names a rank, which alone sees an interrupt after so many polls. */
    solve(given: ClusterRequest, count: number, cancel?: { rank: number; polls: number }) {
      const channels = Array.from({ length: count }, () => new MessageChannel());
      const signals = new Int32Array(new SharedArrayBuffer(4 * count));
      const ask = (worker: Worker, rank: number) =>
        new Promise<RankResult>((resolve, reject) => {
          worker.removeAllListeners().once("message", resolve).once("error", reject);
          const ports = rank === 0 ? channels.slice(1).map(({ port1 }) => port1) : [channels[rank].port2];
          const polls = cancel?.rank === rank ? cancel.polls : Infinity;
          // No result may depend on how fast the machine is.
          const request = { ...given, defaults: { time_limit: 1e6 } };
          worker.postMessage({ request, rank, count, ports, signals, polls }, ports);
        });
      return Promise.all(workers.slice(0, count).map(ask));
    },
    stop: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}
