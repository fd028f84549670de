// The program of a helper thread. The build bundles it into a string, so that no product needs a file for it.
import { workerData } from "node:worker_threads";
import { instantiate, type SharedMemory } from "../instance";
import { TaskQueue } from "./task-queue";

export interface HelperData {
  module: object;
  memory: SharedMemory;
  queue: SharedArrayBuffer;
  /** Counted from 1. */
  helper: number;
}

const { module, memory, queue, helper } = workerData as HelperData;
new TaskQueue(instantiate(module, memory, helper), queue).serve(helper);
