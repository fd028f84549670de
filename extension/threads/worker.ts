// The entry of a worker thread. An exception ends the thread, since its memory can no longer be relied on.
import { parentPort, workerData } from "node:worker_threads";
import { memory } from "../../solver/linalg/runtime";
import { limitToSharedHeap } from "../../solver/model/limits";
import type { RunHooks } from "../../solver/run/request";
import { OPERATIONS } from "./operations";
import { CancelFlag, type Call, type Reply } from "./protocol";

limitToSharedHeap();

const REHEARSAL = `data A = randn(6, 3, seed = 1)
var x[3]
var r[6]
minimize sum_squares(r) + norm1(x)
subject to
  A * x + r == 1`;

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function answer({ operation, input, cancelFlag }: Call): void {
  const hooks: RunHooks = {
    onProgress: (progress) => reply({ kind: "progress", progress }),
    onRead: (dataFiles) => reply({ kind: "read", dataFiles }),
    isCancelled: () => {
      if (Atomics.load(cancelFlag, 0) === CancelFlag.clear) return false;
      Atomics.store(cancelFlag, 0, CancelFlag.seen);
      return true;
    },
  };
  const output = OPERATIONS[operation](input as never, hooks);
  const { heapTotal, arrayBuffers } = process.memoryUsage();
  reply({ kind: "done", output, heldBytes: heapTotal + arrayBuffers + memory().buffer.byteLength });
}

// Building the parser and compiling the kernels now takes them out of the wait after Solve.
if (workerData === "rehearse") OPERATIONS.solve({ file: "rehearsal.admm", text: REHEARSAL, detailed: true });
parentPort?.on("message", answer);
